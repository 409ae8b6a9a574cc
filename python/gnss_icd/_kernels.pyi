# SPDX-License-Identifier: GPL-3.0-or-later
# The C++ kernels; include/gnss_icd documents them.

import enum
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_LAGS: int
PIECE: int
RECORD: np.dtype[np.void]
RECORD_VERSION: int
PHASE_LOCKED: int
OVERLAY_ENDS: int

def simd_targets() -> list[str]: ...
def use_simd_target(name: str) -> None: ...
def fletcher8(data: bytes) -> bytes: ...
def crc24q(data: bytes) -> int: ...
def plain_soft(values: object) -> NDArray[np.float32] | None: ...
def array_at(buffer: object, item: np.dtype[Any], count: int) -> NDArray[Any]: ...
def integers_to_floats(
    integers: NDArray[Any], zero: float, scale: float, floats: NDArray[np.float32]
) -> None: ...
def floats_to_integers(
    floats: NDArray[np.float32], scale: float, zero: float, integers: NDArray[Any]
) -> None: ...

class SweepSetup:
    def __init__(
        self,
        power: float = ...,
        gain: float = ...,
        cycles_per_sample: float = ...,
        is_strong: bool = ...,
    ) -> None: ...

class Decimator:
    def __init__(self, halvings: int, cycles_per_sample: float) -> None: ...
    def inputs_for(self, outputs: int) -> int: ...
    def process(self, samples: NDArray[Any]) -> NDArray[np.complex64]: ...

class ChipModulator:
    def __init__(
        self, shapes: Sequence[Sequence[float]], chips_per_sample: float, is_band_limited: bool
    ) -> None: ...
    @property
    def reach(self) -> int: ...
    def add(
        self,
        chips: NDArray[np.uint8],
        number: int,
        first: float,
        amplitude: complex,
        out: NDArray[np.complex64],
    ) -> None: ...

class AffineCode:
    def __init__(self, of_zeros: NDArray[np.uint8], of_ones: NDArray[np.uint8]) -> None: ...
    def encode(self, frames: NDArray[np.uint8], out: NDArray[np.uint8]) -> None: ...

class Conditioner:
    def __init__(self, notch_width: float) -> None: ...
    def set_dc(self, dc: complex) -> None: ...
    def set_sweep(self, setup: SweepSetup) -> None: ...
    def set_blanking(self, power: float) -> None: ...
    def set_tones(self, cycles_per_sample: Sequence[float]) -> None: ...
    def process(self, samples: NDArray[np.complex64], out: NDArray[np.complex64]) -> int: ...
    def process_integers(
        self, samples: NDArray[Any], gain: float, out: NDArray[np.int16]
    ) -> None: ...

class Viterbi:
    def __init__(self, delay: int) -> None: ...
    def push(self, symbols: NDArray[np.float32]) -> NDArray[np.uint8]: ...
    def pending(self) -> NDArray[np.uint8]: ...

class LdpcDecoder:
    def __init__(self, checks: Sequence[Sequence[int]], length: int) -> None: ...
    def decode(self, beliefs: NDArray[np.float32], max_passes: int) -> NDArray[np.uint8] | None: ...

class Ldpc64Decoder:
    def __init__(self, checks: Sequence[Sequence[int]], symbols: int) -> None: ...
    def decode(self, beliefs: NDArray[np.float32], max_passes: int) -> NDArray[np.uint8] | None: ...

def gf64_product(a: int, b: int) -> int: ...

class ChipSource:
    length: int
    def chips(self, first: int, count: int) -> NDArray[np.uint8]: ...

class ChipTable(ChipSource):
    def __init__(self, chips: NDArray[np.uint8]) -> None: ...

class PCode(ChipSource):
    def __init__(
        self, cycles: Sequence[NDArray[np.uint8]], delay: int, advance_days: int = 0
    ) -> None: ...

class Replica:
    def __init__(
        self,
        chips: ChipSource,
        chips_per_period: int,
        chip_rate_hz: float,
        subcarrier: NDArray[np.float32],
        sample_rate_hz: float,
        band_edge_hz: float,
        isolated: bool,
    ) -> None: ...
    def autocorrelation(self, lag: float) -> float: ...
    def period(self) -> NDArray[np.float32]: ...

class EmittedComponent:
    def __init__(self, replica: Replica, amplitude: complex, signs: NDArray[np.int8]) -> None: ...

class Emitter:
    def __init__(
        self,
        components: Sequence[EmittedComponent],
        first_period: int,
        periods: Sequence[float],
        cycles: Sequence[float],
        periods_per_s: float = ...,
        cycles_per_s: float = ...,
    ) -> None: ...

class Synthesizer:
    def __init__(self, noise_sigma: float, seed: int) -> None: ...
    def begin_segment(
        self, emitters: Sequence[Emitter], length: int, jitters_s: Sequence[float] = ...
    ) -> None: ...
    def render(self, samples: NDArray[Any]) -> int: ...

class Correlator:
    spacing: int
    discriminator_slope: float
    def __init__(self, replicas: Sequence[Replica]) -> None: ...

class Arrival:
    def __init__(
        self, period_start: float, doppler_hz: float, code_stretch: float, period: int = 0
    ) -> None: ...

class Snapshot:
    size: int
    def __init__(
        self, samples: NDArray[np.complex64], input_rate_hz: float, offset_hz: float, rate_hz: float
    ) -> None: ...
    def samples(self) -> NDArray[np.complex64]: ...
    def correlate(self, correlator: Correlator, arrival: Arrival) -> NDArray[Any]: ...
    def correlate_lags(
        self, replica: Replica, arrival: Arrival, segments_per_period: int, lags: int
    ) -> tuple[NDArray[np.complex64], NDArray[np.int32]]: ...
    def cancel(self, replica: Replica, arrival: Arrival) -> None: ...

class Depth:
    def __init__(self, codes: int, blocks: int) -> None: ...
    @property
    def terms(self) -> int: ...

class Thresholds:
    def __init__(self, noise: float, interference: float) -> None: ...

class Peak:
    detected: bool
    lag: int
    doppler_hz: float
    ratio: float
    runner_up_ratio: float
    noise_power: float
    power: float

class Search:
    blocks: int
    bin_hz: float
    def __init__(
        self,
        samples_per_period: int,
        coherent_periods: int,
        carrier_hz: float,
        widest_bin: float = ...,
    ) -> None: ...
    def load(
        self,
        snapshot: Snapshot,
        max_blocks: int,
        pads: bool = False,
        ranks_in_integers: bool = False,
    ) -> None: ...
    def local_peaks(
        self, replicas: Sequence[Replica], lowest_hz: float, highest_hz: float, least_ratio: float
    ) -> NDArray[Any]: ...
    def unload(self) -> None: ...
    def find(
        self,
        replicas: Sequence[Replica],
        lowest_hz: float,
        highest_hz: float,
        thresholds: Thresholds,
        skips_bins: bool = False,
        screen: Depth | None = None,
    ) -> Peak: ...

class ChannelSetup:
    def __init__(
        self,
        signal: int,
        prn: int,
        replicas: Sequence[Replica],
        pattern: Sequence[int],
        data_phase_rad: float,
        carrier_hz: float,
        offset_hz: float,
        period: int,
        delay_s: float,
        doppler_hz: float,
        cn0_dbhz: float,
    ) -> None: ...

class LockKind(enum.Enum):
    PHASE_LOCKED = ...
    PHASE_UNLOCKED = ...
    SIGNAL_GONE = ...
    CANNOT_LOCK = ...
    OVERLAY_FOUND = ...
    SIDE_PEAK = ...
    CROSS_CORRELATION = ...
    COASTING = ...
    COASTING_ENDED = ...

class LockChange:
    kind: LockKind
    signal: int
    prn: int
    sample: int
    doppler_hz: float
    cn0_dbhz: float
    source_prn: int

LOOP_STATE: np.dtype[np.void]

class LoopSettings:
    spacing_chips: float
    def __init__(
        self,
        is_vector: bool = ...,
        pll_bandwidth_hz: float = ...,
        fll_bandwidth_hz: float = ...,
        dll_bandwidth_hz: float = ...,
        pll_order: int = ...,
        spacing_chips: float = ...,
        is_double_delta: bool = ...,
        integration_s: float = ...,
    ) -> None: ...

def check_taps(replica: Replica, settings: LoopSettings) -> None: ...

BREAK_LATENCY_S: float

class Tracker:
    def __init__(
        self,
        sample_rate_hz: float,
        most_threads: int,
        settings: LoopSettings = ...,
        memory_s: float = ...,
    ) -> None: ...
    def set_direction(self, signal: int, prn: int, direction: Sequence[float]) -> None: ...
    def set_speed(self, speed_mps: float) -> None: ...
    def keep_loop_states(self, keeps: bool) -> None: ...
    def take_loop_states(self) -> NDArray[Any]: ...
    def start(self, setup: ChannelSetup) -> None: ...
    def stop(self, signal: int, prn: int) -> None: ...
    def process(self, samples: NDArray[Any]) -> NDArray[Any]: ...
    def take_lock_changes(self) -> list[LockChange]: ...
    def take_breaks(self) -> list[float]: ...
    def measure(
        self, signal: int, t: float, period_s: float, with_history: bool
    ) -> list[dict[str, Any]]: ...

class OverlayWiper:
    def __init__(
        self, pilot_signs: Callable[[int], Sequence[int]], data_signs: Sequence[int]
    ) -> None: ...
    def process(self, records: NDArray[Any]) -> NDArray[Any]: ...

class SymbolCombiner:
    def __init__(self, patterns: Callable[[int], Sequence[int]]) -> None: ...
    def process(self, records: NDArray[Any]) -> NDArray[Any]: ...

def orbit_states(
    orbit: Sequence[float], tk: float, later_s: Sequence[float]
) -> NDArray[np.float64]: ...
def stepped_state(
    state: Sequence[float], pull: Sequence[float], earth: Sequence[float], seconds: float
) -> list[float]: ...
def geodetic(x_m: float, y_m: float, z_m: float) -> list[float]: ...
def troposphere_mapping(sin_elevation: float) -> float: ...
def navigation_fields(lines: Sequence[str], indent: int) -> NDArray[np.float64]: ...
def observation_fields(
    lines: Sequence[str], columns: int
) -> tuple[NDArray[np.uint8], NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...

LINK: np.dtype[np.void]
PRECISE_LINK: np.dtype[np.void]
MEASUREMENT: np.dtype[np.void]
OUTCOME: np.dtype[np.void]
SOLUTION: np.dtype[np.void]
DLL_MEMORY_S: float

class Geophysics:
    def __init__(self, position_m: NDArray[np.float64], days: float) -> None: ...
    def delay_m(self, line_m: NDArray[np.float64], zenith_m: float) -> float: ...
    def windup_cycles(self, line_m: NDArray[np.float64]) -> float: ...
    @property
    def sun_m(self) -> NDArray[np.float64]: ...
    @property
    def moon_m(self) -> NDArray[np.float64]: ...
    @property
    def tide_m(self) -> NDArray[np.float64]: ...

class Model:
    def __init__(
        self,
        links: NDArray[np.void],
        place_m: NDArray[np.float64] | None,
        zenith_m: float,
        scale_height_m: float,
    ) -> None: ...
    def set_precise(self, links: NDArray[np.void], first_day: float) -> None: ...
    def linearize(
        self, measurements: NDArray[np.void], time_s: float, position_m: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def approach_with_time(
        self, measurements: NDArray[np.void], time_s: float, guess_m: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], float] | None: ...

class Engine:
    def __init__(
        self,
        is_filtering: bool,
        is_static: bool,
        is_logged: bool,
        is_detailed: bool,
        is_smoothing: bool,
    ) -> None: ...
    def add_base(
        self, time_s: float, position_m: NDArray[np.float64], measurements: NDArray[np.void]
    ) -> None: ...
    def set_model(self, model: Model, time_s: float) -> None: ...
    def solve(
        self,
        times_s: NDArray[np.float64],
        starts: NDArray[np.int64],
        measurements: NDArray[np.void],
        time_is_rough: bool,
        mask_deg: float,
        remodel: Callable[[NDArray[np.float64]], Model],
        span_s: float,
        renew: Callable[[float], Model],
    ) -> tuple[NDArray[np.void], NDArray[np.void]]: ...
    def smooth(self, fixes: NDArray[np.void]) -> NDArray[np.void]: ...

def smooth_fixes(
    steps_s: Sequence[float],
    fixes: NDArray[np.void],
    vertical_share: float,
    lasting_share: float,
    densities: Sequence[float],
) -> NDArray[np.void]: ...

class CarrierSmoother:
    def update(
        self, t: float, readings: Sequence[tuple[int, float, float, bool]]
    ) -> list[list[float]]: ...

def trace_walls(
    walls: NDArray[np.float64], antennas_m: NDArray[np.float64], directions: NDArray[np.float64]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_], NDArray[np.float64], NDArray[np.float64]]: ...
def search_integers(
    floats: NDArray[np.float64], covariance: NDArray[np.float64]
) -> tuple[list[NDArray[np.float64]], list[float], float] | None: ...
