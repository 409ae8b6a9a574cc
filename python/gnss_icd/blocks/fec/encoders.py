# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoders. They use stream ports, because message ports have no back-pressure."""

from collections.abc import Callable

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import as_bits
from gnss_icd.fec.bulk_encoder import BulkEncoder
from gnss_icd.fec.crc import CRC_BITS, LONGEST_CHECKED_BITS, append_crc
from gnss_icd.messages.catalog import find_coding, find_ldpc_code


class FrameEncoder(Block):
    """Turns each `taken` bits into `given`, from the first bit of the stream on."""

    def __init__(self, encode: Callable[[Bits], Bits], taken: int, given: int) -> None:
        super().__init__([np.uint8], [np.uint8])
        self._encoder, self._taken, self._given = BulkEncoder(encode, taken), taken, given
        self.set_output_multiple(given)
        self.set_relative_rate(given, taken)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def _needs(self) -> int:
        return self._taken

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        frames = min(len(inputs[0]) // self._taken, len(outputs[0]) // self._given)
        plain = as_bits(inputs[0][: frames * self._taken]).reshape(frames, self._taken)
        self._encoder.encode(plain, outputs[0][: frames * self._given].reshape(frames, self._given))
        self.consume(0, frames * self._taken)
        return frames * self._given


class StageEncoder(FrameEncoder):
    def __init__(self, message: str, name: str) -> None:
        stage = find_coding(message, name)
        super().__init__(stage.encode, stage.plain, stage.coded)


class crc24q_encoder(FrameEncoder):
    def __init__(self, length: int = 276) -> None:
        """Appends a CRC-24Q to each message, whose size is `length`.

        In and out: bits, one a byte.
        """
        if not isinstance(length, int) or not 1 <= length <= LONGEST_CHECKED_BITS:
            raise InputError(f"the length must be 1 to {LONGEST_CHECKED_BITS} bits, not {length!r}")
        super().__init__(append_crc, length, length + CRC_BITS)


class bch_encoder(StageEncoder):
    def __init__(self, message: str = "cnav2") -> None:
        """Encodes the TOI of "cnav2" or "navic-l1" frames.

        In: 883 bits a frame, one a byte. Out: 926, in which 52 symbols stand for the first 9 bits.
        Of "bcnav1" it encodes the PRN and SOH, and takes the LDPC encoder's 1742 bits to 1800.
        Of "d1" and "d2" it takes 224 bits to 300, as `message_source` has done already.
        """
        super().__init__(message, "bch")


class ldpc_encoder(FrameEncoder):
    def __init__(self, message: str = "cnav2", part: str = "frame") -> None:
        """Encodes subframes 2 and 3 of "cnav2" or "navic-l1". In and out: one bit a byte.

        As `part`, "frame" takes the BCH encoder's 926 bits to 1800, "subframe2" takes 600 to 1200,
        and "subframe3" takes 274 to 548.

        Over GF(64) it takes a frame of "bcnav1" from 878 bits to 1742, for the BCH encoder, and one
        of "bcnav2" from 288 to 600 or of "bcnav3" from 498 to 1000, with its preamble.
        """
        if part == "frame":
            stage = find_coding(message, "ldpc")
            super().__init__(stage.encode, stage.plain, stage.coded)
        else:
            code = find_ldpc_code(message, part)
            super().__init__(code.encode, code.data_bits, code.length)


class page_encoder(StageEncoder):
    def __init__(self, message: str = "inav") -> None:
        """The rate 1/2, K = 7 code of each page of a `message`. Galileo's inverts G2.

        In: the bits of whole pages with their tails, one a byte. Out: two symbols for each, G1
        first.
        """
        super().__init__(message, "page")


class interleaver(StageEncoder):
    def __init__(self, message: str = "cnav2") -> None:
        """Interleaves each frame of a `message`. In and out: symbols, one a byte.

        An 18 s frame has 1800 symbols: the 52 of subframe 1 pass, and the rest fill 38 rows of 46.
        In "bcnav1" 72 pass, and the rest fill 36 rows of 48. A page from the page encoder fills 8
        rows, and gets its sync pattern in front. In "d1" and "d2" two codewords share each word.
        """
        super().__init__(message, "interleaver")


class convolutional_encoder(Block):
    def __init__(self) -> None:
        """The rate 1/2, K = 7 code of L5, from a state of zeros.

        In: bits, one a byte. Out: two symbols for each, G1 first.
        """
        super().__init__([np.uint8], [np.uint8])
        self._before = np.zeros(convolutional.MEMORY_BITS, np.uint8)
        self.set_output_multiple(2)
        self.set_relative_rate(2, 1)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        bits = as_bits(inputs[0][: len(outputs[0]) // 2])
        outputs[0][: 2 * len(bits)] = convolutional.encode(bits, self._before)
        self._before = np.append(self._before, bits)[-convolutional.MEMORY_BITS :]
        self.consume(0, len(bits))
        return 2 * len(bits)
