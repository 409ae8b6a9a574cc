"""The constellation source."""

import logging
import math
from collections.abc import Iterable, Sequence

import numpy as np

from gnss_icd.blocks.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.blocks.durations import sample_limit
from gnss_icd.formats.files import Pathname
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import Prns, find_signals, share_prns
from gnss_icd.signals.description import Signal
from gnss_icd.simulation import scenario
from gnss_icd.simulation.sky import Sky

_log = logging.getLogger(__name__)


class constellation_source(Block):
    """What an antenna at `position` receives from every satellite above its horizon.

    Out: complex samples well within a full scale of 1.0, for `duration_s` or, if that is 0, for
    ever. `position` is latitude and longitude in degrees and height above the ellipsoid in metres.
    The orbits come from the RINEX file `nav`, or else from the built-in constellation. A
    `cn0_dbhz` of None gives no noise. Set `real` if only the real part will be kept. Sources that
    differ only in their signals and sampling are coherent bands of one scenario.
    """

    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        position: Sequence[float] = scenario.DEFAULT_POSITION,
        start: str | None = None,
        duration_s: float = 0,
        nav: Pathname | None = None,
        prns: Prns = None,
        cn0_dbhz: float | None = 45.0,
        seed: int = 0,
        ionosphere: bool = True,
        troposphere: bool = True,
        real: bool = False,
        l2p_data: bool = True,
    ) -> None:
        super().__init__(out_sig=[np.complex64])
        chosen = find_signals(signals)
        band = Band.holding(chosen, sample_rate, center_hz, real)
        self._left = sample_limit(duration_s, band.sample_rate)
        place = scenario.checked_place(position)
        numbers = share_prns(chosen, prns)

        systems = dict.fromkeys(signal.system for signal in chosen)
        constellations = {system: scenario.load_constellation(nav, system) for system in systems}
        if nav and "navic" in systems:
            _log.warning("NavIC's orbits are the built-in ones, not those of the navigation file")
        # The file sets the default start even if no GPS signal is in this band.
        gps = constellations.get("gps") or scenario.load_constellation(nav)
        seconds = scenario.start_time(gps, start)
        first = GpsTime.from_seconds(seconds)
        scenarios = {}
        for system, constellation in constellations.items():
            constellation.check_span(
                first, first + (duration_s if math.isfinite(self._left) else 0)
            )
            scenarios[system] = scenario.Scenario(
                constellation, seconds, place, ionosphere, troposphere, l2p_data
            )
        if not any(set(numbers[e]) & set(constellations[e.system].prns) for e in chosen):
            scenario.check_prns(
                constellations[chosen[0].system], sorted(set().union(*numbers.values()))
            )

        self._sky = Sky(scenarios, numbers, band, cn0_dbhz, seed)
        self._satellites_at_start = self._sky.visible_satellites()
        for system in systems:
            if not self.prns_at_start(system):
                _log.warning("none of the %s satellites is above the horizon at %s", system, first)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def prns_at_start(self, system: str = "gps") -> list[int]:
        """The satellites of "gps" or "navic" that are in the first sample."""
        return [prn for own, prn in self._satellites_at_start if own == system]

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = int(min(len(outputs[0]), self._left))
        self._sky.render(outputs[0][:count])
        self._left -= count
        return count or WORK_DONE
