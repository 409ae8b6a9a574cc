# SPDX-License-Identifier: GPL-3.0-or-later
"""The RINEX record of NavIC L1."""

from gnss_icd.datatypes import Values
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.systems.navic.ephemeris import NavicEphemeris, navic_fit_interval_s

_DELAYS = ("t_gd", "isc_l1p_or_s", "isc_l1d")


class NavicInRinex(RinexRecord):
    """Each group delay has one place for each value of the RSF."""

    tag = "L1NV"
    lines = (
        *orbit_lines("a_dot", "iodec"),
        "i_dot delta_n_dot - rsf",
        "ura_index health t_gd_0 t_gd_1",
        "isc_l1p_or_s_0 isc_l1d_0 isc_l1p_or_s_1 isc_l1d_1",
        "sent_tow",
    )
    whole_numbers = ("iodec", "rsf")
    has_models = False

    def more_numbers(self, ephemeris: NavicEphemeris) -> Values:
        return {f"{name}_{ephemeris.rsf}": getattr(ephemeris, name) for name in _DELAYS}

    def more_fields(self, values: Values) -> Values:
        delays = {name: values[f"{name}_{values['rsf'] & 1}"] for name in _DELAYS}
        return delays | {"fit_interval_s": navic_fit_interval_s(values["iodec"])}
