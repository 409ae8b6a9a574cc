# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses one provider, since the corrections of two do not go together."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.corrections import Corrected, Corrector, DataSets, EpochContext
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX, Correction
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from gnss_icd.systems.sbas.provider import Provider

# Each change of provider steps the fix, so another must correct this many more satellites.
_LEAD = 2
# Its corrections time out by the second.
_STEP_S = 0.99


class Augmented(NamedTuple):
    """What one provider says at one instant."""

    provider: Satellite
    corrections: dict[Satellite, Correction]
    forbidden: frozenset[Satellite]
    grid: IonosphereGrid | None


class SbasCorrections(Corrector):
    def __init__(self) -> None:
        self._providers: dict[int, Provider] = {}
        self._chosen: Satellite | None = None

    def add(self, message: str, prn: int, fields: Mapping[str, Any], t: float | None) -> None:
        if fields and t is not None:
            self._providers.setdefault(prn, Provider(prn)).add(fields, t)

    def correct(self, own: Corrected, now: EpochContext) -> None:
        """They replace any that the satellites' own system sends."""
        if not self._providers:
            return
        own.seconds, satellites = min(own.seconds, _STEP_S), {e.satellite for e in own.links}
        if not (said := self.at(now.t, now.time, now.place, satellites, now.data_sets)):
            return
        own.grid = said.grid
        own.forbidden |= dict.fromkeys(said.forbidden, str(said.provider))
        for n, each in enumerate(own.links):
            if found := said.corrections.get(each.satellite):
                # The clock corrections include that of the signal which the provider monitors.
                absorbed_s = now.delays(each.ephemeris).get(GPS_L1CA.isc or "", 0.0)
                own.links[n] = each._replace(
                    ephemeris=found.ephemeris,
                    accuracy=found.accuracy,
                    correction=found,
                    group_delay_s=each.group_delay_s + absorbed_s,
                    deviation_m=0.0,
                )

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
        return Augmented(best.satellite, corrections, forbidden, grid)
