"""The program that holds one gr-osmosdr source.

    python -m gnss_icd.radio.driver SETTINGS SAMPLES TIMES

The drivers print on standard output, and some never return once their radio is gone: rtl_tcp spins
on a closed socket. In a process of their own they can do no harm, and can always be ended.
SETTINGS is JSON and SAMPLES a descriptor, on which one line of JSON comes before the samples. On
the descriptor TIMES, a line of JSON gives each rx_time tag before its sample is sent. Each line on
standard input is a new gain, and its end is the signal to stop.
"""

import contextlib
import json
import os
import re
import sys
import threading
from typing import Any

from gnss_icd.radio.presets import Preset, parse_device

# rtl_tcp overruns its buffer of `psize` bytes if it is asked for more samples than fit.
_MOST_SAMPLES_PER_CALL = 8192


def _set_gain(source: Any, preset: Preset, gain_db: float) -> None:
    source.set_gain(gain_db, *[preset.gain_stage] * bool(preset.gain_stage), 0)


def configure(source: Any, preset: Preset, settings: dict[str, Any]) -> dict[str, float]:
    """Returns what the device says that it does."""
    if rate := settings["rate"]:
        if preset.has_fixed_rates:
            listed = re.findall(r"[0-9.]+(?:e\+?[0-9]+)?", source.get_sample_rates().to_pp_string())
            rate = min((each for each in map(float, listed) if each >= rate), default=rate)
        source.set_sample_rate(rate)
    rate = source.get_sample_rate()
    source.set_center_freq(settings["center_hz"], 0)
    if preset.has_filter:
        source.set_bandwidth(rate, 0)
    gain_db = preset.gain_db if settings["gain_db"] is None else settings["gain_db"]
    if gain_db is not None:
        # The driver passes a change of mode on only if it differs from the last that it was told.
        # A bladeRF 1 without a DC calibration table refuses the automatic mode.
        with contextlib.suppress(RuntimeError):
            source.set_gain_mode(True, 0)
        source.set_gain_mode(False, 0)
        for stage, stage_db in preset.other_gains_db.items():
            source.set_gain(stage_db, stage, 0)
        _set_gain(source, preset, gain_db)
    return {"rate": rate, "center_hz": source.get_center_freq(0) or settings["center_hz"]}


def _sink_with_times(samples: int, times: int) -> Any:
    import numpy as np
    import pmt
    from gnuradio import gr

    class Sink(gr.sync_block):  # type: ignore[misc]
        def work(self, inputs: Any, _: Any) -> int:
            for tag in self.get_tags_in_window(0, 0, len(inputs[0]), pmt.intern("rx_time")):
                os.write(
                    times, json.dumps([tag.offset, *pmt.to_python(tag.value)]).encode() + b"\n"
                )
            unsent = memoryview(inputs[0]).cast("B")
            while unsent:
                unsent = unsent[os.write(samples, unsent) :]
            return len(inputs[0])

    return Sink("sink", [np.complex64], None)


def main() -> None:
    settings, samples, times = json.loads(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    try:
        import osmosdr
        from gnuradio import blocks, gr

        device = parse_device(settings["device"])
        preset, buffer = device.preset, f",psize={2 * _MOST_SAMPLES_PER_CALL}"
        source = osmosdr.source(device.arguments + buffer * (device.driver == "rtl_tcp"))
        answer: dict[str, Any] = configure(source, preset, settings)
    except (ImportError, RuntimeError, ValueError) as error:
        os.write(samples, json.dumps({"error": str(error)}).encode() + b"\n")
        os._exit(1)
    os.write(samples, json.dumps(answer).encode() + b"\n")

    def obey() -> None:
        for line in sys.stdin:
            try:
                _set_gain(source, preset, float(line))
            except RuntimeError as error:
                print(f"cannot set the gain: {error}", flush=True)
        flowgraph.stop()

    sys.stdin.readline()  # the word to start
    flowgraph = gr.top_block()
    if preset.has_time_tags:
        sink = _sink_with_times(samples, times)
    else:
        sink = blocks.file_descriptor_sink(gr.sizeof_gr_complex, samples)
    flowgraph.connect(source, sink)
    flowgraph.start(_MOST_SAMPLES_PER_CALL)
    threading.Thread(target=obey, daemon=True).start()
    flowgraph.wait()


if __name__ == "__main__":
    main()
