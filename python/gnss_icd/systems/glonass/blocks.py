# SPDX-License-Identifier: GPL-3.0-or-later
"""GLONASS's coding stages and modulator."""

from gnss_icd.blocks.fec.decoders import StageDecoder
from gnss_icd.blocks.fec.encoders import StageEncoder
from gnss_icd.blocks.transmit.modulator_base import Modulator
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.simulation.synthesis.modulation import all_components


class glonass_modulator(Modulator):
    def __init__(
        self,
        signal: str = "glonass-l1",
        channel: int = 0,
        sample_rate: float = 10e6,
        band_limited: bool = True,
    ) -> None:
        """GLONASS L1 or L2 on one frequency `channel`, in a band with channel 0 in its middle.

        In: chips at 511,000 a second and symbols at 100, one a byte. Out: complex samples of unit
        power before the band limit.
        """
        if not (found := find_signal(signal)).channels:
            raise InputError(f"{found.name} has no frequency channels")
        if channel not in range(-7, 7):
            raise InputError(f"the channel must be -7 to 6, not {channel!r}")
        own, inputs = found.on(int(channel)), all_components(found)
        band = Band.holding(own, sample_rate, found.carrier_hz)
        super().__init__(inputs, band.sample_rate, band_limited, band.offset_hz(own))


class hamming_encoder(StageEncoder):
    def __init__(self) -> None:
        """Appends the 8 check bits to each 77 of a GLONASS string. In and out: one bit a byte."""
        super().__init__("glonass", "hamming")


class meander_encoder(StageEncoder):
    def __init__(self) -> None:
        """Puts each GLONASS string into relative code, adds the meander and appends the time mark.

        In: 85 bits a string, one a byte. Out: 200 symbols.
        """
        super().__init__("glonass", "meander")


class meander_decoder(StageDecoder):
    def __init__(self) -> None:
        """Removes the time mark, the meander and the relative code of GLONASS strings.

        In: frame sync's PDUs of 200 symbols. Out: PDUs of 85 floats, positive for logic 0.
        """
        super().__init__("glonass", "meander")


class hamming_decoder(StageDecoder):
    def __init__(self) -> None:
        """Checks GLONASS strings. It corrects a wrong bit only if that is the weakest.

        In: PDUs of 85 floats or bytes. Out: PDUs of 77 bits, with "valid" in the metadata.
        """
        super().__init__("glonass", "hamming")
