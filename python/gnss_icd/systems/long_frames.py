"""What the descriptions of the messages with 18 s frames have in common."""

from collections.abc import Callable
from typing import Any

import gnss_icd
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS
from gnss_icd.messages.description import Message
from gnss_icd.messages.long_frame import LongFrame, frame_parts
from gnss_icd.reception.decoding.long_framer import LongFramer


def long_frame_message(frame: LongFrame, parser: Callable[[], Any], **own: Any) -> Message:
    return Message(
        name=frame.name,
        length=FRAME_SYMBOLS,
        build=frame.build,
        parse=frame.parse,
        end_tow=frame.end_tow,
        parts=frame_parts,
        framer=LongFramer,
        long_frame=frame,
        stages=lambda signal, date: [
            gnss_icd.frame_sync(signal),
            gnss_icd.deinterleaver(),
            gnss_icd.bch_decoder(frame.name),
            gnss_icd.ldpc_decoder(frame.name),
            parser(),
        ],
        **own,
    )
