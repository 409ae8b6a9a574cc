# SPDX-License-Identifier: GPL-3.0-or-later
"""Group delays between a satellite's signals, and the pair that is free of the ionosphere."""

from collections.abc import Mapping

from gnss_icd.errors import InputError
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import SYSTEMS, Code
from gnss_icd.signals.description import Signal


def find_code(system: str, name: str) -> Code:
    codes = SYSTEMS[SYSTEMS[system].host].codes
    if name not in codes:
        raise InputError(f"{system} has no code {name!r}; choose from {', '.join(codes)}")
    return codes[name]


def tracked_code(signal: Signal) -> Code:
    return Code(signal.band_hz, signal.isc, SYSTEMS[signal.system].reference_hz)


def group_delay_s(code: Code, delays: Mapping[str, float]) -> float:
    """By how much the code leaves later than the satellite's clock says.

    An unknown correction is taken to follow the square of the wavelength, as T_GD does
    (IS-GPS-200D, 20.3.3.3.3.2 and 30.3.3.3.1.1.1).
    """
    t_gd = delays.get("t_gd", 0.0)
    if code.isc is not None and code.isc in delays:
        return t_gd - delays[code.isc]
    return t_gd * (code.reference_hz / code.carrier_hz) ** 2


def ionosphere_free_m(ranges_m: Mapping[Code, float], delays: Mapping[str, float]) -> float:
    """From the pseudoranges of two codes. The satellite's clock applies to it as it is.

    With each range freed of its group delay first, one formula gives all the pairs of IS-GPS-200D
    (20.3.3.3.3.3), IS-GPS-705J (20.3.3.3.1.2.2), IS-GPS-800J (3.5.3.9) and NavIC (Appendix C).
    """
    if len(ranges_m) != 2 or len({code.carrier_hz for code in ranges_m}) != 2:
        raise InputError("an ionosphere-free pair needs two codes on two carriers")
    first, second = ranges_m
    first_m, second_m = (ranges_m[e] - SPEED_OF_LIGHT * group_delay_s(e, delays) for e in ranges_m)
    gamma = (first.carrier_hz / second.carrier_hz) ** 2
    return (second_m - gamma * first_m) / (1 - gamma)
