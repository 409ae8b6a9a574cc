# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream of one satellite of a made-up provider, whose grid lies around the antenna."""

import dataclasses
import math
from collections.abc import Callable

from gnss_icd.datatypes import Bits
from gnss_icd.messages.broadcast.constellation import Constellation, Service
from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import DEFAULT_POSITION, Place
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.sbas import layout
from gnss_icd.systems.sbas.grid import BANDS, band_points

_ROUND_S = 6
"""Every fast correction is sent in each."""
_UDREI, _GIVEI, _DEGRADATION_INDEX = 2, 2, 6
_NO_RANGING_URA = 15
_NO_RANGING_HEALTH = 1
# A ray at 5 degrees meets the shell 14 degrees away, and its cell reaches 7 more.
_REACH_DEG = 22
_NO_ERRORS = BroadcastErrors(orbit_m=0, clock_m=0)

_Maker = Callable[[GpsTime], Fields]


class SbasBroadcast:
    """Bit 0 and symbol 0 begin at the GPS epoch."""

    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._own, self._prn = constellation, prn
        self._service = constellation.service or Service(
            {"gps": load_constellation(None, "gps")}, Place(*DEFAULT_POSITION)
        )
        self._gps = self._service.constellations["gps"]
        self._errors = self._service.errors or _NO_ERRORS
        self._prns = [each for each in self._gps.prns if each <= 37]
        self._fast_messages = math.ceil(len(self._prns) / layout.FAST_SLOTS)
        self._masks = _masks_around(self._service.centre)
        self._others = self._schedule()
        self.bits = UnitStream(self._build, layout.BITS)

    def _build(self, second: int) -> Bits:
        time, (rounds, place) = GpsTime.from_seconds(second), divmod(second, _ROUND_S)
        faults = self._own.faults(self._prn, time)
        if faults & {"unhealthy", "alert"}:
            fields: Fields = {"message_type": layout.DO_NOT_USE_TYPE}
        elif "default-data" in faults:
            fields = {"message_type": layout.NULL_TYPE}
        elif place < self._fast_messages:
            fields = self._fast(time, place) | {"iodf": rounds % 3}
        else:
            turn = rounds * (_ROUND_S - self._fast_messages) + place - self._fast_messages
            fields = self._others[turn % len(self._others)](time)
        return layout.build(fields | {"preamble": layout.PREAMBLES[second % 3]})

    def _schedule(self) -> list[_Maker]:
        """What is sent in turn between the fast corrections."""

        def fixed(kind: int, **fields: object) -> _Maker:
            return lambda time: {"message_type": kind, **fields}

        def part(make: Callable[..., Fields], *which: int) -> _Maker:
            return lambda time: make(time, *which)

        makers = [
            fixed(1, prns=self._prns),
            fixed(7, degradation_index=[_DEGRADATION_INDEX] * layout.SLOTS),
            *(part(self._long_term, first) for first in range(0, len(self._prns), 4)),
        ]
        for band, points in self._masks.items():
            makers.append(fixed(18, band_count=len(self._masks), band=band, points=points))
            blocks = range(math.ceil(len(points) / layout.BLOCK_POINTS))
            makers += [part(self._delays, band, block) for block in blocks]
        return [*makers, self._navigation, fixed(10), self._network_time, self._almanac]

    def _fast(self, time: GpsTime, block: int) -> Fields:
        prcs_m, udreis = [0.0] * layout.FAST_SLOTS, [layout.NOT_MONITORED] * layout.FAST_SLOTS
        for n, prn in enumerate(self._prns[block * layout.FAST_SLOTS :][: layout.FAST_SLOTS]):
            if ephemeris := self._gps.data_set(prn, time):
                prcs_m[n] = self._errors.clock_parts_m(prn, time)[1]
                udreis[n] = layout.DO_NOT_USE if ephemeris.health else _UDREI
        return {"message_type": layout.FAST_TYPES[block], "prc": prcs_m, "udrei": udreis}

    def _long_term(self, time: GpsTime, first: int) -> Fields:
        packets: list[Fields] = [{}] * 4
        for n, prn in enumerate(self._prns[first : first + 4]):
            ephemeris = self._gps.data_set(prn, time)
            if ephemeris and ephemeris.message == "lnav":
                packets[n] = _by_axis("delta_{}", self._errors.position_m(prn)) | {
                    "slot": first + n + 1,
                    "iode": vars(ephemeris)["iode"],
                    "delta_af0": self._errors.clock_parts_m(prn, time)[0] / SPEED_OF_LIGHT,
                }
        halves = [{"corrections": packets[:2]}, {"corrections": packets[2:]}]
        return {"message_type": 25, "long_term": halves}

    def _delays(self, time: GpsTime, band: int, block: int) -> Fields:
        numbers = self._masks[band][block * layout.BLOCK_POINTS :][: layout.BLOCK_POINTS]
        delays = [
            {"givd": self._vertical_delay_m(*band_points(band)[number - 1], time), "givei": _GIVEI}
            for number in numbers
        ]
        delays += [{}] * (layout.BLOCK_POINTS - len(delays))
        return {"message_type": 26, "band": band, "block": block, "delays": delays}

    def _vertical_delay_m(self, lat_deg: float, lon_deg: float, time: GpsTime) -> float:
        service = self._service
        if not service.has_ionosphere:
            return 0.0
        if service.errors:
            return service.errors.vertical_delay_m(lat_deg, lon_deg, time)
        model = self._gps.true_ionosphere
        return model.delay_m(Place(lat_deg, lon_deg, 0), 0, math.pi / 2, time, L1_HZ)

    def _navigation(self, time: GpsTime) -> Fields:
        reference = time + -(time.tow % layout.DAY_STEP_S)
        orbit = own_data_set(self._own, self._prn, time)
        state, later = orbit.state(reference), orbit.state(reference + 1)
        return {
            "message_type": 9,
            "t0": int(reference.tow) % DAY_S,
            "ura_index": _NO_RANGING_URA,
            **_by_axis("{}", state.position_m.tolist()),
            **_by_axis("{}_dot", state.velocity_mps.tolist()),
            **_by_axis("{}_dot_dot", (later.velocity_mps - state.velocity_mps).tolist()),
            "af0": state.clock_s,
            "af1": state.clock_drift,
        }

    def _network_time(self, time: GpsTime) -> Fields:
        utc = self._own.utc(time)
        utc = dataclasses.replace(utc, wn_ot=utc.wn_ot % 256, wn_lsf=utc.wn_lsf % 256)
        times = {"message_type": 12, "gps_tow": int(time.tow), "gps_week": time.week % 1024}
        return layout.TYPES[12].pick(dataclasses.asdict(utc)) | times

    def _almanac(self, time: GpsTime) -> Fields:
        reference = time + -(time.tow % DAY_S % 64)
        position_m = own_data_set(self._own, self._prn, time).state(reference).position_m
        own = _by_axis("{}", position_m.tolist()) | {"prn": self._prn, "health": _NO_RANGING_HEALTH}
        return {"message_type": 17, "almanacs": [own, {}, {}], "t0": int(reference.tow) % DAY_S}


def _by_axis(name: str, values: tuple[float, ...]) -> Fields:
    return {name.format(axis): value for axis, value in zip("xyz", values, strict=True)}


def _masks_around(centre: Place) -> dict[int, list[int]]:
    """For each band, the numbers of its points. Each point is in one band only."""
    masks: dict[int, list[int]] = {}
    taken = set()
    for band in BANDS:
        for number, (lat, lon) in enumerate(band_points(band), start=1):
            east_deg = math.remainder(lon - centre.lon_deg, 360) * math.cos(math.radians(lat))
            reach_deg = _REACH_DEG + 5 * (abs(lat) > 55)
            if math.hypot(lat - centre.lat_deg, east_deg) <= reach_deg and (lat, lon) not in taken:
                masks.setdefault(band, []).append(number)
                taken.add((lat, lon))
    return masks
