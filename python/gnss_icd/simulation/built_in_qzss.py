"""A made-up QZSS constellation in the real one's slots, valid at any date."""

import functools

from gnss_icd.navigation.data_sets import LnavEphemeris
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.systems import QZSS
from gnss_icd.simulation.built_in import ISSUES, BuiltInConstellation
from gnss_icd.simulation.geosynchronous import Slot, Spread, terms_at_epoch, wandering_clock
from gnss_icd.simulation.quantization import quantize_ephemeris

# Three take turns above Japan, and one is geostationary.
_SLOTS = {
    194: Slot(139, 41, 0),
    195: Slot(139, 41, 120),
    196: Slot(139, 41, 240),
    199: Slot(127, 0.05, 0),
}


class BuiltInQzss(BuiltInConstellation):
    system = QZSS
    prns = tuple(_SLOTS)

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // QZSS.data_set_s)) if prn in self.prns else None


@functools.lru_cache(maxsize=64)
def _data_set(prn: int, number: int) -> Ephemeris:
    time, issue = GpsTime.from_seconds((number + 1) * QZSS.data_set_s), number % ISSUES
    terms = terms_at_epoch(QZSS, prn, _SLOTS[prn], Spread(prn))
    terms |= {"iode": issue, "iodc": issue, "fit_interval_s": QZSS.fit_interval_s["lnav"]}
    fields = LnavEphemeris.from_fields(terms).moved_to(time).to_fields()
    return quantize_ephemeris(LnavEphemeris.from_fields(fields | wandering_clock(prn, time)))
