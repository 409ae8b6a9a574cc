"""What each number of a RINEX ephemeris record is, for the reader and the writer."""

from typing import Any

from gnss_icd.navigation import data_sets
from gnss_icd.navigation.accuracy import ura, ura_index
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.systems import system_of

NUMBER_WIDTH = 19
TAGS = {"lnav": "LNAV", "cnav": "CNAV", "cnav2": "CNV2", "navic-l1": "L1NV"}
# RINEX has the flag in place of the hours for these systems.
_FIT_AS_FLAG = ("qzss",)


def _record(*lines: str) -> list[list[str]]:
    return [line.split() for line in lines]


def _orbit(second: str, fourth: str) -> tuple[str, ...]:
    return (
        "af0 af1 af2",
        f"{second} crs delta_n m0",
        "cuc e cus sqrt_a",
        f"{fourth} cic omega0 cis",
        "i0 crc omega omega_dot",
    )


_CIVIL = (
    *_orbit("a_dot", "t_op"),
    "i_dot delta_n_dot ura_ned0_index ura_ned1_index",
    "ura_index health t_gd ura_ned2_index",
    "isc_l1ca isc_l2c isc_l5i5 isc_l5q5",
)
# The names on each line; "-" is a spare. NavIC's delays have one place for each value of its RSF.
NAMES = {
    "lnav": _record(
        *_orbit("iode", "t_oe"),
        "i_dot l2_codes week l2p_data_off",
        "accuracy_m health t_gd iodc",
        "sent_tow fit_hours",
    ),
    "cnav": _record(*_CIVIL, "sent_tow wn_op flags"),
    "cnav2": _record(*_CIVIL, "isc_l1cd isc_l1cp", "sent_tow wn_op flags"),
    "navic-l1": _record(
        *_orbit("a_dot", "iodec"),
        "i_dot delta_n_dot - rsf",
        "ura_index health t_gd_0 t_gd_1",
        "isc_l1p_or_s_0 isc_l1d_0 isc_l1p_or_s_1 isc_l1d_1",
        "sent_tow",
    ),
}

_NAVIC_DELAYS = ("t_gd", "isc_l1p_or_s", "isc_l1d")
_WHOLE_NUMBERS = (
    "iode", "iodc", "iodec", "t_oe", "t_op", "wn_op", "l2_codes", "health", "flags", "rsf",
    "ura_index", "ura_ned0_index", "ura_ned1_index", "ura_ned2_index",
)  # fmt: skip


def to_numbers(ephemeris: Ephemeris, sent_tow: float) -> dict[str, Any]:
    numbers = ephemeris.to_fields()
    # It counts from the start of the week of t_oe, and may be negative.
    numbers["sent_tow"] = ephemeris.reference_time.nearest(sent_tow) - GpsTime(ephemeris.week, 0)
    if isinstance(ephemeris, data_sets.LnavEphemeris):
        hours = ephemeris.fit_interval_s / 3600
        numbers["accuracy_m"] = ura(ephemeris.ura_index).nominal_m
        numbers["fit_hours"] = ephemeris.has_long_fit if ephemeris.system in _FIT_AS_FLAG else hours
    elif isinstance(ephemeris, data_sets.CnavEphemeris):
        numbers["flags"] = ephemeris.integrity_status + 2 * ephemeris.l2c_phasing
    else:
        numbers |= {f"{name}_{numbers['rsf']}": numbers[name] for name in _NAVIC_DELAYS}
    return numbers


def from_numbers(
    message: str, prn: int, clock_time: GpsTime, numbers: dict[str, float | None]
) -> Ephemeris:
    """A blank is None in `numbers`, and stands for zero unless the term may be unavailable."""
    optional = (*data_sets.CNAV_LATE_FIELDS, "isc_l1cp", "isc_l1cd") if "flags" in numbers else ()
    values: dict[str, Any] = {
        name: round(value or 0) if name in _WHOLE_NUMBERS else value or 0.0
        for name, value in numbers.items()
        if value is not None or name not in optional
    }
    # Writers disagree on the week: some truncate it, and some give that of the transmission.
    reference = clock_time.nearest(values.setdefault("t_oe", round(clock_time.tow)))
    values |= {"prn": prn, "week": reference.week, "t_oc": round(clock_time.tow)}
    usual_fits_s = system_of(data_sets.KINDS[message].host, prn).fit_interval_s
    if message == "lnav":
        values["ura_index"] = ura_index(values["accuracy_m"])
        values["l2p_data_off"] = bool(values["l2p_data_off"])
        # Some writers put the message's flag, 0 or 1, where the hours belong.
        values["fit_interval_s"] = max(round(3600 * values["fit_hours"]), usual_fits_s["lnav"])
    elif message == "navic-l1":
        values |= {name: values[f"{name}_{values['rsf'] & 1}"] for name in _NAVIC_DELAYS}
        values["fit_interval_s"] = data_sets.navic_fit_interval_s(values["iodec"])
    else:
        values["fit_interval_s"] = usual_fits_s["cnav"]
        values["integrity_status"] = bool(values["flags"] & 1)
        values["l2c_phasing"] = bool(values["flags"] & 2)
    return data_sets.KINDS[message].from_fields(values)
