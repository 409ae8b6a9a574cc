"""The slice of spectrum that a sample stream holds, and a signal's waveforms within it."""

import math
from dataclasses import dataclass

import numpy as np

from gnss_icd._kernels import Replica
from gnss_icd.errors import InputError
from gnss_icd.signals.description import Component, Signal

MAX_SAMPLE_RATE = 500e6

# A band must hold this much of the main lobe on both sides of the carrier. For BPSK that is 88% of
# the power, against 90% in the whole lobe.
_LEAST_SHARE_OF_LOBE = 0.7
# The nominal rates at which the whole lobe just fits, such as 2 Msps for C/A, fall a little short.
_LEAST_RATE_OVER_LOBE = 2 / 1.023


@dataclass(frozen=True)
class Band:
    sample_rate: float
    center_hz: float
    """The radio frequency that lies at 0 Hz."""
    real: bool = False

    @classmethod
    def holding(
        cls, signal: Signal, sample_rate: float, center_hz: float | None, real: bool = False
    ) -> "Band":
        """Centred on the carrier if `center_hz` is None or 0. Raises unless the signal fits."""
        band = cls(float(sample_rate), float(center_hz or signal.carrier_hz), bool(real))
        band.check(signal)
        return band

    def offset_hz(self, signal: Signal) -> float:
        return signal.carrier_hz - self.center_hz

    def edge_hz(self, signal: Signal) -> float:
        """From the carrier to the nearer edge of the band."""
        offset = abs(self.offset_hz(signal))
        to_nyquist = self.sample_rate / 2 - offset
        return min(offset, to_nyquist) if self.real else to_nyquist

    def check(self, signal: Signal) -> None:
        least_rate = round(_LEAST_RATE_OVER_LOBE * signal.main_lobe_hz) * (2 if self.real else 1)
        kind = "real" if self.real else "complex"
        if not least_rate <= self.sample_rate <= MAX_SAMPLE_RATE:
            raise InputError(
                f"a sample rate of {self.sample_rate:g} Hz is impossible for {signal.name}: "
                f"{kind} samples need {least_rate / 1e6:g}e6 to {MAX_SAMPLE_RATE / 1e6:g}e6 Hz"
            )
        if not math.isfinite(self.center_hz):
            raise InputError(f"the centre frequency must be a number, not {self.center_hz}")
        if self.edge_hz(signal) < _LEAST_SHARE_OF_LOBE * signal.main_lobe_hz:
            best_hz = signal.carrier_hz - (self.sample_rate / 4 if self.real else 0)
            raise InputError(
                f"{signal.name} at {signal.carrier_hz / 1e6:g} MHz does not fit {kind} samples at "
                f"{self.sample_rate / 1e6:g} Msps that have {self.center_hz / 1e6:.10g} MHz at "
                f"0 Hz; at this rate a centre of {best_hz / 1e6:.10g}e6 Hz would hold it"
            )

    def replica(
        self, signal: Signal, component: Component, prn: int, isolated: bool = False
    ) -> Replica:
        modulation = component.modulation
        return Replica(
            component.code(prn),
            int(signal.period_s * modulation.chip_rate_hz),
            modulation.chip_rate_hz,
            np.array(modulation.subcarrier, np.float32),
            self.sample_rate,
            self.edge_hz(signal),
            isolated,
        )

    def replicas(self, signal: Signal, prn: int) -> list[Replica]:
        """A receiver's, in the order of `signal.components`."""
        return [self.replica(signal, component, prn) for component in signal.components]
