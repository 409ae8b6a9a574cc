# SPDX-License-Identifier: GPL-3.0-or-later
"""Pages that are convolutionally coded by themselves, interleaved, and sent after a sync pattern.

Galileo OS SIS ICD, 4.1.4, and IRNSS SPS ICD, 5.2 to 5.5.
"""

import numpy as np

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.records import Pdu

TAIL_BITS = convolutional.MEMORY_BITS
_ROWS = 8


def page_stages(
    sync: Bits, bits: int, parts: int = 1, inverts_g2: bool = False
) -> tuple[CodingStage, CodingStage]:
    """Each part of a page has its own sync pattern, tail of zeros and interleaving."""

    def convolve(page: Bits) -> Bits:
        symbols = convolutional.encode(page)
        symbols[1::2] ^= inverts_g2
        return symbols

    def viterbi(symbols: Soft) -> Pdu:
        rows = symbols.reshape(parts, -1).copy()
        rows[:, 1::2] *= -1 if inverts_g2 else 1
        return {"payload": np.concatenate([*map(_decode_terminated, rows)])}

    def interleave(symbols: Bits) -> Bits:
        """Each part is written by columns, read by rows, and given its sync pattern."""
        rows = symbols.reshape(parts, -1, _ROWS).swapaxes(1, 2).reshape(parts, -1)
        return np.hstack((np.tile(sync, (parts, 1)), rows)).ravel()

    def deinterleave(symbols: Soft) -> Pdu:
        rows = symbols.reshape(parts, -1)[:, len(sync) :]
        return {"payload": rows.reshape(parts, _ROWS, -1).swapaxes(1, 2).ravel()}

    on_air = 2 * bits + parts * len(sync)
    return (
        CodingStage("page", bits, 2 * bits, convolve, memoryless(viterbi)),
        CodingStage("interleaver", 2 * bits, on_air, interleave, memoryless(deinterleave)),
    )


def _decode_terminated(symbols: Soft) -> Bits:
    # Sure zeros before and after the symbols tell the decoder that the register is empty there.
    zeros = np.full(2 * TAIL_BITS, 4 * np.abs(symbols).max(), np.float32)
    decoder = Viterbi(convolutional.DELAY_BITS)
    bits = decoder.push(np.concatenate((zeros, symbols, zeros)))
    return np.append(bits, decoder.pending())[TAIL_BITS:-TAIL_BITS]
