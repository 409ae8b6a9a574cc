# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole description of a system, and the layers with which its parts are registered."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from gnss_icd.formats.logs.sbf_signals import SBF_SIGNALS, SbfSignals
from gnss_icd.formats.logs.ubx_signals import UBX_SIGNALS, UbxSignals
from gnss_icd.formats.rinex.nav_records import RINEX_RECORDS, RinexRecord
from gnss_icd.formats.rtcm.messages import RTCM_NUMBERS, RtcmNumbers
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.navigation.orbits.ephemeris import EPHEMERIS_KINDS, Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants
from gnss_icd.reception.pvt.corrections import CORRECTORS, Corrector
from gnss_icd.signals.description import SIGNALS, Signal
from gnss_icd.simulation.orbits.orbit_sources import CONSTELLATIONS, ConstellationSource


@dataclass(frozen=True, kw_only=True, eq=False)
class System(SystemConstants):
    constellation: ConstellationSource
    """The orbits to simulate, given the user's navigation file and date, if any."""
    signals: Sequence[Signal] = ()
    messages: Sequence[Message] = ()
    correctors: Sequence[Callable[[], Corrector]] = ()
    """The correctors for what its messages broadcast, in the order in which they apply."""
    rinex: Mapping[type[Ephemeris], RinexRecord] = field(default_factory=dict)
    """It may also list data sets that are read from RINEX but not received."""
    rtcm: RtcmNumbers | None = None
    ubx: UbxSignals | None = None
    sbf: SbfSignals | None = None

    def register(self) -> None:
        SYSTEMS.add(self.name, self)
        CONSTELLATIONS.add(self.name, self.constellation)
        CORRECTORS.add(self.name, self.correctors)
        for message in self.messages:
            MESSAGES.add(message.name, message)
            if message.ephemeris:
                EPHEMERIS_KINDS.add(message.name, message.ephemeris)
        for signal in self.signals:
            SIGNALS.add(signal.name, signal)
        for kind, record in self.rinex.items():
            RINEX_RECORDS.add(kind.message, record)
            if kind.message not in EPHEMERIS_KINDS:
                EPHEMERIS_KINDS.add(kind.message, kind)
        if self.rtcm:
            RTCM_NUMBERS.add(self.name, self.rtcm)
        if self.ubx:
            UBX_SIGNALS.add(self.name, self.ubx)
        if self.sbf:
            SBF_SIGNALS.add(self.name, self.sbf)
