"""The acquisition block."""

import contextlib
import math
import time
from collections.abc import Sequence

import pmt
from gnuradio import gr

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, Block, Ports
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.ownership import top_block_of
from gnss_icd.blocks.runtime.pmts import Pmt, to_pmt
from gnss_icd.blocks.runtime.radio_tags import BEHIND, QUEUE, QueueLevel
from gnss_icd.blocks.runtime.wiring import Wiring
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM
from gnss_icd.reception.acquisition.rounds import SearchRounds
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.assistance import Assistance, Navigation
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

HANDOVER_TAG = pmt.intern("gnss_acquisition")

_EVENTS = pmt.intern("events")
_AIDING = pmt.intern("aiding")
_HANDOVERS = pmt.intern("handovers")
_WAIT_S = 0.002


class acquisition(Block):
    # It must stay within reach of tracking, which does pause.
    _works_while_saving = False

    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
        max_ppm: float = DEFAULT_MAX_PPM,
        nav: Navigation = None,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        sample_type: str = "cf32",
        live: bool = False,
        coherent_s: Setting = AUTO,
        sums: int | str | None = AUTO,
        bin_hz: Setting = AUTO,
        false_alarm_rate: Setting = AUTO,
    ) -> None:
        """Searches for satellites, at the start and from then on, and hands them over to tracking.

        In: samples of `sample_type`, and tracking's `events`, without which a lost satellite stays
        lost. On `aiding` it takes another signal's tracking `aiding` and parser `messages`; it then
        looks for each satellite only where that signal puts it, which is the one way to find a P
        code. On `handovers` it takes those of other systems' acquisition blocks. Their Dopplers
        bound the oscillator's error, which narrows its first search.

        Out: `handovers` for a tracking block that reads the same samples, and the records on
        `acquisitions`. Tracking may instead follow this block's output: the samples again, tagged
        "gnss_acquisition" where a satellite is handed over.

        It searches up to `max_doppler_hz` on either side. If that finds too few satellites, it
        widens the search to allow for `max_ppm`. Given orbits, and `position` and `start` roughly,
        it searches only what is in view. The orbits come from `nav`; the PVT sink's `state` can
        stand in for all three.

        `coherent_s` is the length of a correlation, and `sums` says how many are added in power.
        `bin_hz` is the widest that the Doppler bins may be. `false_alarm_rate` is for each search
        of one PRN. With "auto" or 0, quick and deep searches take turns, at a false-alarm rate of
        1e-5.

        With `live`, the samples go on while a search runs, and results depend on timing. The radio
        source's samples are always taken for live.
        """
        item = find_sample_type(sample_type).item
        super().__init__([item], [item], ["acquisitions", "handovers"], needs_outputs=False)
        found = find_signal(signal)
        self._aiding, self._events = Inbox(self.name()), Inbox(self.name())
        self._others = Inbox(self.name())
        """The hand-overs of other systems."""
        self._rounds = SearchRounds(
            found,
            Band.holding(found, sample_rate, center_hz),
            prns,
            max_doppler_hz,
            max_ppm,
            SearchSettings(coherent_s, sums, bin_hz, false_alarm_rate),
            Assistance(nav, state, position, start),
            (self._events, self._aiding, self._others),
        )
        self._rounds.live = QueueLevel(0, 0) if live else None
        self._tag_offset: int | None = None
        """From the count of samples to that of the output, if there is one."""
        self.message_port_register_in(_EVENTS)
        self.set_msg_handler(_EVENTS, self._on_event)
        self.message_port_register_in(_AIDING)
        self.set_msg_handler(_AIDING, self._on_aiding)
        self.message_port_register_in(_HANDOVERS)
        self.set_msg_handler(_HANDOVERS, self._on_handover)
        # GNU Radio would end this block with the one that aids it, while samples are still to come.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        # Tracking that follows this block's output trails by less than the rounds' FEEDBACK_LAG,
        # which is four such calls. Tracking that reads the same input is waited for.
        self._ask_for_large_calls(SAMPLES_PER_CALL, SAMPLES_PER_CALL)

    def start(self) -> bool:
        wiring = Wiring(top_block_of(self))
        if wiring.is_fed(self.alias(), "aiding"):
            self._rounds.become_aided()
        self._rounds.awaits_others = not wiring.is_in_a_loop(self.alias(), "handovers")
        # The buffers have their size by now. Without an output, the multiple would apply to the
        # input, and its last samples would never come.
        self.set_output_multiple(SAMPLES_PER_CALL if wiring.has_output(self.alias()) else 1)
        return super().start()

    def stop(self) -> bool:
        self._aiding.open_links.clear()
        self._events.open_links.clear()
        self._others.open_links.clear()
        self.set_output_multiple(SAMPLES_PER_CALL)
        return super().stop()

    def _close(self) -> None:
        self._rounds.cancel()

    def _accept_link(self, port: Pmt) -> int | None:
        if pmt.eq(port, _HANDOVERS):
            return self._others.accept_link()
        if not pmt.eq(port, _AIDING):
            return self._events.accept_link() if self._is_heard("handovers") else None
        self._rounds.become_aided()
        return self._aiding.accept_link()

    def _on_system(self, message: Pmt) -> None:
        pass

    def _on_aiding(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if self._rounds.is_aided and (record := self._aiding.put(message)):
                self._note_arrival("aiding", record)

    def _on_event(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if event := self._events.put(message):
                self._note_arrival("events", event)
            self._rounds.read_events()

    def _on_handover(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._others.put(message):
                self._note_arrival("handovers", record)
            if self._rounds.has_searched:
                self._others.take_before(math.inf)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        rounds = self._rounds
        samples = inputs[0][: len(outputs[0])] if outputs else inputs[0]
        self._tag_offset = self.nitems_written(0) - rounds.sample if outputs else None
        tags = self._tags(len(samples))
        for tag in tags:
            rounds.is_behind |= pmt.eq(tag.key, BEHIND)
            if pmt.eq(tag.key, QUEUE):
                rounds.live = QueueLevel.from_tag(tag.value)
        count = rounds.process(samples, self._outlet, self._take_events, self._announce_progress)
        self._announce_progress()
        if not count:
            return self._await_news()
        if self._tag_offset is not None:
            outputs[0][:count] = samples[:count]
            for tag in (each for each in tags if each.offset < rounds.sample):
                self.add_item_tag(0, self._tag_offset + tag.offset, tag.key, tag.value, tag.srcid)
        self.consume(0, count)
        return count

    def _announce_progress(self) -> None:
        self._announce_to("handovers", self._rounds.next_handover_t)
        self._announce_now_and_then(self._rounds.next_acquisition_t)

    def _take_events(self, until_t: float) -> None:
        """Reads tracking's events, and waits for any that are still in a user's block."""
        bridges = [each for each, port in list(self._bridges_in.items()) if port == "events"]
        while True:
            is_complete = not any(each.holds_until(until_t) for each in bridges)
            while self.nmsgs(_EVENTS):
                self._on_event(self.delete_head_nowait(_EVENTS))
            if is_complete or self._state.is_saving:
                return
            time.sleep(_WAIT_S)

    def _publish(self, port: str, record: Record) -> None:
        super()._publish(port, record)
        if port == "handovers" and self._tag_offset is not None:
            value = to_pmt({key: each for key, each in record.items() if key != "sample"})
            self.add_item_tag(0, self._tag_offset + record["sample"], HANDOVER_TAG, value)
