# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the data set from subframe 2 of CNAV-2."""

from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.systems.gps.civil.ephemeris import Cnav2Ephemeris, civil_terms


class Cnav2Assembler(Assembler):
    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        values = fields["subframe2"]
        # Only subframe 3 names the sender.
        if "t_oe" not in values or (fields["subframe3"] or {}).get("prn", self.prn) != self.prn:
            return None
        values = values | {"health": int(values["l1c_health"]), "t_oc": values["t_oe"]}
        return Cnav2Ephemeris.from_fields(civil_terms(self.prn, values, tow))
