"""NavIC's own blocks."""

from gnss_icd.blocks.receive.parsers import Parser
from gnss_icd.blocks.transmit.builders import Builder
from gnss_icd.blocks.transmit.message_sources import MessageSource, constellation_and_start
from gnss_icd.blocks.transmit.modulators import SignalModulator, all_components
from gnss_icd.messages.long_frame import FRAME_S
from gnss_icd.reception.decoding.frame_parsers import LongFrameParser
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic.broadcast import NavicBroadcast
from gnss_icd.systems.navic.l1 import NAVIC_L1


class navic_source(MessageSource):
    def __init__(self, prn: int = 1, start: str | None = None) -> None:
        """The L1 frames of one satellite of the built-in NavIC, from the one that holds `start` on.

        Out: 883 bits a frame, one a byte, with both CRCs, for the BCH encoder.
        """
        constellation, seconds = constellation_and_start(prn, start, None, "navic")
        super().__init__(NavicBroadcast(constellation, prn).bits, seconds // FRAME_S)


class navic_builder(Builder):
    def __init__(self) -> None:
        """Builds NavIC L1 frames. Fields that do not fit are reported, and give no frame.

        In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
        records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
        """
        super().__init__(navic.FRAME.build_data)


class sboc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """NavIC L1: the pilot in phase and the data in quadrature, with a constant envelope.

        In: data chips, symbols at 100 a second, pilot chips and the overlay. Out: complex baseband
        of unit power before the band limit.
        """
        super().__init__(NAVIC_L1, all_components(NAVIC_L1), sample_rate, band_limited)


class navic_parser(Parser):
    def __init__(self) -> None:
        """Checks the CRCs of NavIC L1 frames and reads their fields.

        In, on `frames`: PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the
        builder's 883. Out, on `messages`: a message record for each, and an ephemeris record for
        each new set.
        """
        super().__init__(LongFrameParser(navic.FRAME))
