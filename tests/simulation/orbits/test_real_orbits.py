# SPDX-License-Identifier: GPL-3.0-or-later
"""Each message, sent from a real file's records of any message of its system."""

import gzip

import numpy as np
import pytest

import gnss_icd
from gnss_icd import InputError, algorithms
from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.coding_stage import encode_all
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.beidou.conversions import as_bcnav
from support import of_type, shared

DAY = "data/rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz"
NOON = "2026-03-09T12:20:00"


def only(folder, name, *starts):
    """A RINEX 4 file with just the records whose tag line begins and ends so."""
    path = shared(name)
    text = (
        gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    ).decode()
    header, *records = text.split("\n> ")
    kept = [
        each
        for each in records
        if any(each.startswith(head) and each[:13].rstrip().endswith(tag) for head, tag in starts)
    ]
    (folder / "nav").write_text("\n> ".join([header, *kept]).rstrip("\n") + "\n")
    return folder / "nav"


def sent_ephemeris(signal, constellation, prn, seconds):
    message = MESSAGES[signal.message]
    broadcast, reader = message.broadcast(constellation, prn, signal), MessageReader(message, NOON)
    first = (int(seconds / signal.symbol_s) - broadcast.first_symbol) // message.symbols
    records = []
    for number in range(first, first + 16):
        stages = [e for e in message.codings if not e.is_check and e.coded <= message.length]
        frame = encode_all(stages, broadcast.frame(number))
        records += reader.read({"prn": prn}, message.parse_frame(to_soft(frame)))
    return of_type(records, "ephemeris")[0]


@pytest.mark.parametrize(
    ("name", "start", "letter", "tag", "system", "signals", "within_m"),
    [
        (DAY, NOON, "E", "INAV", "galileo", {"galileo-e1": "e1", "galileo-e5a": "e5a"}, 0.001),
        (DAY, NOON, "E", "FNAV", "galileo", {"galileo-e1": "e1", "galileo-e5a": "e5a"}, 0.001),
        (DAY, NOON, "C", "CNV1", "beidou", {"beidou-b1c": "b1cd", "beidou-b2a": "b2ap"}, 0.001),
        (DAY, NOON, "C", "CNV2", "beidou", {"beidou-b1c": "b1cp", "beidou-b2a": "b2ad"}, 0.001),
        (DAY, NOON, "C", "D1", "beidou", {"beidou-b1c": "b1cp"}, 0.05),
        (DAY, NOON, "C", "D2", "beidou", {"beidou-b1c": "b1cp"}, 0.3),
        (DAY, NOON, "I", "LNAV", "navic", {"navic-l5": "l5", "navic-l1": "l1p"}, 0.1),
        (
            DAY,
            NOON,
            "G",
            "CNAV",
            "gps",
            {"gps-l2c": "l2c", "gps-l5": "l5q5", "gps-l1c": "l1p"},
            0.05,
        ),
        (DAY, NOON, "G", "CNAV", "gps", {"gps-l1ca": "l1p"}, 1.0),
        (
            DAY,
            NOON,
            "J",
            "CNV2",
            "qzss",
            {"gps-l1c": "l1cp", "gps-l2c": "l2c", "gps-l1ca": "l1p"},
            0.5,
        ),
        (
            "data/rinex/178a_rnx.nav",
            "2025-06-27T00:30:00",
            "I",
            "L1NV",
            "navic",
            {"navic-l1": "l1p", "navic-l5": "l5"},
            0.5,
        ),
    ],
)
@pytest.mark.slow
def test_each_message_carries_the_real_orbit_and_clock(
    tmp_path, name, start, letter, tag, system, signals, within_m
):
    path = only(tmp_path, name, (f"EPH {letter}", tag))
    constellation, seconds = load_constellation(path, system), int(parse_time(start))
    time, filed = GpsTime.from_seconds(seconds), algorithms.read_ephemerides(path, "all")
    prns = [prn for prn in constellation.prns if constellation.data_set(prn, time)][:6]
    assert prns
    for prn in prns:
        t_oe = constellation.data_set(prn, time).t_oe
        real = next(each for each in filed if (each["prn"], each["t_oe"]) == (prn, t_oe))
        true = algorithms.satellite_state(real, time.week, time.tow)
        for signal, code in signals.items():
            sent = sent_ephemeris(SIGNALS[signal], constellation, prn, seconds)
            ours = algorithms.satellite_state(sent, time.week, time.tow)
            assert np.linalg.norm(ours["ecef_m"] - true["ecef_m"]) < within_m, (signal, prn)
            late_s = ours["clock_s"] - algorithms.group_delay_s(sent, code)
            late_s -= true["clock_s"] - algorithms.group_delay_s(real, code)
            assert 3e8 * abs(late_s) < within_m, (signal, prn)


def test_every_real_geostationary_record_is_flown(tmp_path, caplog):
    """A tenth of them lie so near the equator that B-CNAV cannot hold their best `delta_n`."""
    path = only(tmp_path, DAY, ("EPH C59", "D2"), ("EPH C62", "D2"))
    constellation = load_constellation(path, "beidou")
    filed = algorithms.read_ephemerides(path, "all")
    assert len(filed) == 48 and not caplog.text
    for real in filed:
        time = GpsTime(real["week"], real["t_oe"]) + 1800
        flown = constellation.data_set(real["prn"], time)
        true_m = algorithms.satellite_state(real, time.week, time.tow)["ecef_m"]
        assert np.linalg.norm(flown.state(time).position_m - true_m) < 0.001
        assert np.linalg.norm(as_bcnav(flown).state(time).position_m - true_m) < 2.0


def test_a_record_that_a_station_spliced_from_two_data_sets_is_not_sent(tmp_path, caplog):
    """Sent as it is, it is read as an orbit that is 13,000 km off."""
    constellation = load_constellation(only(tmp_path, DAY, ("EPH C14", "D1")), "beidou")
    flown = constellation.data_set(14, GpsTime.from_seconds(parse_time("2026-03-09T04:59:50")))
    assert flown.t_oc == flown.t_oe == 100_800
    assert "its t_oc and t_oe differ" in caplog.text


def test_a_record_that_no_message_can_hold_is_named_by_its_satellite(tmp_path, caplog):
    load_constellation(only(tmp_path, "data/rinex/178a_rnx.nav", ("EPH C", "")), "beidou")
    assert "the ephemeris of C58 for 2025-06-25T05:00:14 cannot be broadcast" in caplog.text


def test_a_file_of_galileo_alone_sets_the_start_and_a_time_outside_it_is_refused(tmp_path):
    path = only(tmp_path, "data/rinex/046r_rnx.nav", ("EPH E", "INAV"))
    source = gnss_icd.constellation_source("galileo-e1", nav=path, position=(35, 139, 0))
    assert source.start_time().startswith("2025-02-15")
    assert len(source.prns_at_start("galileo")) >= 7
    with pytest.raises(InputError, match="has no ephemeris for 2025-03-01"):
        gnss_icd.constellation_source("galileo-e1", nav=path, start="2025-03-01")
    with pytest.raises(InputError, match="holds no GPS ephemeris"):
        gnss_icd.constellation_source("gps-l1ca", nav=path)


def test_a_system_whose_records_miss_the_start_flies_its_built_in_orbits(tmp_path, caplog):
    stale = only(tmp_path, "data/rinex/178a_rnx.nav", ("EPH I", "LNAV")).read_text()
    path = only(tmp_path, DAY, ("EPH G", "LNAV"))
    path.write_text(path.read_text() + stale[stale.index("> EPH") :])
    source = gnss_icd.constellation_source("navic-l1", nav=path, start=NOON, position=(13, 77, 0))
    assert source.prns_at_start("navic") == [1, 2, 3, 4, 5, 6, 7]
    assert "no records of navic that can be flown" in caplog.text
