# SPDX-License-Identifier: GPL-3.0-or-later
"""The RINEX records of LNAV, CNAV and CNAV-2."""

from gnss_icd.datatypes import Values
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.navigation.orbits.accuracy import ura, ura_index
from gnss_icd.navigation.time.gps_time import nearest_week
from gnss_icd.navigation.time.utc import has_arbitrary_bits
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris, has_long_fit
from gnss_icd.systems.gps.parameters import parameters_of

_CIVIL_LINES = (
    *orbit_lines("a_dot", "t_op"),
    "i_dot delta_n_dot ura_ned0_index ura_ned1_index",
    "ura_index health t_gd ura_ned2_index",
    "isc_l1ca isc_l2c isc_l5i5 isc_l5q5",
)


class LnavInRinex(RinexRecord):
    tag = "LNAV"
    lines = (
        *orbit_lines("iode", "t_oe"),
        "i_dot l2_codes week l2p_data_off",
        "accuracy_m health t_gd iodc",
        "sent_tow fit_hours",
    )
    whole_numbers = ("iode", "iodc", "l2_codes")
    is_in_version_3 = True

    def more_numbers(self, ephemeris: LnavEphemeris) -> Values:
        is_flag = parameters_of(ephemeris.prn).rinex_fit_is_flag
        return {
            "accuracy_m": ura(ephemeris.ura_index).nominal_m,
            "fit_hours": has_long_fit(ephemeris) if is_flag else ephemeris.fit_interval_s / 3600,
        }

    def more_fields(self, values: Values) -> Values:
        usual_s = parameters_of(values["prn"]).fit_interval_s["lnav"]
        return {
            "ura_index": ura_index(values["accuracy_m"]),
            "l2p_data_off": bool(values["l2p_data_off"]),
            # Some writers put the message's flag, 0 or 1, where the hours belong.
            "fit_interval_s": max(round(3600 * values["fit_hours"]), usual_s),
        }


class CnavInRinex(RinexRecord):
    tag = "CNAV"
    lines = (*_CIVIL_LINES, "sent_tow wn_op flags")
    whole_numbers = ("t_op", "wn_op", "flags", "ura_ned0_index", "ura_ned1_index", "ura_ned2_index")
    optional = (*CnavEphemeris.late_fields, "isc_l1cp", "isc_l1cd")
    model_tag = "CNVX"

    def more_numbers(self, ephemeris: CnavEphemeris) -> Values:
        return {"flags": ephemeris.integrity_status + 2 * ephemeris.l2c_phasing}

    def more_fields(self, values: Values) -> Values:
        return {
            "fit_interval_s": parameters_of(values["prn"]).fit_interval_s["cnav"],
            "integrity_status": bool(values["flags"] & 1),
            "l2c_phasing": bool(values["flags"] & 2),
        }

    def is_complete(self, record: Values) -> bool:
        return record["wn_op"] is not None

    def late_terms(self, waiting: Values, fields: Values) -> Values | None:
        """The group delays come in CNAV's type 30, or on CNAV-2's page 1."""
        delays, issue = fields.get("subframe3") or fields, fields.get("subframe2") or fields
        if not {"isc_l1ca", "alpha0"} <= delays.keys() or has_arbitrary_bits(delays):
            return None
        times = issue.get("t_oc", issue.get("t_oe")), issue.get("t_op")
        if times != (waiting["t_oe"], waiting["t_op"]):
            return None
        late = {name: delays[name] for name in CnavEphemeris.late_fields if name in delays}
        return late | {"wn_op": nearest_week(issue["wn_op"], 8, waiting["week"])}


class Cnav2InRinex(CnavInRinex):
    tag = "CNV2"
    lines = (*_CIVIL_LINES, "isc_l1cd isc_l1cp", "sent_tow wn_op flags")

    def is_complete(self, record: Values) -> bool:
        return False
