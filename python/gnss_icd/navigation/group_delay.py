"""Group delays between a satellite's signals, and the pair that is free of the ionosphere."""

from collections.abc import Mapping
from typing import NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ, S_HZ
from gnss_icd.signals.description import Signal


class Code(NamedTuple):
    carrier_hz: float
    isc: str | None
    """The name of its inter-signal correction. Without one, T_GD says all."""


CODES = {
    "gps": {
        "l1p": Code(L1_HZ, None),
        "l2p": Code(L2_HZ, None),
        "l2ca": Code(L2_HZ, None),
        "l1ca": Code(L1_HZ, "isc_l1ca"),
        "l1cp": Code(L1_HZ, "isc_l1cp"),
        "l1cd": Code(L1_HZ, "isc_l1cd"),
        "l2c": Code(L2_HZ, "isc_l2c"),
        "l5i5": Code(L5_HZ, "isc_l5i5"),
        "l5q5": Code(L5_HZ, "isc_l5q5"),
    },
    "navic": {
        "l1p": Code(L1_HZ, "isc_l1p"),
        "l1d": Code(L1_HZ, "isc_l1d"),
        "s": Code(S_HZ, "isc_s"),
        "l5": Code(L5_HZ, "isc_l5"),
    },
}


def find_code(system: str, name: str) -> Code:
    codes = CODES[SYSTEMS[system].host]
    if name not in codes:
        raise InputError(f"{system} has no code {name!r}; choose from {', '.join(codes)}")
    return codes[name]


def tracked_code(signal: Signal) -> Code:
    return Code(signal.carrier_hz, signal.isc)


def group_delay_s(code: Code, delays: Mapping[str, float]) -> float:
    """By how much the code leaves later than the satellite's clock says.

    An unknown correction is taken to follow the square of the wavelength, as T_GD does
    (IS-GPS-200D, 20.3.3.3.3.2 and 30.3.3.3.1.1.1).
    """
    t_gd = delays.get("t_gd", 0.0)
    if code.isc is not None and code.isc in delays:
        return t_gd - delays[code.isc]
    return t_gd * (L1_HZ / code.carrier_hz) ** 2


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
