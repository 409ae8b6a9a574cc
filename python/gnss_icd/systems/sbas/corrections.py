# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses one provider, since the corrections of two do not go together."""

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.augmentation import Augmentation, Augmented, DataSets
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from gnss_icd.systems.sbas.provider import Provider

# Each change of provider steps the fix, so another must correct this many more satellites.
_LEAD = 2


class SbasCorrections(Augmentation):
    def __init__(self) -> None:
        self._providers: dict[int, Provider] = {}
        self._chosen: Satellite | None = None

    def add(self, prn: int, fields: Fields, t: float) -> None:
        self._providers.setdefault(prn, Provider(prn)).add(fields, t)

    def at(
        self,
        t: float,
        time: GpsTime,
        place: Place | None,
        satellites: set[Satellite],
        data_sets: DataSets,
    ) -> Augmented | None:
        usable = [each for _, each in sorted(self._providers.items()) if each.is_usable(t)]
        if not usable:
            return None
        sets = {each: [*data_sets(each)] for each in satellites if each.system == "gps"}
        serving = [each for each in usable if place and each.serves(place, t)]
        offers = {
            provider: {
                each: found
                for each, own in sets.items()
                if provider in serving and (found := provider.correction(each.prn, own, t, time))
            }
            for provider in usable
        }

        def merit(provider: Provider) -> tuple[bool, bool, float]:
            count = len(offers[provider])
            lead = (_LEAD - 0.5) * (provider.satellite == self._chosen)
            return count >= ENOUGH_FOR_A_FIX, provider.is_certified(t), count + lead

        best = max(usable, key=merit)
        self._chosen = best.satellite
        forbidden = frozenset(each for each in sets if best.forbids(each.prn, t))
        # Corrected ranges have a clock of their own, so a few of them would add nothing.
        corrections = offers[best] if merit(best)[0] else {}
        grid = best.grid(t) if best in serving else None
        return Augmented(best.satellite, corrections, forbidden, grid, GPS_L1CA.isc)
