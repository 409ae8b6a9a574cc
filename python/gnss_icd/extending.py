"""What a system or a signal of your own is described with. docs/extending.md has an example."""

from gnss_icd._kernels import ChipTable
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import append_crc, crc_holds
from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.messages.facts import BroadcastWeek, GroupDelays
from gnss_icd.messages.framer import Preamble
from gnss_icd.messages.items import Angle, Flag, Raw, Signed, Unsigned
from gnss_icd.messages.layout import Fixed, Layout
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite, System, system_with_letter
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.registry import MESSAGES, SIGNALS, SYSTEMS, add_system
from gnss_icd.signals.description import Component, Signal, boc, bpsk
from gnss_icd.simulation.orbits.constellation import Constellation
from gnss_icd.simulation.synthesis.broadcast import UnitStream

__all__ = [
    "Angle",
    "Assembler",
    "BroadcastWeek",
    "ChipTable",
    "Component",
    "Constellation",
    "Ephemeris",
    "Fixed",
    "Flag",
    "GpsTime",
    "GroupDelays",
    "Klobuchar",
    "Layout",
    "Message",
    "Preamble",
    "Raw",
    "Satellite",
    "Signal",
    "Signed",
    "System",
    "UnitStream",
    "Unsigned",
    "UtcParameters",
    "append_crc",
    "boc",
    "bpsk",
    "crc_holds",
    "hard_decisions",
    "register",
    "to_bits",
    "to_int",
]

_ = (
    Almanac,
    Angle,
    Assembler,
    BroadcastWeek,
    Component,
    Constellation,
    Ephemeris,
    Fixed,
    Flag,
    GpsTime,
    GroupDelays,
    Klobuchar,
    Layout,
    Message,
    Preamble,
    Raw,
    Satellite,
    Signal,
    Signed,
    System,
    UnitStream,
    Unsigned,
    UtcParameters,
    boc,
    bpsk,
    hard_decisions,
    append_crc,
    crc_holds,
    to_bits,
    to_int,
)


def register(description: System | Signal) -> None:
    """Makes a system with its signals and messages known by name, or one more signal."""
    is_system = isinstance(description, System)
    signals = description.signals if isinstance(description, System) else [description]
    messages = {*MESSAGES, *(each.name for each in getattr(description, "messages", ()))}
    for signal in signals:
        if signal.system not in SYSTEMS and not (is_system and signal.system == description.name):
            raise InputError(f"{signal.name} is of the unknown system {signal.system!r}")
        if signal.message not in messages:
            raise InputError(f"{signal.name} carries the unknown message {signal.message!r}")
    if isinstance(description, Signal):
        SIGNALS.add(description)
    elif owner := system_with_letter(description.letter):
        raise InputError(f"the letter {description.letter} is already that of {owner.title}")
    else:
        add_system(description)
