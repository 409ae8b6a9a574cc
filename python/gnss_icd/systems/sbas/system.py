# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of SBAS, of its signal and of its message."""

from fractions import Fraction

from gnss_icd.formats.logs.sbf_signals import SbfSignals
from gnss_icd.formats.logs.ubx_signals import UbxSignals, whole_words
from gnss_icd.messages.description import Message, hard_decisions
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Component, Signal, bpsk
from gnss_icd.systems.description import System
from gnss_icd.systems.gps.signals.ca import GPS_L1CA, ca_code
from gnss_icd.systems.sbas import layout
from gnss_icd.systems.sbas.broadcast import SbasBroadcast
from gnss_icd.systems.sbas.constellation import BuiltInSbas, GeoOrbit
from gnss_icd.systems.sbas.corrections import SbasCorrections

_PRNS = range(120, 159)


_SIGNAL = Signal(
    name="sbas-l1",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=2,
    data=Component(code=ca_code, modulation=bpsk(1)),
    system="sbas",
    message="sbas",
    prns=_PRNS,
    default_prns=_PRNS,
    neighbour_prns=GPS_L1CA.default_prns,
    rinex_codes=("1C",),
    # A longer search would find the cross-correlation of an ordinary sky.
    search_s=(0.02, 0.04),
    is_for_ranging=False,
)

_MESSAGE = Message(
    name="sbas",
    length=layout.BITS,
    build=layout.build,
    parse=hard_decisions(layout.parse),
    ephemeris=GeoOrbit,
    broadcast=lambda constellation, prn, signal: SbasBroadcast(constellation, prn).bits,
    preamble=layout.PREAMBLE,
    layouts=layout.titled_layouts,
)

SYSTEM = System(
    name="sbas",
    title="SBAS",
    letter="S",
    prns=_PRNS,
    first_number=20,
    constellation=lambda file, date: BuiltInSbas(),
    signals=(_SIGNAL,),
    messages=(_MESSAGE,),
    augments="gps",
    ubx=UbxSignals(1, {}, {0: whole_words(_MESSAGE.name, _MESSAGE.length)}),
    sbf=SbfSignals(
        {range(120, 141): 120, range(198, 216): 141},
        {},
        {4020: whole_words(_MESSAGE.name, _MESSAGE.length)},
    ),
    correctors=(SbasCorrections,),
    fastest_range_rate_mps=100.0,
)
