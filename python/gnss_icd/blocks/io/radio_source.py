# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio source."""

import functools
import logging
import math

import pmt

from gnss_icd.blocks.radio_tags import (
    BEHIND,
    HOST_TIME,
    OVERFLOW,
    QUEUE,
    RX_TIME,
    QueueLevel,
    tag_rate,
)
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.formats.samples.sample_types import as_floats, find_sample_type
from gnss_icd.radio.presets import parse_device
from gnss_icd.radio.radio import Radio
from gnss_icd.signals.carriers import L1_HZ

_log = logging.getLogger(__name__)

_MODERATE_GAIN_DB = 30.0


class radio_source(Block):
    def __init__(
        self,
        device: str = "rtl=0",
        sample_rate: float = 2.4e6,
        center_hz: float = L1_HZ,
        gain_db: float | None = None,
        bias_tee: bool = False,
        sample_type: str = "cf32",
    ) -> None:
        """Receives through gr-osmosdr, with gains that suit GNSS.

        `device` is gr-osmosdr's arguments, such as "rtl=0", "hackrf" or "rtl_tcp=HOST:PORT". A
        `gain_db` of None is the preset's. `bias_tee` switches the radio's bias tee on.

        Out: samples tagged "rx_rate", and "gnss_queue" with the seconds that wait for a busy
        receiver and that can: up to 8. From half of that on they are tagged "gnss_behind", and
        beyond it they are lost and zeros take their place. A loss that the driver reports is tagged
        "gnss_overflow", and a USRP's "rx_time" tags are passed on. If the device falls silent the
        stream ends with an error. As `sample_type`, "ci16" loses nothing of these radios, and lets
        twice as much wait. "gnss_host_time" tells when a sample came, in seconds since 1970.

        In Python, what the device reports is in the attributes `sample_rate` and `center_hz`.
        """
        output = find_sample_type(sample_type)
        super().__init__(out_sig=[output.item])
        self._open = functools.partial(
            Radio, parse_device(device, bias_tee), sample_rate, center_hz, sample_type=output
        )
        self._radio, self._gain_db = self._open(gain_db), gain_db
        self._sent = self._overflows = 0
        self.sample_rate, self.center_hz = self._radio.sample_rate, self._radio.center_hz
        self._failure: OSError | None = None
        self._has_begun = self._is_ending = False
        self._left, self._kept_bytes, self._head = math.inf, 0, bytearray()
        self._buffer_output(2 * SAMPLES_PER_CALL)

    @staticmethod
    def preset_gain_db(device: str) -> float:
        """For a slider to start from. A radio without a preset gets a moderate gain."""
        return parse_device(device).preset.gain_db or _MODERATE_GAIN_DB

    def set_gain_db(self, gain_db: float | None) -> None:
        if gain_db is not None:
            self._gain_db = gain_db
            self._radio.set_gain_db(gain_db)

    def end(self) -> None:
        """Ends the stream, so that the blocks after it finish with all that they have been sent."""
        self._is_ending = True

    def _limit_and_keep(self, limit: int, kept: int) -> bytearray:
        """For the command: ends after `limit` samples unless that is 0, and keeps the first."""
        self._left, self._kept_bytes = limit or math.inf, 8 * kept
        return self._head

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not self._has_begun:
            self._has_begun = True
            if not self._radio.close.alive and not self._is_ending:
                self._radio, self._sent, self._overflows = self._open(self._gain_db), 0, 0
            if self._radio.close.alive:
                self._radio.start()
            tag_rate(self, self.sample_rate)
        if self._is_ending or (count := self._radio.read_into(outputs[0])) is None:
            self._failure = self._radio.failure
            return WORK_DONE
        count = int(min(count, self._left))
        self._left -= count
        self._is_ending |= not self._left
        if (room := self._kept_bytes - len(self._head)) > 0:
            self._head += as_floats(outputs[0][: min(count, room // 8)]).tobytes()
        if count:
            self._add_tags(count)
        return count

    def _add_tags(self, count: int) -> None:
        first = self.nitems_written(0)
        if queue_s := self._radio.queue_s:
            self.add_item_tag(0, first, QUEUE, (level := QueueLevel(*queue_s)).to_tag())
            if level.is_behind:
                self.add_item_tag(0, first, BEHIND, pmt.PMT_T)
        if (host_time_s := self._radio.host_time_s(self._sent)) is not None:
            self.add_item_tag(0, first, HOST_TIME, pmt.from_double(host_time_s))
        if (overflows := self._radio.log.overflows) > self._overflows:
            self.add_item_tag(0, first, OVERFLOW, pmt.from_long(overflows - self._overflows))
            self._overflows = overflows
        for sample, seconds, fraction in self._radio.take_times(self._sent + count):
            value = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
            self.add_item_tag(0, first + sample - self._sent, RX_TIME, value)
        self._sent += count

    def _close(self) -> None:
        self._radio.close()
        self._has_begun = False
        if self._radio.dropped:
            seconds = self._radio.dropped / self.sample_rate
            _log.warning("%.1f s of samples were lost, as the processor could not keep up", seconds)
        if self._failure:
            self._tell_failure(self._failure, stop=False)
