# SPDX-License-Identifier: GPL-3.0-or-later
"""What a system or a signal of your own is described with. docs/extending.md has an example."""

from collections.abc import Collection

from gnss_icd._kernels import ChipTable
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.crc import append_crc, crc_holds
from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream
from gnss_icd.messages.description import MESSAGES, Message, hard_decisions
from gnss_icd.messages.facts import BroadcastWeek, GroupDelays
from gnss_icd.messages.framer import Preamble
from gnss_icd.messages.items import Angle, Flag, Raw, Signed, Unsigned
from gnss_icd.messages.layout import Fixed, Layout
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris as Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, Satellite, system_with_letter
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.signals.description import SIGNALS, Component, Signal, boc, bpsk
from gnss_icd.systems.description import System

__all__ = [
    "Angle",
    "Assembler",
    "BroadcastWeek",
    "ChipTable",
    "CodingStage",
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
    "memoryless",
    "register",
    "to_bits",
    "to_int",
]


def register(description: System | Signal) -> None:
    """Makes a system with its signals and messages known by name, or one more signal."""
    if isinstance(description, Signal):
        _check_names(description, SYSTEMS, MESSAGES)
        SIGNALS.add(description.name, description)
        return
    messages = [*MESSAGES, *(each.name for each in description.messages)]
    for signal in description.signals:
        _check_names(signal, [*SYSTEMS, description.name], messages)
    if owner := system_with_letter(description.letter):
        raise InputError(f"the letter {description.letter} is already that of {owner.title}")
    description.register()


def _check_names(signal: Signal, systems: Collection[str], messages: Collection[str]) -> None:
    if signal.system not in systems:
        raise InputError(f"{signal.name} is of the unknown system {signal.system!r}")
    if signal.message not in messages:
        raise InputError(f"{signal.name} carries the unknown message {signal.message!r}")
