# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellation source."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pmt

from gnss_icd.blocks.radio_tags import FILES_ONLY
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.blocks.runtime.host import Edge
from gnss_icd.blocks.runtime.pmts import Pmt, from_message
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.records import RecordWriter
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.options import takes
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.scenario_file import ScenarioSource, load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.scenario.steering import LOOK_AHEAD_S
from gnss_icd.simulation.simulator import Simulator

_ANTENNA = pmt.intern("antenna")
# A front end works in chunks, which at the lowest rate are nearly this long.
_RENDERED_AHEAD_S = 0.05
_WAIT_S = 0.001


class constellation_source(Block):
    @takes(Setup)
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        real: bool = False,
        scenario: ScenarioSource = None,
        truth: Pathname | None = None,
        sample_type: str = "cf32",
        lockstep: bool = False,
        **options: Any,
    ) -> None:
        """What an antenna, at rest or on the move, receives from every satellite in view.

        Out: samples of `sample_type`, well within full scale, for `duration_s` or, if that is 0,
        for ever or to the trajectory's end. A `cn0_dbhz` of None gives no noise. Set `real` if only
        the real part will be kept. Sources that differ only in their signals and sampling are
        coherent bands of one scenario.

        In, on `antenna`: dictionaries that steer the antenna while it runs. Each has "lat_deg",
        "lon_deg" and "height_m", or "ecef_m"; and may have "velocity_enu_mps" or
        "velocity_ecef_mps", and "t", the seconds into the output at which it holds. With
        `lockstep`, the samples wait for a "t" that is 1.05 s ahead of them, so that a run repeats.

        `scenario` adds fades, echoes, faults, an oscillator's noise, a front end and the like. Its
        settings replace these parameters, except the signals and the sampling. The radio sink
        refuses one with interference. `truth` gets the true state and ranges.

        In Python, `scenario` may also be a dictionary.
        """
        super().__init__(out_sig=[find_sample_type(sample_type).item])
        chosen = find_signals(signals, [tuned_band(sample_rate, center_hz, real)])
        band = Band.holding(chosen, sample_rate, center_hz, real)
        setup = Setup(**options).overlaid(load_scenario(scenario))
        self._interferes = bool(setup.effects.interference)
        self._simulator = Simulator(chosen, band, setup, bool(truth))
        self._truth = RecordWriter(truth, "json") if truth else None
        self._waits = lockstep
        self._listen("antenna", self._on_antenna)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _link_up(self, edges: Sequence[Edge], blocks: Sequence[Any]) -> None:
        self._simulator.steering.is_expected |= any(each.target == self.alias() for each in edges)

    def prns_at_start(self, system: str = "gps") -> list[int]:
        """The satellites of a system, by its name, that are in view at the first sample."""
        return [prn for own, prn in self._simulator.satellites_at_start if own == system]

    def start_time(self) -> str:
        """The time of the first sample, in UTC."""
        return self._simulator.start_time

    def set_cn0_dbhz(self, cn0_dbhz: float | None) -> None:
        """Within the next 4 s of output. The noise stays as it is."""
        if cn0_dbhz is not None:
            self._simulator.sky.cn0_dbhz = cn0_dbhz

    def _progress(self) -> tuple[Callable[[], float], float]:
        """For the command: the seconds that have been sent, and all that will be."""
        own, rate = self._simulator, self._simulator.band.sample_rate
        return lambda: own.sent / rate, own.length / rate

    def _on_antenna(self, message: Pmt) -> None:
        with self._guard():
            try:
                if (record := from_message(message)) is None:
                    raise InputError("it is not a dictionary")
                if self._waits and "t" not in record:
                    raise InputError('in lockstep it needs a "t"')
                self._simulator.steering.command(record)
            except InputError as error:
                self._drop(str(error))

    def _on_source_ended(self) -> None:
        self._read_commands()
        self._waits = False

    def _read_commands(self) -> None:
        for _ in range(self.nmsgs(_ANTENNA)):
            self._on_antenna(self.delete_head_nowait(_ANTENNA))

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        self._read_commands()
        own, out = self._simulator, outputs[0]
        if self._waits and own.sent < own.length:
            known_s = own.steering.latest_t - LOOK_AHEAD_S - _RENDERED_AHEAD_S
            out = out[: int(max(known_s * own.band.sample_rate - own.sent, 0))]
            if not len(out):
                time.sleep(_WAIT_S)
                return 0
        if self._interferes:
            self.add_item_tag(0, self.nitems_written(0), FILES_ONLY, pmt.PMT_T)
        count = own.render(out)
        if self._truth and (due := own.take_truth()):
            self._truth.add(due)
        return count or WORK_DONE

    def _close(self) -> None:
        if self._truth:
            self._truth.close()
