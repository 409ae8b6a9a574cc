# SPDX-License-Identifier: GPL-3.0-or-later
"""The CNAV stream of one satellite."""

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.crc import append_crc
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set, scheduled
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.simulation.orbits.almanac import almanac_time
from gnss_icd.systems.gps.civil import parts
from gnss_icd.systems.gps.civil.broadcast_fields import CivilFields
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.lnav.ephemeris import has_long_fit

# Each 24 s hold the ephemeris and two more messages, of which the first has the clock. A line is
# 144 s, the longest interval for types 30, 33, 35 and 40 (IS-GPS-705J, Table 20-XII).
_PAIRS = (
    (30, 12), (33, 40), (30, 37), (35, 12), (30, 37), (31, 13),
    (30, 12), (33, 40), (30, 37), (35, 30), (30, 37), (32, 14),
    (30, 12), (33, 40), (30, 37), (35, 30), (30, 37), (34, 15),
    (30, 12), (33, 40), (30, 37), (35, 30), (30, 37), (36, 0),
)  # fmt: skip
# On L2C the messages and the intervals are twice as long (IS-GPS-200N, Table 30-XII). The clock is
# always in type 30, because L2's group delay is metres and the next chance comes 48 s later.
_L2C_OTHERS = (
    33, 12, 35, 37, 40, 12,
    33, 37, 35, 12, 40, 37,
    33, 12, 35, 37, 40, 32,
)  # fmt: skip
_L2C_CYCLE = [kind for other in _L2C_OTHERS for kind in (10, 11, 30, other)]
_REDUCED_ALMANAC_MESSAGES = 5
# IS-GPS-705 of 2003, Table 20-V
_PAIRS_2003 = ((3, 4), (4, 4), (4, 5), (4, 4))
CYCLES = {
    "J": [kind for pair in _PAIRS for kind in (10, 11, *pair)],
    "2003": [kind for pair in _PAIRS_2003 for kind in (1, 2, *pair)],
}


class CnavBroadcast:
    """Bit 0 and symbol 0 begin at the GPS epoch."""

    def __init__(
        self,
        constellation: Constellation,
        prn: int,
        issue: str = "J",
        message_s: int = cnav.MESSAGE_S,
    ) -> None:
        if issue not in CYCLES:
            raise InputError(f"the issue must be {' or '.join(map(repr, CYCLES))}, not {issue!r}")
        self._constellation = constellation
        self._prn = prn
        self._message_s = message_s
        self._cycle = CYCLES[issue] if message_s == cnav.MESSAGE_S else _L2C_CYCLE
        self._state = CivilFields(constellation, prn, prn_bits=6)
        self.bits = UnitStream(self._build, cnav.MESSAGE_BITS)

    def _build(self, number: int) -> Bits:
        time = GpsTime.from_seconds(number * self._message_s)
        kind, turn = scheduled(self._cycle, number)
        faults = self._constellation.faults(self._prn, time)
        if "default-data" in faults:
            kind = cnav.DEFAULT_TYPE
        elif self._cycle[0] == 10 and number % 4 == 3 and self._constellation.announces_leap(time):
            kind = 33
        values = self._fields_2003(time, turn) if 1 <= kind <= 5 else self._fields(time, kind, turn)
        values |= {
            "prn": self._prn % cnav.PRN_MODULUS,
            "message_type": kind,
            "alert": "alert" in faults,
            "tow": (time.tow + self._message_s) % WEEK_S,
        }
        return append_crc(cnav.build(cnav.layout_for(values).pick(values)))

    def _fields(self, time: GpsTime, kind: int, turn: int) -> Fields:
        state = self._state
        extras = {
            12: lambda: state.reduced_almanacs(time, 7 * (turn % _REDUCED_ALMANAC_MESSAGES), 7),
            13: lambda: state.corrections(time, parts.CLOCK_PACKET),
            14: lambda: state.corrections(time, parts.ORBIT_PACKET),
            15: lambda: state.text(time),
            30: lambda: state.ionosphere(time),
            31: lambda: state.reduced_almanacs(time, 4 * turn, 4),
            32: lambda: state.earth_orientation(time),
            33: lambda: state.utc(time),
            34: lambda: state.corrections(time, parts.PAIR_PACKET),
            35: lambda: state.gnss_offset(time),
            36: lambda: state.text(time),
            37: lambda: state.midi_almanac(time, turn),
            40: lambda: state.integrity_support(time),
        }
        return state.data_set(time) | (extras[kind]() if kind in extras else {})

    def _fields_2003(self, time: GpsTime, turn: int) -> Fields:
        """The fields whose places are known. The orbit and the clock are not among them."""
        ephemeris = own_data_set(self._constellation, self._prn, time)
        prns, reference = self._constellation.prns, almanac_time(time)
        return {
            **self._state.data_set(time),
            **self._state.text(time),
            "long_fit_interval": has_long_fit(ephemeris),
            "prn_a": prns[turn % len(prns)] % cnav.PRN_MODULUS,
            "wn_a": reference.week % 256,
            "t_oa": reference.tow,
        }
