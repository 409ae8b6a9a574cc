"""The preamble sync block."""

from collections.abc import Sequence

import numpy as np

from gnss_icd.blocks.runtime.frame_stages import FrameStage
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.decoding.frame_parsers import whole_number
from gnss_icd.reception.decoding.preamble_framer import PreambleSearch
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class preamble_sync(FrameStage):
    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        """Finds the frames in each satellite's decoded bits, by their preamble and their CRC.

        In, on `bits`: the Viterbi decoder's PDUs. Out: a PDU on `frames` for each frame, one bit a
        byte, in the polarity of the broadcast. In frame lock it also sends frames that fail.
        """
        super().__init__(takes="bits")
        self._signal = find_signal(signal)
        message = MESSAGES[self._signal.message]
        if message.preamble is None:
            raise InputError(f"{self._signal.name} has no frames for this block; use frame sync")
        self._preamble = message.preamble
        self._periods_per_bit = self._signal.periods_per_symbol * (1 + message.is_convolutional)
        self._searches: dict[tuple[int, int | None], tuple[PreambleSearch, int, int]] = {}
        """For each PRN and pairing, with the track and the period that would follow on."""

    def _convert(self, record: Record) -> Sequence[Record]:
        bits = as_bits(record.get("payload"))
        prn, track, period = record.get("prn"), record.get("track"), record.get("period")
        if not (isinstance(prn, int) and isinstance(track, int) and isinstance(period, int)):
            raise InputError('its metadata need whole numbers for "prn", "track" and "period"')
        times = np.atleast_1d(record.get("times", [record.get("t", 0.0)] * len(bits)))
        if times.shape != bits.shape or times.dtype.kind not in "fi":
            raise InputError(f'its "times" must be {len(bits)} numbers, one for each bit')
        key = prn, whole_number(record, "pairing")
        held = self._searches.get(key)
        search = held[0] if held and held[1:] == (track, period) else PreambleSearch(self._preamble)
        self._searches[key] = search, track, period + len(bits) * self._periods_per_bit
        return [
            {
                "type": "frame",
                "t": float(times[end]),
                "signal": self._signal.name,
                **satellite_keys(self._signal.system, prn),
                "track": track,
                "period": period + end * self._periods_per_bit,
                "payload": frame,
            }
            for end, frame in search.push(bits)
        ]
