# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's data sets in RINEX."""

from gnss_icd.datatypes import Values
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.messages.layout import Layout
from gnss_icd.navigation.orbits.accuracy import ura_index
from gnss_icd.systems.beidou.ephemeris import ACCURACY_FIELDS
from gnss_icd.systems.beidou.fields import SISAI_OC, SISAI_OE, SISMAI

_GEOSTATIONARY = (*range(1, 6), *range(59, 64))


class Bcnav1InRinex(RinexRecord):
    tag = "CNV1"
    lines = (
        *orbit_lines("a_dot", "t_oe"),
        "i_dot delta_n_dot sat_type t_op",
        "sisai_oe sisai_ocb sisai_oc1 sisai_oc2",
        "isc_b1cd isc_b2ad t_gd t_gd_b2ap",
        "sismai health integrity_flags iodc",
        "sent_tow - - iode",
    )
    whole_numbers = ("sat_type", "integrity_flags", "iodc", "iode", *ACCURACY_FIELDS)
    optional = ("isc_b1cd", "isc_b2ad")
    model_tag = "CNVX"

    def more_fields(self, values: Values) -> Values:
        """One file may hold the same bits of an accuracy index with a sign and without."""
        indexes = Layout(SISMAI, SISAI_OE, SISAI_OC).items.values()
        return {
            each.name: each.decode(values[each.name] % (1 << each.width))
            for each in indexes
            if each.name != "t_op"
        }


class Bcnav2InRinex(Bcnav1InRinex):
    tag = "CNV2"


class D1InRinex(RinexRecord):
    tag = "D1"
    lines = (
        *orbit_lines("aode", "t_oe"),
        "i_dot - week",
        "accuracy_m health t_gd t_gd2",
        "sent_tow aodc",
    )
    whole_numbers = ("aode", "aodc")
    has_models = False
    is_in_version_3 = True

    def is_own(self, numbers: Values) -> bool:
        return numbers["prn"] not in _GEOSTATIONARY

    def more_fields(self, values: Values) -> Values:
        return {"ura_index": ura_index(values["accuracy_m"])}


class D2InRinex(D1InRinex):
    tag = "D2"

    def is_own(self, numbers: Values) -> bool:
        return not super().is_own(numbers)
