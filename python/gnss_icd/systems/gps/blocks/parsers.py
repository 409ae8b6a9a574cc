"""The blocks that read the fields of GPS's messages."""

from gnss_icd.blocks.receive.parsers import Parser
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_parsers import LongFrameParser, ShortFrameParser
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_DATA_BITS


class lnav_parser(Parser):
    def __init__(self, date: str | DateHint | None = None) -> None:
        """Checks the parity of LNAV subframes and reads their fields.

        In, on `frames`: PDUs with a "prn" and 300 bits one a byte, or the parity decoder's 240.
        Out, on `messages`: a message record for each, and an ephemeris record for each new data
        set. `date` is roughly when the signal was sent, which the 10-bit week needs.
        """
        super().__init__(ShortFrameParser("lnav", SUBFRAME_DATA_BITS, lnav.parse_data, date))


class cnav_parser(Parser):
    def __init__(self) -> None:
        """Checks the CRC of CNAV messages and reads their fields.

        In, on `frames`: PDUs with a "prn" and 300 bits one a byte, or the CRC decoder's 276. Out,
        on `messages`: a message record for each, and an ephemeris record for each new data set.
        """
        super().__init__(ShortFrameParser("cnav", cnav.DATA_BITS, cnav.parse_data))


class cnav2_parser(Parser):
    def __init__(self) -> None:
        """Checks the CRCs of CNAV-2 frames and reads their fields.

        In, on `frames`: PDUs with a "prn", and the LDPC decoder's 874 bits and "toi" or the
        builder's 883. Out, on `messages`: a message record for each, and an ephemeris record for
        each new set.
        """
        super().__init__(LongFrameParser(cnav2.FRAME))
