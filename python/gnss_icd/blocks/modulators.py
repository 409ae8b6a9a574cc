"""The modulators. Each input has one chip or symbol a byte, and logic 0 becomes +1."""

import math
from fractions import Fraction

from gnss_icd.blocks.modulator_base import Lane, Modulator
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Component, Signal
from gnss_icd.signals.gps_ca import GPS_L1CA, GPS_L2CA
from gnss_icd.signals.gps_l1c import GPS_L1C
from gnss_icd.signals.gps_l5 import GPS_L5
from gnss_icd.signals.gps_p import GPS_L1P, GPS_L2P
from gnss_icd.signals.navic_l1 import NAVIC_L1

# The least received powers of IS-GPS-200D, Table 3-V, and IS-GPS-800J, 3.2.1.9.
_L1_POWERS_DBW = {GPS_L1CA: -158.5, GPS_L1P: -161.5, GPS_L1C: -157.0}
_L2_MODES = {"p-with-data": GPS_L2P, "p-without-data": GPS_L2P, "ca": GPS_L2CA}


class _Inputs:
    """Numbers the inputs in the order in which lanes ask for them."""

    def __init__(self) -> None:
        self.rates_hz: list[Fraction | int] = []
        self.lanes: list[Lane] = []

    def add(self, rate_hz: Fraction | int) -> int:
        self.rates_hz.append(rate_hz)
        return len(self.rates_hz) - 1

    def add_component(self, signal: Signal, component: Component, amplitude: complex) -> None:
        """Its chips, then its symbols and its overlay if it has them."""
        inputs = [self.add(component.modulation.chip_rate_hz)]
        if component is signal.data:
            inputs.append(self.add(1 / (signal.period_s * signal.periods_per_symbol)))
        if component.overlay:
            inputs.append(self.add(1 / signal.period_s))
        self.lanes.append(Lane(inputs, component.modulation, amplitude))

    def add_signal(self, signal: Signal, gain: float = 1.0) -> None:
        for component in reversed(signal.components):
            self.add_component(signal, component, gain * component.amplitude)


class _SignalModulator(Modulator):
    def __init__(
        self, narrowest: Signal, inputs: _Inputs, sample_rate: float, band_limited: bool
    ) -> None:
        band = Band.holding(narrowest, sample_rate, None)
        super().__init__(inputs.rates_hz, inputs.lanes, band.sample_rate, band_limited)


def _whole(signal: Signal) -> _Inputs:
    inputs = _Inputs()
    inputs.add_signal(signal)
    return inputs


def _one(signal: Signal, component: Component, amplitude: complex) -> _Inputs:
    inputs = _Inputs()
    inputs.add_component(signal, component, amplitude)
    return inputs


class bpsk_modulator(_SignalModulator):
    """Spreads symbols with a C/A or P code, and samples the result at any rate.

    In: chips and symbols, one byte each, 0 or 1. Out: complex baseband with logic 0 as +1.
    Unless `band_limited`, the chips are rectangles, whose spectrum aliases.
    """

    def __init__(
        self, signal: str | Signal = "gps-l1ca", sample_rate: float = 4e6, band_limited: bool = True
    ) -> None:
        found = find_signal(signal)
        if found.pilot:
            raise InputError(f"{found.name} has a pilot; use its own modulator, not the BPSK one")
        super().__init__(found, _one(found, found.data, 1), sample_rate, band_limited)


class l5_modulator(_SignalModulator):
    """GPS L5: I5 and Q5 at equal power, Q5 90 degrees behind.

    In: I5 chips, symbols at 100 a second, NH10, Q5 chips and NH20. Out: complex baseband of unit
    power before the band limit.
    """

    def __init__(self, sample_rate: float = 20e6, band_limited: bool = True) -> None:
        super().__init__(GPS_L5, _whole(GPS_L5), sample_rate, band_limited)


class boc_modulator(_SignalModulator):
    """BOC(1,1), the data component of GPS L1C.

    In: chips, and symbols at 100 a second. Out: complex baseband with a quarter of unit power, so
    that adding the TMBOC modulator's output gives L1C.
    """

    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        inputs = _one(GPS_L1C, GPS_L1C.data, GPS_L1C.data.amplitude)
        super().__init__(GPS_L1C, inputs, sample_rate, band_limited)


class tmboc_modulator(_SignalModulator):
    """TMBOC(6,1,4/33), the pilot of GPS L1C. Below 14 Msps the band limit takes BOC(6,1) out.

    In: chips from the start of the code, and the overlay. Out: complex baseband with three quarters
    of unit power.
    """

    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        pilot = GPS_L1C.components[0]
        super().__init__(GPS_L1C, _one(GPS_L1C, pilot, pilot.amplitude), sample_rate, band_limited)


class sboc_modulator(_SignalModulator):
    """NavIC L1: the pilot in phase and the data in quadrature, with a constant envelope.

    In: data chips, symbols at 100 a second, pilot chips and the overlay. Out: complex baseband of
    unit power before the band limit.
    """

    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        super().__init__(NAVIC_L1, _whole(NAVIC_L1), sample_rate, band_limited)


class l1_modulator(_SignalModulator):
    """The GPS L1 composite: P in phase, C/A 90 degrees behind and 3 dB stronger, L1C with P.

    In: C/A chips, LNAV bits and P chips; then, `with_l1c`, L1C's data chips, symbols, pilot chips
    and overlay. Out: complex baseband of unit power before the band limit.
    """

    def __init__(
        self, sample_rate: float = 20e6, band_limited: bool = True, with_l1c: bool = True
    ) -> None:
        signals = (GPS_L1CA, GPS_L1P, GPS_L1C)[: 3 if with_l1c else 2]
        powers = {signal: math.pow(10, _L1_POWERS_DBW[signal] / 10) for signal in signals}
        gains = {
            signal: math.sqrt(power / sum(powers.values())) for signal, power in powers.items()
        }
        inputs, p = _Inputs(), GPS_L1P.data
        inputs.add_signal(GPS_L1CA, gains[GPS_L1CA])
        p_inputs = [inputs.add(p.modulation.chip_rate_hz), inputs.lanes[0].inputs[1]]
        inputs.lanes.append(Lane(p_inputs, p.modulation, gains[GPS_L1P] * p.amplitude))
        if with_l1c:
            inputs.add_signal(GPS_L1C, gains[GPS_L1C])
        super().__init__(GPS_L1CA, inputs, sample_rate, band_limited)


class l2_modulator(_SignalModulator):
    """GPS L2 in the `mode` "p-with-data", "p-without-data" or "ca".

    In: the mode's chips, and LNAV bits unless it is without data. Out: complex baseband of unit
    power before the band limit.
    """

    def __init__(
        self, mode: str = "p-with-data", sample_rate: float = 20e6, band_limited: bool = True
    ) -> None:
        if mode not in _L2_MODES:
            raise InputError(f"the mode must be one of {', '.join(_L2_MODES)}, not {mode!r}")
        signal = _L2_MODES[mode]
        inputs = _whole(signal)
        if mode == "p-without-data":
            inputs = _Inputs()
            modulation = signal.data.modulation
            inputs.lanes.append(Lane([inputs.add(modulation.chip_rate_hz)], modulation, 1))
        super().__init__(signal, inputs, sample_rate, band_limited)
