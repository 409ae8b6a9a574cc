"""The blocks that build GPS's messages from dictionaries of fields."""

from gnss_icd.blocks.transmit.builders import Builder
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.gps.lnav import layout as lnav


class lnav_builder(Builder):
    def __init__(self, with_parity: bool = True) -> None:
        """Builds LNAV subframes. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs of 300 bits one a byte, or of 240 with `with_parity` off.
        """
        super().__init__(lnav.build if with_parity else lnav.build_data)


class cnav_builder(Builder):
    def __init__(self, with_parity: bool = True) -> None:
        """Builds CNAV messages. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs of 300 bits one a byte, or of 276 with `with_parity` off.
        """
        super().__init__(cnav.build if with_parity else cnav.build_data)


class cnav2_builder(Builder):
    def __init__(self) -> None:
        """Builds CNAV-2 frames. Fields that do not fit are reported, and nothing is sent for them.

        In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
        records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
        """
        super().__init__(cnav2.FRAME.build_data)
