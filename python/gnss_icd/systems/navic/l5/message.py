# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of NavIC's L5 message."""

from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.reception.decoding.page_framer import PageFramer
from gnss_icd.systems.navic.l5 import layout as l5
from gnss_icd.systems.navic.l5.broadcast import NavicL5Broadcast
from gnss_icd.systems.navic.l5.ephemeris import NavicL5Assembler, NavicL5Ephemeris
from gnss_icd.systems.navic.l5.facts import l5_facts

L5_MESSAGE = Message(
    name="navic-l5",
    length=l5.BITS,
    build=l5.build,
    parse=hard_decisions(l5.parse),
    ephemeris=NavicL5Ephemeris,
    assembler=NavicL5Assembler,
    broadcast=lambda constellation, prn, signal: NavicL5Broadcast(constellation, prn).bits,
    framer=lambda: PageFramer(l5.SYNC, l5.CODINGS, l5.passes),
    codings=l5.CODINGS,
    end_tow=l5.end_tow,
    week_bits=10,
    facts=l5_facts,
    layouts=l5.titled_layouts,
)
