# SPDX-License-Identifier: GPL-3.0-or-later
"""One stage of a message's channel code. A message lists its stages in the order of sending."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.records import Pdu

Decode = Callable[[Soft, Pdu], Pdu]
"""From a frame's symbols and metadata to the keys that change, among them the `payload`.

A payload is bits, or else soft symbols among which a zero is a bit that is not known.
"""


@dataclass(frozen=True, eq=False)
class CodingStage:
    name: str
    plain: int
    coded: int
    """The lengths of a frame before and after it."""
    encode: Callable[[Bits], Bits]
    new_decode: Callable[[], Decode]
    """Each receiver makes its own, since a decoder may draw on earlier frames."""
    decoded_lengths: Sequence[int] = ()
    """What the decoder takes, if not `coded` symbols."""
    is_check: bool = False
    """Whether it is a parity or a CRC, whose failure voids the whole frame."""
    parts: Mapping[str, LdpcCode] = field(default_factory=dict)
    """The binary LDPC codes within it, by the name of their subframe."""

    def decoder(self) -> Callable[[Pdu], Pdu]:
        decode, lengths = self.new_decode(), self.decoded_lengths or [self.coded]
        return lambda pdu: pdu | decode(as_soft(pdu.get("payload"), *lengths), pdu)


def memoryless(decode: Callable[[Soft], Pdu]) -> Callable[[], Decode]:
    return lambda: lambda symbols, pdu: decode(symbols)


def encode_all(stages: Iterable[CodingStage], bits: Bits) -> Bits:
    for stage in stages:
        bits = stage.encode(bits)
    return bits


def decode_all(stages: Iterable[CodingStage], symbols: Soft) -> Pdu:
    """A frame by itself, through stages that are in the order of decoding."""
    pdu: Pdu = {"payload": symbols}
    for stage in stages:
        pdu = stage.decoder()(pdu)
    return pdu
