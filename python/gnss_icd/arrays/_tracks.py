# SPDX-License-Identifier: GPL-3.0-or-later
"""What each channel did, as arrays."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import LOOP_STATE, RECORD
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.records import Loops
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import for_users

_Floats = NDArray[np.float32]


@dataclass(frozen=True, eq=False, repr=False)
class Track:
    """One satellite's signal, from an acquisition until it was lost.

    Each array has one value for each integration. They are the arrays of `--dump`, which
    docs/tracking.md describes.
    """

    signal: str
    prn: int | None
    satellite: str | None
    track: int
    t: Vector
    integration_s: _Floats
    early: Samples
    prompt: Samples
    late: Samples
    phase_error_cycles: _Floats
    frequency_error_hz: _Floats
    code_error_chips: _Floats
    carrier_cycles: Vector
    doppler_hz: Vector
    doppler_rate_hz_per_s: _Floats
    code_phase_chips: Vector
    code_doppler_chips_per_s: _Floats
    pll_bandwidth_hz: _Floats
    fll_bandwidth_hz: _Floats
    dll_bandwidth_hz: _Floats
    oscillator_bandwidth_hz: _Floats
    cn0_dbhz: _Floats
    phase_locked: NDArray[np.bool_]
    vector: NDArray[np.bool_]
    periods: NDArray[Any]
    """The stream record of each code period, with the prompts of both `data` and `pilot`."""
    channel: int | None = None
    """The frequency channel, if it has one. `prn` and `satellite` are then None."""

    @property
    def code_delay_m(self) -> Vector:
        """The pseudorange that the code NCO gives, less a whole number of code periods."""
        chip_rate_hz = find_signal(self.signal).components[0].modulation.chip_rate_hz
        return SPEED_OF_LIGHT * (self.t - self.code_phase_chips / chip_rate_hz)

    def __repr__(self) -> str:
        span = f"{self.t[0]:.2f} to {self.t[-1]:.2f} s"
        name = self.satellite or f"channel {self.channel:+d}"
        return f"<Track of {self.signal} {name}, {span}, {self.cn0_dbhz[-1]:.1f} dB-Hz>"


def tracks_of(loops: Sequence[Loops], periods: Sequence[NDArray[Any]]) -> list[Track]:
    """From tracking's `loops` records and stream records; by signal, PRN and time."""
    items = np.dtype(f"V{RECORD.itemsize}")
    stream = np.concatenate([each.view(items) for each in periods])
    arrays = [e.name for e in dataclasses.fields(Track) if e.name in (LOOP_STATE.names or ())]
    tracks = []
    for name in sorted({each["signal"] for each in loops}):
        signal, own = find_signal(name), [e["states"] for e in loops if e["signal"] == name]
        columns = {
            key: np.concatenate([each[key] for each in own]).astype(LOOP_STATE[key])
            for key in arrays
            if key != "signal"
        }
        prns, numbers = columns.pop("prn"), columns.pop("track")
        for prn, number in np.unique(np.stack((prns, numbers), axis=1), axis=0).tolist():
            rows, whose = (prns == prn) & (numbers == number), stream.view(RECORD)
            is_own = (whose["signal"] == signal.number) & (whose["prn"] == prn)
            tracks.append(
                Track(
                    signal=name,
                    **for_users(satellite_keys(signal.system, prn)),
                    track=number,
                    periods=stream[is_own & (whose["track"] == number)].view(RECORD),
                    **{key: values[rows] for key, values in columns.items()},
                )
            )
    return tracks
