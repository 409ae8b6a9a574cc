# SPDX-License-Identifier: GPL-3.0-or-later
"""One orbit and clock, rounded to the message of L1 or of L5, whichever it came from."""

import functools

from gnss_icd.messages.common_fields import TIME_STEP_S
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.orbits.refitting import without_rates
from gnss_icd.systems.navic import layout as l1
from gnss_icd.systems.navic.ephemeris import NavicEphemeris, navic_fit_interval_s
from gnss_icd.systems.navic.l5 import layout as l5
from gnss_icd.systems.navic.l5.ephemeris import GAMMA, NavicL5Ephemeris, l5_fit_interval_s

L1_ISSUES = 6  # NavIC L1 SPS ICD, Table 19
_L5_ISSUES = 12  # IRNSS SPS ICD, Table 22
_L5_STEP_S = 16


@functools.lru_cache(maxsize=64)
def as_l1(ephemeris: Ephemeris) -> NavicEphemeris:
    fields = _on_grid(ephemeris, TIME_STEP_S).to_fields()
    if isinstance(ephemeris, NavicL5Ephemeris):
        # With an RSF of 1 the clock and T_GD mean what they do on L5.
        issue = ephemeris.iodec % L1_ISSUES
        fields |= {"rsf": 1, "iodec": issue, "fit_interval_s": navic_fit_interval_s(issue)}
        fields["health"] = ephemeris.health >> 1
    rounded = l1.SUBFRAME2.quantize(fields | {"week": 0})
    return NavicEphemeris.from_fields(fields | rounded | {"week": fields["week"]})


@functools.lru_cache(maxsize=64)
def as_l5(ephemeris: Ephemeris) -> NavicL5Ephemeris:
    fields = without_rates(_on_grid(ephemeris, _L5_STEP_S)).to_fields()
    if isinstance(ephemeris, NavicEphemeris):
        delays = ephemeris.delays()
        l5_s, s_band_s = (delays["t_gd"] - delays[name] for name in ("isc_l5", "isc_s"))
        t_gd = l5.CLOCK.quantize({"t_gd": (l5_s - s_band_s) / (GAMMA - 1)})["t_gd"]
        issue = ephemeris.t_oe // l1.DATA_SET_S % _L5_ISSUES
        fields |= {
            "t_gd": t_gd,
            # The clock takes up the rounding of T_GD, which counts 4.5 times on L5.
            "af0": fields["af0"] - l5_s + GAMMA * t_gd,
            "iodec": issue,
            "fit_interval_s": l5_fit_interval_s(issue),
            "health": NavicL5Ephemeris.unhealthy * bool(ephemeris.health),
            "ura_index": max(ephemeris.ura_index, 0),
        }
    rounded = l5.CLOCK.quantize(fields | {"week": 0}) | l5.ORBIT.quantize(fields)
    return NavicL5Ephemeris.from_fields(fields | rounded | {"week": fields["week"]})


def _on_grid(ephemeris: Ephemeris, step_s: int) -> KeplerianEphemeris:
    assert isinstance(ephemeris, KeplerianEphemeris)
    if not (excess_s := ephemeris.t_oe % step_s):
        return ephemeris
    return ephemeris.moved_to(ephemeris.reference_time + -excess_s)
