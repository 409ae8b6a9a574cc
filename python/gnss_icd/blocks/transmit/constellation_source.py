"""The constellation source."""

import logging
import time
from collections.abc import Callable, Iterable, Sequence

import pmt

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, WORK_DONE, Block, Ports
from gnss_icd.blocks.runtime.ownership import top_block_of
from gnss_icd.blocks.runtime.pmts import Pmt, from_message
from gnss_icd.blocks.runtime.radio_tags import FILES_ONLY
from gnss_icd.blocks.runtime.wiring import Wiring
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.records import RecordWriter
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, DEFAULT_POSITION
from gnss_icd.simulation.scenario.scenario_file import ScenarioSource, load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.scenario.steering import LOOK_AHEAD_S
from gnss_icd.simulation.simulator import Simulator

_log = logging.getLogger(__name__)

_ANTENNA = pmt.intern("antenna")
# A front end works in chunks, which at the lowest rate are nearly this long.
_RENDERED_AHEAD_S = 0.05
_WAIT_S = 0.001


class constellation_source(Block):
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        position: Sequence[float] = DEFAULT_POSITION,
        start: str | None = None,
        duration_s: float = 0,
        nav: NavigationPaths | None = None,
        prns: Prns = None,
        cn0_dbhz: float | None = DEFAULT_CN0_DBHZ,
        seed: int = 0,
        ionosphere: bool = True,
        troposphere: bool = True,
        real: bool = False,
        l2p_data: bool = True,
        trajectory: Pathname | None = None,
        scenario: ScenarioSource = None,
        truth: Pathname | None = None,
        truth_interval_s: float = 1.0,
        sample_type: str = "cf32",
        speed_mps: float = 0,
        smoothing_m: float | None = None,
        lockstep: bool = False,
    ) -> None:
        """What an antenna, at rest or on the move, receives from every satellite in view.

        Out: samples of `sample_type`, well within full scale, for `duration_s` or, if that is 0,
        for ever or to the trajectory's end. `position` is latitude and longitude in degrees and
        height above the ellipsoid in metres. The orbits come from `nav`, which may be a list of
        files, or else are built in. A `cn0_dbhz` of None gives no noise. Set `real` if only the
        real part will be kept. Sources that differ only in their signals and sampling are coherent
        bands of one scenario.

        `trajectory` is GPX, KML, NMEA or a table. A `speed_mps` other than 0 overrules its times.
        `smoothing_m` is the noise of its points, which is estimated if it is None.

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
        setup = Setup(
            position=position,
            trajectory=trajectory,
            start=start,
            duration=duration_s,
            nav=nav,
            prns=prns,
            cn0=DEFAULT_CN0_DBHZ if cn0_dbhz is None else cn0_dbhz,
            noise=cn0_dbhz is not None,
            seed=seed,
            iono=ionosphere,
            tropo=troposphere,
            l2p_data=l2p_data,
            speed=speed_mps,
            smoothing=smoothing_m,
        ).overlaid(load_scenario(scenario))
        self._interferes = bool(setup.effects.interference)
        self._simulator = Simulator(chosen, band, setup, bool(truth), truth_interval_s)
        self._truth = RecordWriter(truth, "json") if truth else None
        self._waits = lockstep
        self.message_port_register_in(_ANTENNA)
        self.set_msg_handler(_ANTENNA, self._on_antenna)
        # GNU Radio would end this block with the one that steers it.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def start(self) -> bool:
        is_fed = Wiring(top_block_of(self)).is_fed(self.alias(), "antenna")
        self._simulator.steering.is_expected |= is_fed
        return super().start()

    def prns_at_start(self, system: str = "gps") -> list[int]:
        """The satellites of a system, by its name, that are in view at the first sample."""
        return [prn for own, prn in self._simulator.satellites_at_start if own == system]

    def start_time(self) -> str:
        """The time of the first sample, in UTC."""
        return self._simulator.start_time

    def set_cn0_dbhz(self, cn0_dbhz: float | None) -> None:
        """From the next second on. The noise stays as it is."""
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
                _log.warning("%s dropped a message: %s", self.name(), error)

    def _on_system(self, message: Pmt) -> None:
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
