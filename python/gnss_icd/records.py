# SPDX-License-Identifier: GPL-3.0-or-later
"""The records that the stages publish. docs/records.md explains their keys."""

import functools
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeGuard, TypeVar, get_args

from numpy.typing import NDArray

if sys.version_info >= (3, 11):
    from typing import NotRequired, TypedDict
else:
    from typing_extensions import NotRequired, TypedDict

Record = Mapping[str, object]
"""Any record. Its keys can be used once `is_a` or `of_type` has told its type."""


class SatelliteKeys(TypedDict):
    prn: int
    satellite: str
    channel: NotRequired[int]


class AcquisitionRecord(SatelliteKeys):
    type: Literal["acquisition"]
    t: float
    signal: str
    doppler_hz: float
    code_delay_s: float
    cn0_dbhz: float
    period: NotRequired[int]
    sample: NotRequired[int]


class Origin(TypedDict, total=False):
    """Where a frame came from. A user's block or a log may leave any of these out."""

    t: float
    signal: str
    prn: int
    satellite: str
    channel: int
    track: int
    period: int
    week: int
    tow: int
    inverted: bool
    valid: bool
    failed_words: int


class Pdu(Origin, total=False):
    type: Literal["frame", "bits"]
    payload: NDArray[Any]
    toi: int | None
    pairing: int
    times: NDArray[Any]


class MessageRecord(Origin):
    type: Literal["message"]
    message: str
    fields: dict[str, Any]
    joined: NotRequired[list[dict[str, Any]]]


class EphemerisRecord(SatelliteKeys):
    """Its other keys are the fields of the message's `Ephemeris`."""

    type: Literal["ephemeris"]
    message: str
    week: int
    t_oe: int
    t: NotRequired[float]
    signal: NotRequired[str]
    tow: NotRequired[int]


class Proved(TypedDict, total=False):
    prn: int
    satellite: str
    iod_nav: int
    key_id: int
    chain_id: int
    status: str
    chain_status: str
    time_checked: bool


class Authentication(Proved):
    type: Literal["authentication"]
    t: NotRequired[float]
    week: int
    tow: int
    subject: str
    result: str
    text: str


class Measured(SatelliteKeys):
    track: int
    period: int
    period_fraction: float
    carrier_cycles: float
    doppler_hz: float
    cn0_dbhz: float
    phase_locked: bool
    code_locked: bool
    lock_time_s: float
    relative_lock_time_s: float
    half_cycle_resolved: NotRequired[bool]
    coasting: NotRequired[bool]
    fade_age_s: NotRequired[float]
    sync_period: NotRequired[int | None]
    sync_age_s: NotRequired[float]
    direction: NotRequired[list[float]]
    history: NotRequired[list[list[float]]]


class SecondPeak(SatelliteKeys):
    kind: str
    delay_s: float
    doppler_hz: float


class SecondPeaks(TypedDict):
    t: float
    inspected: int
    peaks: list[SecondPeak]


class InputKeys(TypedDict, total=False):
    second_peaks: SecondPeaks
    host_time_s: float
    center_hz: float
    interval_s: float
    allan_deviation: float | None


class Measurements(InputKeys):
    type: Literal["measurements"]
    t: float
    signal: str
    satellites: list[Measured]


class Break(TypedDict):
    type: Literal["break"]
    t: float
    signal: str
    break_t: float
    satellites: list[Measured]


class RangeKeys(TypedDict):
    pseudorange_m: float | None
    smoothed_pseudorange_m: float | None
    smoothed_sigma_m: float
    smoothing_s: float


class CarrierKeys(TypedDict, total=False):
    carrier_phase_cycles: float
    half_cycle_resolved: bool
    slipped: bool


class Observed(SatelliteKeys, RangeKeys, CarrierKeys):
    doppler_hz: float | None
    cn0_dbhz: float
    phase_locked: bool
    code_locked: bool
    lock_time_s: float
    rough_pseudorange_m: NotRequired[float | None]
    ambiguous_pseudorange_m: NotRequired[float]
    history: NotRequired[list[list[float]]]


class Observables(InputKeys):
    type: Literal["observables"]
    t: float
    signal: str
    tow: float | None
    satellites: list[Observed]
    week: NotRequired[int]
    time_state: NotRequired[str]
    time_jump_s: NotRequired[float]
    band_offset_s: NotRequired[float]


class ClockTerm(TypedDict):
    system: str
    carrier_hz: float
    bias_s: float


class SkyEntry(SatelliteKeys):
    signal: str
    azimuth_deg: float
    elevation_deg: float
    cn0_dbhz: float
    residual_m: float | None
    corrected: bool


class FixTime(TypedDict):
    week: int
    tow: float
    time_system: str
    utc: str
    utc_is_assumed: bool
    clock_bias_s: float
    clocks: list[ClockTerm]


class Protection(TypedDict, total=False):
    hpl_m: float | None
    vpl_m: float | None
    integrity: str | None
    time_is_rough: bool


class Fix(FixTime, Protection):
    type: Literal["fix"]
    t: float
    mode: str
    lat_deg: float
    lon_deg: float
    height_m: float
    ecef_m: list[float]
    velocity_ecef_mps: list[float] | None
    velocity_sigma_mps: float | None
    clock_drift: float | None
    covariance_enu_m2: list[list[float]]
    gdop: float
    pdop: float
    hdop: float
    vdop: float
    tdop: float
    satellites: int
    signals: list[str]
    prns: dict[str, list[int]]
    ionosphere: str
    ionosphere_free: int
    corrected_by: str | None
    sky: list[SkyEntry]
    suspect: bool
    authenticated: NotRequired[list[str]]
    host_time_s: NotRequired[float]
    allan_deviation: NotRequired[float | None]
    snapshot: NotRequired[int]
    smoothed: NotRequired[bool]
    base_age_s: NotRequired[float]
    base_station: NotRequired[int | None]
    baseline_m: NotRequired[float]
    integers: NotRequired[int]


class SkyPosition(TypedDict):
    source: str
    lat_deg: float
    lon_deg: float
    height_m: float
    offset_s: float


class EventDetails(TypedDict, total=False):
    signs: list[str]
    positions: list[SkyPosition]
    signal: str
    prn: int
    satellite: str
    channel: int
    doppler_hz: float
    cn0_dbhz: float
    coasting: bool
    cross_correlation_of: int
    interferer: str
    jump_s: float
    offset_s: float
    ppm: float
    allan_deviation: float
    snapshot: int


class Event(EventDetails):
    type: Literal["event"]
    t: float
    kind: str
    text: str


class Predicted(TypedDict):
    satellite: str
    elevation_deg: float
    range_rate_mps: float


class Prediction(TypedDict):
    type: Literal["prediction"]
    t: float
    height_m: float
    speed_mps: float
    clock_drift: float
    satellites: list[Predicted]


class Loops(TypedDict):
    type: Literal["loops"]
    t: float
    signal: str
    states: dict[str, NDArray[Any]]


class CorrelationPeak(TypedDict):
    prn: int
    magnitudes: list[float]
    in_phase: list[float]
    quadrature: list[float]


class Correlations(TypedDict):
    type: Literal["correlations"]
    t: float
    signal: str
    chips: list[float]
    satellites: list[CorrelationPeak]


class Spectrum(TypedDict):
    type: Literal["spectrum"]
    t: float
    center_hz: float | None
    sample_rate: float
    densities_db: list[float]
    reach: float
    in_phase: list[float]
    quadrature: list[float]


class Finding(TypedDict):
    type: Literal["finding"]
    kind: str
    text: str
    advice: str
    signal: NotRequired[str]


class Summary(TypedDict):
    type: Literal["summary"]
    fixes: int
    diagnosis: NotRequired[str]
    allan_deviation: NotRequired[float]
    findings: NotRequired[list[str]]
    snapshots: NotRequired[int]
    tags_verified: NotRequired[int]
    tags_failed: NotRequired[int]


class Spread(TypedDict):
    mean: float
    median: float
    p95: float
    max: float
    rms: float


class Verdict(TypedDict):
    name: str
    limit: float
    value: float | None
    met: bool


class ModeScore(TypedDict):
    fixes: int
    horizontal_m: Spread | None


class Score(TypedDict):
    type: Literal["score"]
    passed: bool
    limits: list[Verdict]
    fixes: int
    unmatched: int
    ttff_s: float | None
    interval_s: float
    availability_percent: float
    longest_gap_s: float | None
    reacquisition_s: list[float | None]
    horizontal_m: Spread | None
    vertical_m: Spread | None
    velocity_mps: Spread | None
    time_s: Spread | None
    inside_95_percent: float | None
    beyond_protection: int | None
    modes: dict[str, ModeScore]


class RangeScore(TypedDict):
    type: Literal["range_score"]
    signal: str
    satellite: str
    epochs: int
    range_bias_m: float
    range_m: Spread | None
    phase_m: Spread | None
    unflagged_slips: int


_Typed = TypeVar("_Typed", bound=Record)


def is_a(record: Record, kind: type[_Typed]) -> TypeGuard[_Typed]:
    return record.get("type") in _type_names(kind)


def of_type(records: Iterable[Record], kind: type[_Typed]) -> list[_Typed]:
    return [each for each in records if is_a(each, kind)]


def time_of(record: Record) -> float | None:
    t = record.get("t")
    return t if isinstance(t, int | float) else None


@functools.cache
def _type_names(kind: type) -> tuple[str, ...]:
    return get_args(kind.__annotations__["type"])
