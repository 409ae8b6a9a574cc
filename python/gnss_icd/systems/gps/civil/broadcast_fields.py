# SPDX-License-Identifier: GPL-3.0-or-later
"""One satellite's state, as the fields that CNAV and CNAV-2 share."""

import contextlib
import dataclasses
import functools
import itertools

from gnss_icd.errors import InputError
from gnss_icd.messages import common_fields as common
from gnss_icd.messages.broadcast.constellation import CUTOVER_GRID_S, Constellation
from gnss_icd.messages.broadcast.streams import TEXT, own_data_set
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.systems.gps.almanacs import almanac_fields
from gnss_icd.systems.gps.civil import parts
from gnss_icd.systems.gps.parameters import parameters_of

_MOST_STEPS_BACK = 12
_PREDICTION_AGE_S = DAY_S // 2
_BLOCK_III = 0b100
# The best URA index of the part that does not depend on elevation.
_LEAST_URA_NED0 = -15

_NO_CORRECTION = dict.fromkeys(Layout(common.CLOCK_CORRECTION, common.ORBIT_CORRECTION).items, 0)
_GNSS_OFFSET = Layout(parts.GGTO_GNSS_ID, parts.GGTO_TIME, parts.GGTO)
_REDUCED_ALMANAC = parts.reduced_almanac(prn_bits=8)
_MIDI_ALMANAC = parts.midi_almanac(prn_bits=8)
_SIGNALS = {"l1": "gps-l1ca", "l2": "gps-l2c", "l5": "gps-l5", "l1c": "gps-l1c"}


def _health_flags(source: Ephemeris) -> Fields:
    return {
        f"{band}_health": source.is_flagged and not source.is_healthy(SIGNALS[name])
        for band, name in _SIGNALS.items()
    }


class CivilFields:
    """Each method takes the start of the message."""

    def __init__(self, constellation: Constellation, prn: int, prn_bits: int) -> None:
        self._constellation = constellation
        self._system = parameters_of(prn)
        self._prn = prn
        self._prn_bits = prn_bits
        self._cutovers = functools.lru_cache(maxsize=2)(self._find_cutovers)

    def data_set(self, time: GpsTime) -> Fields:
        """The orbit and clock that LNAV sends at this time, from another reference time."""
        source = own_data_set(self._constellation, self._prn, time)
        start = time + -(time.tow % self._system.data_set_s)
        # A set is sent from the start of its fit (IS-GPS-705J, 20.3.4.4). One that is cut in later
        # needs a t_oe of its own.
        steps = min(sum(each <= time for each in self._cutovers(start)), _MOST_STEPS_BACK)
        reference = start + (self._system.fit_interval_s["cnav"] // 2 - steps * common.TIME_STEP_S)
        predicted = start + -_PREDICTION_AGE_S
        assert isinstance(source, KeplerianEphemeris)
        orbit = source.moved_to(reference)
        return {
            **orbit.to_fields(),
            **self._constellation.group_delays(source),
            **_health_flags(source),
            "week": start.week % 8192,
            "delta_a": orbit.sqrt_a**2 - self._system.a_ref_m,
            "delta_omega_dot": orbit.omega_dot - parts.OMEGA_DOT_REF,
            "t_op": predicted.tow,
            "wn_op": predicted.week % 256,
            "ura_ed_index": source.ura_index,
            "ura_ned0_index": _LEAST_URA_NED0,
            "ura_ned1_index": 7,
            "ura_ned2_index": 7,
        }

    def ionosphere(self, time: GpsTime) -> Fields:
        return self._constellation.ionosphere(time).to_fields()

    def utc(self, time: GpsTime) -> Fields:
        utc = self._constellation.utc(time)
        weeks = {"wn_ot": utc.wn_ot % 8192, "wn_lsf": utc.wn_lsf % 8192}
        return dataclasses.asdict(utc) | weeks

    def earth_orientation(self, time: GpsTime) -> Fields:
        """An Earth that keeps UTC and does not wobble."""
        fields: Fields = dict.fromkeys(common.EOP_FROM_GPS.items, 0)
        leap_seconds = self._constellation.utc(time).delta_t_ls
        return fields | {"t_eop": almanac_time(time).tow, "ut1_minus_gps": -leap_seconds}

    def gnss_offset(self, time: GpsTime) -> Fields:
        """GNSS ID 0 says that there is none; the message has no ID for NavIC."""
        return dict.fromkeys(_GNSS_OFFSET.items, 0)

    def text(self, time: GpsTime) -> Fields:
        return {"text": TEXT}

    def reduced_almanacs(self, time: GpsTime, first: int, count: int) -> Fields:
        """The almanacs of `count` satellites from place `first` on, wrapping at the end."""
        packets = []
        for place in range(first, first + min(count, len(self._constellation.prns))):
            # An orbit that the narrow fields cannot hold is left out.
            with contextlib.suppress(InputError):
                packets.append(_REDUCED_ALMANAC.quantize(self._almanac(time, place)))
        return self._almanac_time(time) | {"almanacs": packets}

    def midi_almanac(self, time: GpsTime, place: int) -> Fields:
        try:
            return _MIDI_ALMANAC.quantize(self._almanac_time(time) | self._almanac(time, place))
        except InputError:
            return dict.fromkeys(_MIDI_ALMANAC.items, 0) | self._almanac_time(time)

    def corrections(self, time: GpsTime, packet: Layout) -> Fields:
        """The satellite's own, which are zero because its data set is exact."""
        values = _NO_CORRECTION | {"prn": self._prn, "edc_prn": self._prn}
        data_set = self.data_set(time)
        times = {"t_op_d": data_set["t_op"] + common.TIME_STEP_S, "t_od": data_set["t_oe"]}
        return times | {"corrections": [packet.pick(values)]}

    def integrity_support(self, time: GpsTime) -> Fields:
        first = self._system.first_ism_prn
        return {
            "gnss_id": self._system.ism_id,
            "wn_ism": time.week % 8192,
            "tow_ism": 0,
            "t_correl": 1.0,
            "b_nom": 0.75,
            "gamma_nom": 0.0,
            "r_sat": 1e-5,
            "p_const": 1e-8,
            "mfd": 1.0,
            "service_level": 3,
            "mask": [first + n in self._constellation.prns for n in range(len(parts.ISM_PRNS))],
        }

    def configurations(self, time: GpsTime) -> Fields:
        present = [prn - self._system.prn_offset for prn in self._constellation.prns]
        return {"configurations": [_BLOCK_III * (prn in present) for prn in range(1, 64)]}

    def _find_cutovers(self, start: GpsTime) -> list[GpsTime]:
        times = [start + offset for offset in range(0, self._system.data_set_s, CUTOVER_GRID_S)]
        sets = [(time, own_data_set(self._constellation, self._prn, time)) for time in times]
        return [time for (_, old), (time, new) in itertools.pairwise(sets) if new != old]

    def _almanac_time(self, time: GpsTime) -> Fields:
        reference = almanac_time(time)
        return {"wn_a": reference.week % 8192, "t_oa": reference.tow}

    def _almanac(self, time: GpsTime, place: int) -> Fields:
        prn = self._constellation.prns[place % len(self._constellation.prns)]
        orbit = almanac_orbit(self._constellation, prn, time)
        assert orbit is not None
        return almanac_fields(orbit) | {
            **parts.HEALTH.pick(_health_flags(orbit)),
            **dict.fromkeys(("prn", "prn_a"), prn % (1 << self._prn_bits)),
            "af0_a": orbit.af0,
            "af1_a": orbit.af1,
        }
