"""The blocks that build messages from dictionaries of fields."""

from collections.abc import Callable, Sequence

from gnss_icd.blocks.frame_stages import PduStage
from gnss_icd.datatypes import Bits, Record
from gnss_icd.messages import cnav, cnav2, lnav, navic


class _Builder(PduStage):
    def __init__(self, build: Callable[[Record], Bits]) -> None:
        super().__init__(takes="fields")
        self._build = build

    def _convert(self, record: Record) -> Sequence[Record]:
        fields = record.get("fields", record)
        payload = self._build(fields)
        source = record if "fields" in record else fields.get("subframe3", fields)
        origin = {key: source[key] for key in ("t", "signal", "prn") if key in source}
        return [{"type": "frame", **origin, "payload": payload}]


class lnav_builder(_Builder):
    """Builds LNAV subframes. Fields that do not fit are reported, and nothing is sent for them.

    In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`: PDUs
    of 300 bits one a byte, or of 240 unless `with_parity`.
    """

    def __init__(self, with_parity: bool = True) -> None:
        super().__init__(lnav.build if with_parity else lnav.build_data)


class cnav_builder(_Builder):
    """Builds CNAV messages. Fields that do not fit are reported, and nothing is sent for them.

    In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`: PDUs
    of 300 bits one a byte, or of 276 unless `with_parity`.
    """

    def __init__(self, with_parity: bool = True) -> None:
        super().__init__(cnav.build if with_parity else cnav.build_data)


class cnav2_builder(_Builder):
    """Builds CNAV-2 frames. Fields that do not fit are reported, and nothing is sent for them.

    In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
    records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
    """

    def __init__(self) -> None:
        super().__init__(cnav2.FRAME.build_data)


class navic_builder(_Builder):
    """Builds NavIC L1 frames. Fields that do not fit are reported, and nothing is sent for them.

    In, on `fields`: dictionaries of "toi", "subframe2" and "subframe3", or a parser's message
    records. Out, on `frames`: PDUs of 883 bits one a byte, with both CRCs, for the BCH encoder.
    """

    def __init__(self) -> None:
        super().__init__(navic.FRAME.build_data)
