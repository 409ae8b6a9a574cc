# SPDX-License-Identifier: GPL-3.0-or-later
"""The HAS pages of one satellite, with the corrections for a scenario's errors."""

import functools
from collections.abc import Iterator

import numpy as np

from gnss_icd.datatypes import Bits, Vector
from gnss_icd.messages.broadcast.constellation import Constellation, Service
from gnss_icd.messages.broadcast.streams import UnitStream
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import SIGNALS, Signal
from gnss_icd.systems.galileo.ephemeris import GalileoEphemeris, InavEphemeris, in_message
from gnss_icd.systems.galileo.has import content, outer_code, pages

# As the real service: two pages of clocks in each slot, and the rest once a cycle.
_SLOT_S, _CLOCK_PAGES, _CYCLE_S = 10, 2, 50
_IDS = 32
# A data set is referred to once receivers have had the time to get it.
_SETTLING_S = 50
# The corrections are for the middle of the time in which receivers use them.
_ORBIT_LEAD_S, _CLOCK_LEAD_S = 35, 6.5
_LARGEST_OFFSETS_M, _LARGEST_BIAS_M = (10.23, 16.37, 16.37), 20.46
_LARGEST_CLOCK_M = content.CLOCK_STEP_M * (content.DO_NOT_USE_STEPS - 1)


def has_broadcast(constellation: Constellation, prn: int, signal: Signal) -> UnitStream:
    """Without errors to correct, the simulator's Earth has no tides, so the status is "test"."""
    service = constellation.service
    status = pages.OPERATIONAL if service and service.orbits else pages.TEST

    def build(second: int) -> Bits:
        if not service or "default-data" in constellation.faults(prn, GpsTime.from_seconds(second)):
            return pages.build(pages.DUMMY)
        # A cycle's first clocks come before its mask, and so belong to the cycle before.
        cycle, since_s = divmod(second - _CLOCK_PAGES, _CYCLE_S)
        index = (since_s + _CLOCK_PAGES) // _SLOT_S * (second % _SLOT_S < _CLOCK_PAGES)
        message = _cycle(service, cycle).message(index)
        page_id = outer_code.PARITY_IDS[(37 * prn + second) % len(outer_code.PARITY_IDS)]
        header = {
            "status": status,
            "message_id": (cycle * (_CYCLE_S // _SLOT_S + 1) + index) % _IDS,
            "message_size": len(message) // pages.OCTETS,
            "page_id": page_id,
        }
        return pages.build(header | {"octets": outer_code.encode(message, [page_id])[0].hex()})

    return UnitStream(build, pages.BITS)


class _Cycle:
    def __init__(self, service: Service, number: int) -> None:
        self._service, self._start = service, GpsTime.from_seconds(number * _CYCLE_S)
        self._header = {"mask_id": number % _IDS, "iod_set_id": number % _IDS}
        self.message = functools.cache(self._message)
        self._mask: list[Fields] = []
        self._sets: dict[str, tuple[content.Served, Ephemeris]] = {}
        settled = max(self._start + -_SETTLING_S, service.start)
        for gnss_id, served in content.SERVED.items():
            own = service.constellations.get(served.system)
            sets = [own.data_set(prn, settled) for prn in own.prns if prn <= 40] if own else []
            sets = [
                in_message(InavEphemeris, e) if isinstance(e, GalileoEphemeris) else e for e in sets
            ]
            if named := [each for each in sets if each and each.message == served.message]:
                signals = sorted(served.codes.index(code) + 1 for code in _signals_of(served))
                prns = [each.prn for each in named]
                self._mask.append({"gnss_id": gnss_id, "prns": prns, "signals": signals})
                self._sets |= {str(each.satellite): (served, each) for each in named}

    def _message(self, index: int) -> bytes:
        """Number 0 has the mask, and the others each have a slot's clocks."""
        time = self._start + index * _SLOT_S
        blocks = {"clocks": self._clocks(time + _CLOCK_LEAD_S)} if index else self._slow_blocks()
        return content.build({"toh": round(time.tow) % 3600, **self._header, **blocks}, self._mask)

    def _errors(self, time: GpsTime) -> Iterator[tuple[str, Ephemeris, Vector, float]]:
        orbits = self._service.orbits
        for name, (_, each) in self._sets.items():
            if found := orbits.error(each, time) if orbits else (np.zeros(3), 0.0):
                yield name, each, *found

    def _clocks(self, time: GpsTime) -> Fields:
        clocks_m = {
            name: m for name, _, _, m in self._errors(time) if abs(m) < 4 * _LARGEST_CLOCK_M
        }
        multiplier = 1 + int(max(map(abs, clocks_m.values()), default=0) / _LARGEST_CLOCK_M)
        return {
            "validity_s": 60,
            "systems": [{"multiplier": multiplier} for _ in self._mask],
            "satellites": {name: {"clock_m": each} for name, each in clocks_m.items()},
        }

    def _slow_blocks(self) -> Fields:
        time, orbits = self._start + _ORBIT_LEAD_S, {}
        for name, ephemeris, error_m, _ in self._errors(time):
            state = ephemeris.state(time)
            across = np.cross(state.position_m, state.velocity_mps)
            axes = np.array([np.cross(state.velocity_mps, across), state.velocity_mps, across])
            offset_m = axes @ error_m / np.linalg.norm(axes, axis=1)
            if np.all(np.abs(offset_m) < _LARGEST_OFFSETS_M):
                orbits[name] = dict(zip(content.OFFSETS.items, offset_m.tolist(), strict=True))
                orbits[name]["iod"] = getattr(ephemeris, self._sets[name][0].issue)
        biases = {name: self._biases(*each) for name, each in self._sets.items()}
        return {
            "mask": self._mask,
            "orbits": {"validity_s": 300, "satellites": orbits},
            "code_biases": {"validity_s": 300, "satellites": biases},
        }

    def _biases(self, served: content.Served, ephemeris: Ephemeris) -> Fields:
        delays = self._service.constellations[served.system].group_delays(ephemeris)
        biases_m = {
            code: -SPEED_OF_LIGHT * group_delay_s(tracked_code(each), delays)
            for code, each in _signals_of(served).items()
        }
        return {code: {"bias_m": m} for code, m in biases_m.items() if abs(m) < _LARGEST_BIAS_M}


_cycle = functools.lru_cache(maxsize=4)(_Cycle)


def _signals_of(served: content.Served) -> dict[str, Signal]:
    own = (each for each in SIGNALS.values() if each.system == served.system and each.rinex_codes)
    return {each.rinex_codes[0]: each for each in own if each.rinex_codes[0] in served.codes}
