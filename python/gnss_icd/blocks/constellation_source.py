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
from gnss_icd.signals.catalog import Prns, find_signals, select_prns
from gnss_icd.signals.description import Signal
from gnss_icd.simulation import scenario
from gnss_icd.simulation.sky import Sky

_log = logging.getLogger(__name__)


class constellation_source(Block):
    """What an antenna at `position` receives from every satellite above its horizon.

    Out: complex samples well within a full scale of 1.0, for `duration_s` or, if that is 0, for
    ever. `position` is latitude and longitude in degrees and height above the ellipsoid in metres.
    The orbits come from the RINEX file `nav`, or else from the built-in constellation. A
    `cn0_dbhz` of None gives no noise. Set `real` if only the real part will be kept.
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
    ) -> None:
        super().__init__(out_sig=[np.complex64])
        chosen = find_signals(signals)
        band = Band.holding(chosen[0], sample_rate, center_hz, real)
        for signal in chosen:
            band.check(signal)
        self._left = sample_limit(duration_s, band.sample_rate)
        place = scenario.checked_place(position)
        numbers = select_prns(chosen[0], prns)

        constellation = scenario.load_constellation(nav)
        scenario.check_prns(constellation, numbers)
        seconds = scenario.start_time(constellation, start)
        first = GpsTime.from_seconds(seconds)
        constellation.check_span(first, first + (duration_s if math.isfinite(self._left) else 0))

        setting = scenario.Scenario(constellation, seconds, place, ionosphere, troposphere)
        self._sky = Sky(setting, chosen, band, numbers, cn0_dbhz, seed)
        self._prns_at_start = self._sky.visible_prns()
        if not self._prns_at_start:
            _log.warning("none of the satellites is above the horizon at %s", first)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def prns_at_start(self) -> list[int]:
        """The satellites that are in the first sample."""
        return list(self._prns_at_start)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = int(min(len(outputs[0]), self._left))
        self._sky.render(outputs[0][:count])
        self._left -= count
        return count or WORK_DONE
