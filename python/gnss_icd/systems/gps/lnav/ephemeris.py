# SPDX-License-Identifier: GPL-3.0-or-later
"""The data set of LNAV, and how three subframes make one."""

from dataclasses import dataclass

from gnss_icd.messages.assembler import Assembler, LatestParts, time_within
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.signals.description import Signal
from gnss_icd.systems.gps.parameters import GpsLikeSystem, parameters_of


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LnavEphemeris(KeplerianEphemeris):
    message = "lnav"
    host = "gps"
    unhealthy = 0b111111

    iode: int
    iodc: int
    l2_codes: int = 1
    l2p_data_off: bool = False

    @property
    def is_flagged(self) -> bool:
        return bool(self.health & ~parameters_of(self.prn).lnav_choice_bits)

    def is_healthy(self, signal: Signal) -> bool:
        return not self.health & parameters_of(self.prn).lnav_health_masks.get(signal.name, ~0)

    def is_marginal(self) -> bool:
        """As the GPS SPS Performance Standard has it (IS-GPS-705J, 6.4.5.2)."""
        return self.ura_index >= 8


def lnav_fit_interval_s(system: GpsLikeSystem, is_long: bool, iodc: int) -> int:
    """A long interval that the IODC does not specify is 1.5 times the usual one."""
    usual_s = system.fit_interval_s["lnav"]
    told = (3600 * hours for hours, iodcs in system.long_fit_hours.items() if iodc in iodcs)
    return next(told, usual_s * 3 // 2) if is_long else usual_s


def has_long_fit(ephemeris: Ephemeris) -> bool:
    """LNAV's fit interval flag."""
    return ephemeris.fit_interval_s > parameters_of(ephemeris.prn).fit_interval_s["lnav"]


class LnavAssembler(Assembler):
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts = LatestParts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        if fields["subframe"] not in (1, 2, 3):
            return None
        held = self._parts.add(fields["subframe"], fields)
        if len(held) < 3 or not held[1]["iodc"] & 0xFF == held[2]["iode"] == held[3]["iode"]:
            return None
        values = held[1] | held[2] | held[3]
        sent = time_within(self.weeks.resolve(values["week"], 10), held[1]["tow"])
        values |= {
            "prn": self.prn,
            "week": sent.nearest(values["t_oe"]).week,
            "fit_interval_s": lnav_fit_interval_s(
                parameters_of(self.prn), values["long_fit_interval"], values["iodc"]
            ),
        }
        return LnavEphemeris.from_fields(values)
