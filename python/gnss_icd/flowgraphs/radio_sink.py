# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio sink."""

from gnuradio import gr

from gnss_icd.blocks.runtime.host import HierBlock
from gnss_icd.blocks.transmit.radio_gate import RadioGate
from gnss_icd.errors import InputError
from gnss_icd.radio.presets import parse_device
from gnss_icd.radio.radio import require_osmosdr
from gnss_icd.signals.carriers import L1_HZ


class radio_sink(HierBlock):
    def __init__(
        self,
        device: str = "hackrf",
        sample_rate: float = 4e6,
        center_hz: float = L1_HZ,
        cabled_or_shielded: bool = False,
        extra_gain_db: float = 0.0,
    ) -> None:
        """Sends samples through gr-osmosdr to a receiver on a cable or in a shielded box.

        Radiating in these bands is illegal almost everywhere, so it refuses to run until
        `cabled_or_shielded` confirms such a set-up. Every gain starts at its lowest, and
        `extra_gain_db` counts from there. It refuses the simulator's interference.

        In: complex samples, full scale 1.0.
        """
        super().__init__("radio_sink", [gr.sizeof_gr_complex])
        if cabled_or_shielded is not True:
            raise InputError(
                "radiating in these bands is illegal almost everywhere; to send to a radio, "
                "confirm that it is cabled or shielded (--cabled-or-shielded)"
            )
        require_osmosdr()
        import osmosdr

        arguments = parse_device(device).arguments
        try:
            self._sink = sink = osmosdr.sink(arguments)
            self._stages = list(sink.get_gain_names(0))
            for stage in self._stages:
                sink.set_gain(sink.get_gain_range(stage, 0).start(), stage, 0)
            sink.set_sample_rate(sample_rate)
            sink.set_center_freq(center_hz, 0)
        except RuntimeError as error:
            raise InputError(f"cannot open the device {arguments!r}: {error}") from None
        if not abs(sink.get_sample_rate() / sample_rate - 1) < 1e-6:
            raise InputError(f"the device runs at {sink.get_sample_rate():.10g} Hz; use that rate")
        self.set_extra_gain_db(extra_gain_db)
        self.connect(self, RadioGate(), sink)

    def set_extra_gain_db(self, extra_gain_db: float) -> None:
        """The gain is set on the stage with the widest range."""
        if not extra_gain_db >= 0:
            raise InputError(f"the gain counts up from the lowest, so not {extra_gain_db:g} dB")
        ranges = {stage: self._sink.get_gain_range(stage, 0) for stage in self._stages}
        if ranges:
            stage = max(ranges, key=lambda each: ranges[each].stop() - ranges[each].start())
            gain_db = min(ranges[stage].start() + extra_gain_db, ranges[stage].stop())
            self._sink.set_gain(gain_db, stage, 0)
