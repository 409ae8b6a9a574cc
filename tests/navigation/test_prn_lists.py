# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellites by number and by their RINEX names."""

import pytest

from gnss_icd.errors import InputError
from gnss_icd.navigation.prn_lists import select_prns, share_prns
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.scenario.scenario_file import load_scenario

CA, L2P, NAVIC = (SIGNALS[name] for name in ("gps-l1ca", "gps-l2p", "navic-l1"))


@pytest.mark.parametrize(
    ("prns", "expected"),
    [
        ("G05,J01", [(5, 193), (5,), ()]),
        ("g5, I02-3 ,J02-J03", [(5, 194, 195), (5,), (2, 3)]),
        ("7,I01", [(7,), (7,), (1, 7)]),
        (["G40", 3], [(3, 40), (3, 40), (3,)]),
    ],
)
def test_a_letter_keeps_a_satellite_to_its_systems_signals(prns, expected):
    assert [*share_prns([CA, L2P, NAVIC], prns).values()] == expected


@pytest.mark.parametrize(
    ("prns", "cause"),
    [
        ("Q11", "no system has the letter of 'Q11'"),
        ("E11", "E11 is a Galileo satellite that does not send gps-l1ca"),
        ("J11", "QZSS has J01 to J10"),
        ("G00", "GPS has G01 to G63"),
        ("I02", "I02 is a NavIC satellite that does not send gps-l1ca"),
        ("G05-J07", "cannot read"),
    ],
)
def test_a_satellite_that_cannot_be_meant_is_refused(prns, cause):
    with pytest.raises(InputError, match=cause):
        select_prns(CA, prns)


def test_a_scenario_takes_the_names_too():
    scenario = load_scenario({"prns": "G05,I05", "outage": [{"prns": ["I05"]}]})
    assert [*share_prns([CA, NAVIC], scenario.settings["prns"]).values()] == [(5,), (5,)]
    assert [scenario.effects.is_blocked(system, 5, 0) for system in ("gps", "navic")] == [
        False,
        True,
    ]


def test_a_satellite_of_another_band_is_passed_over_with_a_warning(caplog):
    assert select_prns(L2P, "G05,I02") == (5,)
    assert "I02 is a NavIC satellite that does not send gps-l2p" in caplog.text
