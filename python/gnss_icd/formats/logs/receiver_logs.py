# SPDX-License-Identifier: GPL-3.0-or-later
"""The binary logs of other receivers, told apart by their first bytes."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.formats.logs import sbf, ubx
from gnss_icd.formats.logs.frame_log import LoggedFrame
from gnss_icd.formats.logs.ubx_framing import is_ubx
from gnss_icd.formats.observations import ObservationEpoch
from gnss_icd.signals.description import Signal

_Prns = Mapping[Signal, Sequence[int]]


class ReceiverLog(NamedTuple):
    frames: Callable[[io.BufferedReader, str], Iterator[tuple[str, LoggedFrame]]]
    epochs: Callable[[io.BufferedReader, str, _Prns], Iterator[ObservationEpoch]]
    frame_messages: str
    measurement_messages: str
    """What the receiver must be set to log, for each."""

    def observations(
        self, file: io.BufferedReader, name: str, prns: _Prns
    ) -> Iterator[ObservationEpoch]:
        """The epochs that hold any. Raises if there is none."""
        cause = f"measurements; the receiver must log {self.measurement_messages}"
        is_empty = True
        for epoch in self.epochs(file, name, prns):
            cause = f"pseudoranges of {', '.join(each.name for each in prns)}" if is_empty else ""
            if epoch.observations:
                is_empty = False
                yield epoch
        if is_empty:
            raise InputError(f"{name} has no {cause}")


_SBF = ReceiverLog(sbf.read_sbf_frames, sbf.read_sbf_observations, "RawNavBits", "MeasEpoch")
_UBX = ReceiverLog(
    ubx.read_ubx_frames, ubx.read_ubx_observations, "UBX-RXM-SFRBX", "UBX-RXM-RAWX or RAW"
)


def receiver_log(file: io.BufferedReader) -> ReceiverLog | None:
    return _SBF if sbf.is_sbf(file) else _UBX if is_ubx(file) else None
