# SPDX-License-Identifier: GPL-3.0-or-later
"""The general builder, coders and parser, preset for GPS's messages."""

from gnss_icd.blocks.fec.decoders import StageDecoder
from gnss_icd.blocks.fec.encoders import StageEncoder
from gnss_icd.blocks.receive.parsers import message_parser
from gnss_icd.blocks.transmit.builders import Builder
from gnss_icd.navigation.time.weeks import DateHint


class lnav_builder(Builder):
    def __init__(self, with_parity: bool = True) -> None:
        """Builds LNAV subframes. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs of 300 bits one a byte, or of 240 with `with_parity` off.
        """
        super().__init__("lnav", with_parity)


class cnav_builder(Builder):
    def __init__(self, with_parity: bool = True) -> None:
        """Builds CNAV messages. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs of 300 bits one a byte, or of 276 with `with_parity` off.
        """
        super().__init__("cnav", with_parity)


class cnav2_builder(Builder):
    def __init__(self) -> None:
        """Builds CNAV-2 frames. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
        records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
        """
        super().__init__("cnav2", whole_frames=False)


class lnav_parity_encoder(StageEncoder):
    def __init__(self) -> None:
        """Adds the parity of LNAV words. In: 240 bits a subframe, one a byte. Out: 300 bits.

        The last two data bits of words 2 and 10 are replaced, so that those words end in zeros.
        """
        super().__init__("lnav", "parity")


class lnav_parity_decoder(StageDecoder):
    def __init__(self) -> None:
        """Checks and removes the parity of LNAV words.

        In: PDUs of 300 bits of either polarity. Out: PDUs of 240 bits. Their metadata have "valid",
        and as "failed_words" the most words in a row that failed.
        """
        super().__init__("lnav", "parity")


class lnav_parser(message_parser):
    def __init__(self, date: str | DateHint | None = None) -> None:
        """The message parser, for the 240 bits of the LNAV parity decoder.

        `date` is roughly when the signal was sent, which the 10-bit week needs.
        """
        super().__init__("lnav", date)


class cnav_parser(message_parser):
    def __init__(self) -> None:
        """The message parser, for the 276 bits of CNAV from the CRC decoder."""
        super().__init__("cnav")


class cnav2_parser(message_parser):
    def __init__(self) -> None:
        """The message parser, for the 874 bits and the "toi" of CNAV-2 from the LDPC decoder."""
        super().__init__("cnav2")
