# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the links what HAS says of them, for as long as each block is valid."""

from collections.abc import Mapping
from typing import Any

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.arcs import arcs_of, span_start
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.reception.pvt.corrections import (
    Corrected,
    CorrectionStore,
    Corrector,
    EpochContext,
    TimedCorrection,
)
from gnss_icd.reception.pvt.links import Link, Precise
from gnss_icd.systems.galileo.has import content, pages

_HOUR_S = 3600
# The times at which messages arrive are known only so well.
_EARLY_S = 5
_SERVED = {each.system: each for each in content.SERVED.values()}
# The signal-in-space range error after correction, and the clock's short-term part of it.
_SIGMAS_M = {"gps": (0.06, 0.02), "galileo": (0.05, 0.012)}
# A held clock errs in a sawtooth, whose ramps must not pass for the antenna's motion.
_STEP_SIGMA_M = 0.025
_BIAS_SIGMA_M, _BROADCAST_SIGMA_M = 0.2, 1.0


class HasCorrections(Corrector):
    def __init__(self) -> None:
        self._held = CorrectionStore()
        self._waiting: list[tuple[float, Mapping[str, Any]]] = []
        """A message is dated once the receiver knows the time."""
        self._status: int | None = None

    def add(self, message: str, prn: int, fields: Mapping[str, Any], t: float | None) -> None:
        is_whole = message == "has" and "status" in fields and "octets" not in fields
        if not is_whole or t is None:
            return
        self._status = fields["status"]
        if self._status != pages.OPERATIONAL:
            self._held, self._waiting = CorrectionStore(), []
        elif fields["toh"] < _HOUR_S:
            self._waiting = [e for e in self._waiting if t - e[0] < _HOUR_S / 6] + [(t, fields)]

    def correct(self, own: Corrected, now: EpochContext) -> None:
        if self._status is None:
            return
        for t, message in self._waiting:
            age_s = now.time.tow - (now.t - t) - message["toh"]
            self._keep(t - (age_s + _EARLY_S) % _HOUR_S + _EARLY_S, message)
        self._waiting = []
        own.lapse = "HAS corrects too few satellites" if self._held else "HAS has sent none yet"
        if self._status != pages.OPERATIONAL:
            own.lapse = "HAS is not operational"
        orbits = {}
        for satellite in {each.satellite for each in own.links if each.satellite.system in _SERVED}:
            served = _SERVED[satellite.system]
            found = self._held.matches(
                now.t, now.data_sets(satellite), served.issue, str(satellite)
            )
            if (ban := self._held.fresh(now.t, "do_not_use", str(satellite))) and ban.value:
                own.forbidden[satellite] = "HAS"
                own.seconds = min(own.seconds, ban.until - now.t + 1e-3)
            elif found:
                orbits[satellite] = found[0]
        own.links = [
            self._corrected(each, *orbits[each.satellite], own, now)
            if each.satellite in orbits
            else each
            for each in own.links
        ]

    def _keep(self, t: float, message: Mapping[str, Any]) -> None:
        """A clock goes only with the orbit of its own mask and IOD set."""
        held, issue = self._held, (message["mask_id"], message["iod_set_id"])
        for system in message.get("mask", ()):
            for name in content.names_in(system):
                held.keep(t, _HOUR_S, system["nav_message"], "nav_message", name)
        for kind in content.BLOCKS[1:]:
            block = message.get(kind, {})
            life_s = block.get("validity_s") or 0
            for name, each in block.get("satellites", {}).items():
                if kind == "orbits":
                    held.keep(t, life_s, each, kind, name, issue)
                elif kind.endswith("biases"):
                    held.keep(t, life_s, each, kind, name)
                else:
                    held.keep(t, life_s, each.get("do_not_use"), "do_not_use", name)
                    self._pair(t, life_s, name, issue, each["clock_m"])

    def _pair(
        self, t: float, life_s: float, name: str, issue: tuple[int, int], clock_m: float | None
    ) -> None:
        orbit = self._held.fresh(t, "orbits", name, issue)
        other_message = self._held.get(("nav_message", name))
        if not orbit or (other_message and other_message.value):
            return
        offset_m = [orbit.value[each] for each in content.OFFSETS.items]
        message = next(each.message for each in _SERVED.values() if each.letter == name[0])
        key = name, message, orbit.value["iod"]
        if clock_m is None or None in offset_m:
            self._held.pop(key, None)
        else:
            self._held.keep(t, min(life_s, orbit.until - t), (offset_m, clock_m), *key)

    def _corrected(
        self,
        link: Link,
        orbit: TimedCorrection,
        ephemeris: Ephemeris,
        own: Corrected,
        now: EpochContext,
    ) -> Link:
        """HAS's biases are added to the measurements, and replace the broadcast group delays."""
        own.seconds = min(own.seconds, orbit.until - now.t + 1e-3)
        code = self._bias(link, "code_biases", "bias_m", own, now)
        phase = self._bias(link, "phase_biases", "bias_cycles", own, now)
        offset_m, clock_m = orbit.value
        orbit_sigma_m, clock_sigma_m = _SIGMAS_M[link.satellite.system]
        precise = Precise(
            arcs_of([ephemeris], span_start(now.time))[0],
            clock_m,
            offset_m,
            -code["bias_m"] if code else SPEED_OF_LIGHT * link.group_delay_s,
            -phase["bias_cycles"] * SPEED_OF_LIGHT / link.carrier_hz if phase else 0.0,
            _BIAS_SIGMA_M if code else _BROADCAST_SIGMA_M + link.delay_sigma_m,
            orbit_sigma_m,
            clock_sigma_m,
            _STEP_SIGMA_M,
            phase_issue=1 + phase["discontinuity"] if phase else 0,
            phase_drifts=link.signal.phase_drifts,
        )
        return link._replace(precise=precise)

    def _bias(
        self, link: Link, kind: str, name: str, own: Corrected, now: EpochContext
    ) -> Mapping[str, Any] | None:
        if not (heard := self._held.fresh(now.t, kind, str(link.satellite))):
            return None
        own.seconds = min(own.seconds, heard.until - now.t + 1e-3)
        found = (heard.value.get(code) for code in link.signal.rinex_codes)
        return next((each for each in found if each and each[name] is not None), None)
