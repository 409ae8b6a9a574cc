# Written by `./run generate`.
# fmt: off
from collections.abc import Iterable
from collections.abc import Mapping
from collections.abc import Sequence
from gnss_icd.arrays._coding import Decoded as Decoded
from gnss_icd.arrays._coding import decode as decode
from gnss_icd.arrays._coding import encode as encode
from gnss_icd.arrays._coding import message_frames as message_frames
from gnss_icd.arrays._error_rates import ErrorRates as ErrorRates
from gnss_icd.arrays._error_rates import error_rates as error_rates
from gnss_icd.arrays._modulating import modulate as modulate
from gnss_icd.arrays._receiving import Reception as Reception
from gnss_icd.arrays._samples import Recording as Recording
from gnss_icd.arrays._samples import read as read
from gnss_icd.arrays._searching import Acquisition as Acquisition
from gnss_icd.arrays._searching import search_surface as search_surface
from gnss_icd.arrays._tracks import Track as Track
from gnss_icd.diagnostics.surface import SearchSurface as SearchSurface
from gnss_icd.formats.logs.waypoints import Waypoints
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.navigation.systems import Satellite
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.setup import ScenarioFile
from numpy.typing import ArrayLike
from os import PathLike
from typing import Any
import numpy

def acquire(
    samples: ArrayLike,
    signals: str | Iterable[str | Signal] = 'gps-l1ca',
    sample_rate: float = 4000000.0,
    *,
    center_hz: float | None = None,
    prns: str | int | Iterable[int | str | Satellite] | None = None,
    duration_s: float | None = None,
    max_doppler_hz: float = 10000.0,
    coherent_s: float | str | None = 'auto',
    sums: int | str | None = 'auto',
    bin_hz: float | str | None = 'auto',
    false_alarm_rate: float | str | None = 'auto',
) -> list[Acquisition]: ...

def receive(
    samples: ArrayLike,
    signals: str | Iterable[str | Signal] = 'gps-l1ca',
    sample_rate: float = 4000000.0,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    center_hz: float | None = None,
    prns: str | int | Iterable[int | str | Satellite] | None = None,
    date: str | None = None,
    nav: str | PathLike[str] | Sequence[str | PathLike[str]] | NavigationFile | None = None,
    state: str | PathLike[str] | None = None,
    position: Sequence[float] | None = None,
    start: str | None = None,
    ionosphere: bool = True,
    troposphere: bool = True,
    allow_unhealthy: bool = False,
    allow_pre_operational: bool = False,
    mask_deg: float = 5.0,
    solver: str = 'kalman',
    base: str | PathLike[str] | None = None,
    base_position: Sequence[float] | None = None,
    products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    has: bool = False,
    osnma: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    authenticated_only: bool = False,
    trusted_start: str | None = None,
    time_check: bool = True,
    interval_s: float = 1.0,
    epochs: str = 'aligned',
    tracking: str = 'auto',
    pll_bandwidth_hz: float | str | None = 'auto',
    fll_bandwidth_hz: float | str | None = 'auto',
    dll_bandwidth_hz: float | str | None = 'auto',
    pll_order: int | str | None = 'auto',
    spacing_chips: float | str | None = 'auto',
    discriminator: str = 'early-late',
    integration_s: float | str | None = 'auto',
    max_doppler_hz: float = 10000.0,
    coherent_s: float | str | None = 'auto',
    sums: int | str | None = 'auto',
    bin_hz: float | str | None = 'auto',
    false_alarm_rate: float | str | None = 'auto',
    max_ppm: float = 100.0,
) -> Reception: ...

def simulate(
    signals: str | Iterable[str | Signal] = 'gps-l1ca',
    sample_rate: float = 4000000.0,
    duration_s: float = 0,
    *,
    center_hz: float | None = None,
    real: bool = False,
    scenario: str | PathLike[str] | Mapping[str, Any] | ScenarioFile | None = None,
    truth: list[dict[str, Any]] | None = None,
    sample_type: str = 'cf32',
    position: Sequence[float] = (48.1372, 11.5756, 520.0),
    cn0_dbhz: float | None = 45.0,
    start: str | None = None,
    nav: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    prns: str | int | Iterable[int | str | Satellite] | None = None,
    trajectory: str | PathLike[str] | Waypoints | None = None,
    speed_mps: float = 0,
    smoothing_m: float | None = None,
    seed: int = 0,
    ionosphere: bool = True,
    troposphere: bool = True,
    l2p_data: bool = True,
    osnma: str | PathLike[str] | None = None,
    truth_interval_s: float = 1.0,
) -> numpy.ndarray[Any, numpy.dtype[Any]]: ...

def track(
    samples: ArrayLike,
    signals: str | Iterable[str | Signal] = 'gps-l1ca',
    sample_rate: float = 4000000.0,
    *,
    acquisitions: Sequence[Acquisition] | None = None,
    center_hz: float | None = None,
    prns: str | int | Iterable[int | str | Satellite] | None = None,
    date: str | None = None,
    nav: str | PathLike[str] | Sequence[str | PathLike[str]] | NavigationFile | None = None,
    state: str | PathLike[str] | None = None,
    position: Sequence[float] | None = None,
    start: str | None = None,
    ionosphere: bool = True,
    troposphere: bool = True,
    allow_unhealthy: bool = False,
    allow_pre_operational: bool = False,
    mask_deg: float = 5.0,
    solver: str = 'kalman',
    base: str | PathLike[str] | None = None,
    base_position: Sequence[float] | None = None,
    products: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    has: bool = False,
    osnma: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    authenticated_only: bool = False,
    trusted_start: str | None = None,
    time_check: bool = True,
    interval_s: float = 1.0,
    epochs: str = 'aligned',
    tracking: str = 'auto',
    pll_bandwidth_hz: float | str | None = 'auto',
    fll_bandwidth_hz: float | str | None = 'auto',
    dll_bandwidth_hz: float | str | None = 'auto',
    pll_order: int | str | None = 'auto',
    spacing_chips: float | str | None = 'auto',
    discriminator: str = 'early-late',
    integration_s: float | str | None = 'auto',
    max_doppler_hz: float = 10000.0,
    coherent_s: float | str | None = 'auto',
    sums: int | str | None = 'auto',
    bin_hz: float | str | None = 'auto',
    false_alarm_rate: float | str | None = 'auto',
    max_ppm: float = 100.0,
) -> list[Track]: ...
