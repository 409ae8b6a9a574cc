import dataclasses

import numpy as np
import pytest

from gnss_icd.formats.rinex_nav import read_navigation
from gnss_icd.navigation.gps_time import GpsTime, parse_time
from gnss_icd.navigation.solver import NoSolutionError, Range, solve
from gnss_icd.simulation.recorded import RecordedConstellation
from support import shared

STATION_M = np.array([-3959400.631, 3385704.533, 3667523.111])


@pytest.fixture
def epoch():
    """The first epoch of a real station: its C/A ranges, its time and a troposphere."""
    navigation = read_navigation(shared("data/rinex/SEPT2650.21P"))
    lines = shared("data/rinex/3034265G.21O").read_text().split("\n>")[1].splitlines()
    time = GpsTime.from_seconds(parse_time("{}-{}-{}T{}:{}".format(*lines[0].split())))
    orbits = RecordedConstellation(navigation)
    ranges, model = [], navigation.ionosphere_at(time)
    for line in lines[1:]:
        if line.startswith("G") and (ephemeris := orbits.data_set(int(line[1:3]), time)):
            range_m = float(line[3:17])
            ranges.append(
                Range("gps-l1ca", ephemeris, 1575.42e6, range_m, 0.5, 0, ephemeris.t_gd, model)
            )
    return ranges, time, True


def shifted(each, metres):
    return dataclasses.replace(each, pseudorange_m=each.pseudorange_m + metres)


def test_real_ranges_give_the_surveyed_position(epoch):
    assert np.linalg.norm(solve(*epoch).position_m - STATION_M) < 3


@pytest.mark.parametrize("fault_m", [150, 299792.458, 6e6])
def test_one_wrong_range_is_left_out(epoch, fault_m):
    ranges, *rest = epoch
    solution = solve([shifted(ranges[0], fault_m), *ranges[1:]], *rest)
    assert [each.ephemeris.prn for each in solution.faulty] == [ranges[0].ephemeris.prn]
    assert np.linalg.norm(solution.position_m - STATION_M) < 5


def test_two_wrong_ranges_give_no_fix(epoch):
    ranges, *rest = epoch
    with pytest.raises(NoSolutionError, match="contradict"):
        solve([shifted(ranges[0], 500), shifted(ranges[1], -900), *ranges[2:]], *rest)


def test_three_ranges_give_no_fix(epoch):
    ranges, *rest = epoch
    with pytest.raises(NoSolutionError, match="only 3"):
        solve(ranges[:3], *rest)
