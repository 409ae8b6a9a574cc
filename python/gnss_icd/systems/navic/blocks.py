# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC's own blocks."""

from gnss_icd.blocks.receive.parsers import message_parser
from gnss_icd.blocks.transmit.builders import Builder
from gnss_icd.blocks.transmit.message_sources import (
    message_source,
)
from gnss_icd.blocks.transmit.modulators import SignalModulator
from gnss_icd.simulation.synthesis.modulation import all_components
from gnss_icd.systems.navic.l1 import NAVIC_L1


class navic_source(message_source):
    def __init__(self, prn: int = 1, start: str | None = None) -> None:
        """The L1 frames of one satellite of the built-in NavIC, from the one that holds `start` on.

        Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder.
        """
        super().__init__("navic-l1", prn, start)


class navic_builder(Builder):
    def __init__(self) -> None:
        """Builds NavIC L1 frames. Fields that do not fit are reported, and give no frame.

        In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
        records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
        """
        super().__init__("navic-l1", whole_frames=False)


class sboc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """NavIC L1: the pilot in phase and the data in quadrature, with a constant envelope.

        In: data chips, symbols at 100 a second, pilot chips and the overlay. Out: complex baseband
        of unit power before the band limit.
        """
        super().__init__(NAVIC_L1, all_components(NAVIC_L1), sample_rate, band_limited)


class navic_parser(message_parser):
    def __init__(self) -> None:
        """The message parser, for the 874 bits and the "toi" of NavIC L1 from the LDPC decoder."""
        super().__init__("navic-l1")
