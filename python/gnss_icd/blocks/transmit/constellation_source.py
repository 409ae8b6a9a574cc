"""The constellation source."""

from collections.abc import Callable, Iterable, Sequence

import pmt

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.blocks.runtime.radio_tags import FILES_ONLY
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.records import RecordWriter
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, DEFAULT_POSITION
from gnss_icd.simulation.scenario.scenario_file import ScenarioSource, load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from gnss_icd.simulation.simulator import Simulator


class constellation_source(Block):
    """What an antenna at `position`, or on a `trajectory`, receives from every satellite in view.

    Out: samples of `sample_type`, well within full scale, for `duration_s` or, if that is 0, for
    ever or to the trajectory's end. `position` is latitude and longitude in degrees and height
    above the ellipsoid in metres. The orbits come from the RINEX file `nav`, or else are built
    in; QZSS is sent if `prns` names it. A `cn0_dbhz` of None gives no noise. Set `real` if only
    the real part will be kept. Sources that differ only in their signals and sampling are coherent
    bands of one scenario.

    A `scenario`, as a file or a dictionary, adds fades, echoes, faults, an oscillator's noise, a
    front end and the like. Its settings replace these arguments, except the signals and the
    sampling. The radio sink refuses one with interference. The file `truth` gets the true state
    and ranges.
    """

    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        position: Sequence[float] = DEFAULT_POSITION,
        start: str | None = None,
        duration_s: float = 0,
        nav: Pathname | None = None,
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
    ) -> None:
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
        self._buffer_output(2 * SAMPLES_PER_CALL)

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

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._interferes:
            self.add_item_tag(0, self.nitems_written(0), FILES_ONLY, pmt.PMT_T)
        count = self._simulator.render(outputs[0])
        if self._truth and (due := self._simulator.take_truth()):
            self._truth.add(due)
        return count or WORK_DONE

    def _close(self) -> None:
        if self._truth:
            self._truth.close()
