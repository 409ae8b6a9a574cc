# SPDX-License-Identifier: GPL-3.0-or-later
"""What one geostationary satellite has said, for as long as each part may be used.

The time-outs are those for flight en route. Data are kept by their issue, so the order in which
they and their masks arrive does not matter.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays import ionosphere_grid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.accuracy import Accuracy
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime, wrap
from gnss_icd.reception.pvt.corrections import CorrectionStore
from gnss_icd.reception.pvt.links import Correction
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.systems.sbas import layout
from gnss_icd.systems.sbas.grid import BANDS, SbasGrid, band_points

_LIVES_S = {
    "ban": 60,
    "test": 60,
    "mask": 600,
    "udrei": 18,
    "fast": 180,
    "degradation": 360,
    "long term": 360,
    "points": 1200,
    "delay": 600,
}
# By type 7's index.
_FAST_LIVES_S = (180, 180, 153, 135, 135, 117, 99, 81, 63, 45, 45, 27, 27, 27, 18, 18)
_DEGRADATIONS_MM_S2 = (
    0.0, 0.05, 0.09, 0.12, 0.15, 0.2, 0.3, 0.45, 0.6, 0.9, 1.5, 2.1, 2.7, 3.3, 4.6, 5.8
)  # fmt: skip
_UDRE_VARIANCES_M2 = (
    0.052, 0.0924, 0.1444, 0.283, 0.4678, 0.8315, 1.2992, 1.8709, 2.5465, 3.326, 5.1968, 20.787,
    230.9661, 2078.695,
)  # fmt: skip
_ALARM_IODF = 3
"""Type 6 with this issue holds for any fast correction."""
_UNKNOWN_POINT = {"givd": None, "givei": ionosphere_grid.NOT_MONITORED}
_AWAITED_POINT = {"givd": 0.0, "givei": 0}


class Provider:
    def __init__(self, prn: int) -> None:
        self.satellite = Satellite("sbas", prn)
        self._heard = CorrectionStore()

    def add(self, fields: Mapping[str, Any], t: float) -> None:
        kind = fields["message_type"]
        if kind == layout.DO_NOT_USE_TYPE and (fast := layout.fast_corrections_within({**fields})):
            self._keep(t, True, "test")
            self._add_fast(fast, 0, t)
        elif kind == layout.DO_NOT_USE_TYPE:
            self._heard.clear()
            self._keep(t, True, "ban")
        elif kind == 1:
            self._keep(t, fields, "mask")
        elif kind in layout.FAST_TYPES:
            self._add_fast(fields, kind - layout.FAST_TYPES[0], t)
        elif kind == layout.MIXED_TYPE:
            self._add_fast(fields, fields["block"], t)
        elif kind == 6:
            self._add_integrity(fields, t)
        elif kind == 7:
            self._keep(t, fields, "degradation", fields["iodp"])
        elif kind == 18:
            self._keep(t, fields, "points", fields["band"])
        elif kind == 26:
            self._keep(
                t, fields["delays"], "delay", fields["iodi"], fields["band"], fields["block"]
            )
        for half in fields.get("long_term", ()):
            for each in half["corrections"]:
                self._keep(
                    t, each, "long term", half["iodp"], each["slot"] - 1, "lnav", each["iode"]
                )

    def is_usable(self, t: float) -> bool:
        return not self._heard.fresh(t, "ban") and bool(self._heard.fresh(t, "mask"))

    def is_certified(self, t: float) -> bool:
        """For the safety of life, which other providers' corrections do not claim."""
        return not self._heard.fresh(t, "test")

    def forbids(self, prn: int, t: float) -> bool:
        """It holds until the provider says otherwise, or its mask times out."""
        place = self._place(prn, t)
        heard = place and self._heard.get(("udrei", *place))
        return bool(heard and heard.value == layout.DO_NOT_USE)

    def correction(
        self, prn: int, data_sets: Iterable[Ephemeris], t: float, time: GpsTime
    ) -> Correction | None:
        """None unless it has both a fast correction, and a long-term one for one of the sets."""
        if not (place := self._place(prn, t)):
            return None
        fast, udrei = self._heard.fresh(t, "fast", *place), self._heard.fresh(t, "udrei", *place)
        if not (fast and udrei and udrei.value < layout.NOT_MONITORED):
            return None
        factors = self._heard.fresh(t, "degradation", place[0])
        index = factors.value["degradation_index"][place[1]] if factors else -1
        long_terms = self._heard.matches(t, data_sets, "iode", "long term", *place)
        if t - fast.t > _FAST_LIVES_S[index] or not long_terms:
            return None
        (_, _, terms), ephemeris = long_terms[0]
        since_s = wrap(time.tow - terms.get("t0", 0), DAY_S)
        position_m = (terms[f"delta_{e}"] + since_s * terms.get(f"delta_{e}_dot", 0) for e in "xyz")
        clock_s = terms["delta_af0"] + since_s * terms.get("delta_af1", 0)
        age_s = t - fast.t + (factors.value["latency"] if factors else 0)
        degraded_m = 1e-3 * _DEGRADATIONS_MM_S2[index] * age_s**2 / 2
        sigma_m = math.sqrt(_UDRE_VARIANCES_M2[udrei.value] + degraded_m**2)
        clock_m = SPEED_OF_LIGHT * clock_s + fast.value[0]
        accuracy = Accuracy(sigma_m, sigma_m)
        return Correction(self.satellite, ephemeris, tuple(position_m), clock_m, accuracy)

    def serves(self, place: Place, t: float) -> bool:
        """Far from its stations, its corrections add error. Its grid shows where they are."""
        return bool(self.grid(t, _AWAITED_POINT).delay_m(place, 0, math.pi / 2, L1_HZ))

    def grid(self, t: float, unknown: Fields = _UNKNOWN_POINT) -> SbasGrid:
        """`unknown` stands for the points of the mask whose delays have not come."""
        points: dict[tuple[float, float], Any] = {}
        for band in BANDS:
            if not (mask := self._heard.fresh(t, "points", band)):
                continue
            places = band_points(band)
            for n, number in enumerate(e for e in mask.value["points"] if e <= len(places)):
                block, rest = divmod(n, layout.BLOCK_POINTS)
                if delays := self._heard.fresh(t, "delay", mask.value["iodi"], band, block):
                    points[places[number - 1]] = delays.value[rest]
                else:
                    points.setdefault(places[number - 1], unknown)
        grid = SbasGrid()
        grid.add_region(ionosphere_grid.GridRegion(0, points, L1_HZ))
        return grid

    def _add_fast(self, fields: Mapping[str, Any], block: int, t: float) -> None:
        for n, (prc_m, udrei) in enumerate(zip(fields["prc"], fields["udrei"], strict=True)):
            place = fields["iodp"], layout.FAST_SLOTS * block + n
            self._keep(t, (prc_m, fields["iodf"]), "fast", *place)
            self._keep(t, udrei, "udrei", *place)

    def _add_integrity(self, fields: Mapping[str, Any], t: float) -> None:
        if not (mask := self._heard.fresh(t, "mask")):
            return
        for slot, udrei in enumerate(fields["udrei"]):
            place, iodf = (mask.value["iodp"], slot), fields["iodf"][slot // layout.FAST_SLOTS]
            fast = self._heard.fresh(t, "fast", *place)
            if iodf == _ALARM_IODF or (fast and fast.value[1] == iodf):
                self._keep(t, udrei, "udrei", *place)

    def _place(self, prn: int, t: float) -> tuple[int, int] | None:
        """The issue of the mask, and the satellite's slot in it from 0."""
        mask = self._heard.fresh(t, "mask")
        if not mask or prn not in mask.value["prns"][: layout.SLOTS]:
            return None
        return mask.value["iodp"], mask.value["prns"].index(prn)

    def _keep(self, t: float, value: Any, *key: Any) -> None:
        self._heard.keep(t, _LIVES_S[key[0]], value, *key)
