# SPDX-License-Identifier: GPL-3.0-or-later
"""GPS's own modulators. Each input has one chip or symbol a byte, and logic 0 becomes +1."""

import math

from gnss_icd.blocks.transmit.modulators import SignalModulator
from gnss_icd.errors import InputError
from gnss_icd.simulation.synthesis.modulation import (
    ComponentPath,
    ModulatorInputs,
    all_components,
    one_component,
)
from gnss_icd.systems.gps.signals.ca import GPS_L1CA, GPS_L2CA
from gnss_icd.systems.gps.signals.l1c import GPS_L1C
from gnss_icd.systems.gps.signals.l2c import GPS_L2C
from gnss_icd.systems.gps.signals.l5 import GPS_L5
from gnss_icd.systems.gps.signals.p import GPS_L1P, GPS_L2P

# The least received powers of IS-GPS-200D, Table 3-V, and IS-GPS-800J, 3.2.1.9.
_L1_POWERS_DBW = {GPS_L1CA: -158.5, GPS_L1P: -161.5, GPS_L1C: -157.0}
_L2_MODES = {"p-with-data": GPS_L2P, "p-without-data": GPS_L2P, "ca": GPS_L2CA}


class l5_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 20e6, band_limited: bool = True) -> None:
        """GPS L5: I5 and Q5 at equal power, Q5 90 degrees behind.

        In: I5 chips, symbols at 100 a second, NH10, Q5 chips and NH20. Out: complex baseband of
        unit power before the band limit.
        """
        super().__init__(GPS_L5, all_components(GPS_L5), sample_rate, band_limited)


class l2c_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """GPS L2C: a chip of CM with the symbols, and then a chip of CL, 90 degrees behind P.

        In: CM chips, symbols at 50 a second, and CL chips. Out: complex baseband of unit power
        before the band limit.
        """
        super().__init__(GPS_L2C, all_components(GPS_L2C), sample_rate, band_limited)


class boc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """BOC(1,1), the data component of GPS L1C.

        In: chips, and symbols at 100 a second. Out: complex baseband with a quarter of unit power,
        so that adding the TMBOC modulator's output gives L1C.
        """
        inputs = one_component(GPS_L1C, GPS_L1C.data, GPS_L1C.data.amplitude)
        super().__init__(GPS_L1C, inputs, sample_rate, band_limited)


class tmboc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """TMBOC(6,1,4/33), the pilot of GPS L1C. Below 14 Msps the band limit takes BOC(6,1) out.

        In: chips from the start of the code, and the overlay. Out: complex baseband with three
        quarters of unit power.
        """
        pilot = GPS_L1C.components[0]
        super().__init__(
            GPS_L1C, one_component(GPS_L1C, pilot, pilot.amplitude), sample_rate, band_limited
        )


class l1_modulator(SignalModulator):
    def __init__(
        self, sample_rate: float = 20e6, band_limited: bool = True, with_l1c: bool = True
    ) -> None:
        """The GPS L1 composite: P in phase, C/A 90 degrees behind and 3 dB stronger, L1C with P.

        In: C/A chips, LNAV bits and P chips; then, if `with_l1c` is set, L1C's data chips, symbols,
        pilot chips and overlay. Out: complex baseband of unit power before the band limit.
        """
        signals = (GPS_L1CA, GPS_L1P, GPS_L1C)[: 3 if with_l1c else 2]
        powers = {signal: math.pow(10, _L1_POWERS_DBW[signal] / 10) for signal in signals}
        gains = {
            signal: math.sqrt(power / sum(powers.values())) for signal, power in powers.items()
        }
        inputs, p = ModulatorInputs(), GPS_L1P.data
        inputs.add_signal(GPS_L1CA, gains[GPS_L1CA])
        p_inputs = [inputs.add(p.modulation.chip_rate_hz), inputs.paths[0].inputs[1]]
        inputs.paths.append(ComponentPath(p_inputs, p.modulation, gains[GPS_L1P] * p.amplitude))
        if with_l1c:
            inputs.add_signal(GPS_L1C, gains[GPS_L1C])
        super().__init__(GPS_L1CA, inputs, sample_rate, band_limited)


class l2_modulator(SignalModulator):
    def __init__(
        self, mode: str = "p-with-data", sample_rate: float = 20e6, band_limited: bool = True
    ) -> None:
        """GPS L2, whose `mode` is "p-with-data", "p-without-data" or "ca".

        In: the mode's chips, and LNAV bits unless it is without data. Out: complex baseband of unit
        power before the band limit.
        """
        if mode not in _L2_MODES:
            raise InputError(f"the mode must be one of {', '.join(_L2_MODES)}, not {mode!r}")
        signal = _L2_MODES[mode]
        inputs = all_components(signal)
        if mode == "p-without-data":
            inputs = ModulatorInputs()
            modulation = signal.data.modulation
            inputs.paths.append(ComponentPath([inputs.add(modulation.chip_rate_hz)], modulation, 1))
        super().__init__(signal, inputs, sample_rate, band_limited)
