# SPDX-License-Identifier: GPL-3.0-or-later
"""The program that holds one gr-osmosdr source.

    python -m gnss_icd.radio.driver SETTINGS

The drivers print on standard output, and some never return once their radio is gone: rtl_tcp spins
on a closed socket. In a process of their own they can do no harm, and can always be ended.
SETTINGS is JSON. It names the descriptors of a sample queue, on whose pipe one line of JSON comes
before the samples. Each line on standard input is a new gain, and its end is the signal to stop.
"""

import contextlib
import json
import os
import re
import sys
import threading
import time
from typing import Any

from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.radio.presets import Preset, parse_device
from gnss_icd.radio.sample_queue import Descriptors, QueueWriter

# GNU Radio's buffers are given room for two calls of this size, four times the usual, since waking
# the threads within gr-osmosdr costs more than their work. Drivers overrun their own buffers if
# they are asked for much more, as rtl_tcp does beyond `psize` bytes.
_SAMPLES_PER_CALL = 1 << 14
_SAMPLES_PER_CALL_OF_A_FILE = 1 << 17
# The sink lets samples gather for this long, in a buffer of twice so many, as each call is costly.
_GATHER_S = 0.01
_GATHERED_SAMPLES = 1 << 18
# A pause between a driver's bursts counts as rest. The end of a burst is then timed at once.
_SAVED_REST_S = 0.05


def _set_gain(source: Any, preset: Preset, gain_db: float) -> None:
    gain_db = min(max(gain_db, preset.gain_range_db[0]), preset.gain_range_db[1])
    if preset.reduces_from_db is not None:
        gain_db = preset.reduces_from_db - gain_db
    source.set_gain(gain_db, *([preset.gain_stage] if preset.gain_stage else []), 0)


def configure(source: Any, preset: Preset, settings: dict[str, Any]) -> dict[str, float]:
    """Returns what the device says that it does."""
    if rate := settings["rate"]:
        if preset.has_fixed_rates:
            listed = re.findall(r"[0-9.]+(?:e\+?[0-9]+)?", source.get_sample_rates().to_pp_string())
            rate = min((each for each in map(float, listed) if each >= rate), default=rate)
        source.set_sample_rate(rate)
    rate = source.get_sample_rate()
    source.set_center_freq(settings["center_hz"], 0)
    if preset.antenna and preset.antenna in source.get_antennas(0):
        source.set_antenna(preset.antenna, 0)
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


def _sink(queue: QueueWriter, rate: float, has_time_tags: bool) -> Any:
    import numpy as np
    import pmt
    from gnuradio import gr

    class Sink(gr.sync_block):  # type: ignore[misc]
        next_s = 0.0

        def start(self) -> bool:
            # The buffer has its size by now, and the last samples must not wait for more.
            self.set_output_multiple(1)
            return True

        def work(self, inputs: Any, _: Any) -> int:
            count = len(inputs[0])
            tags = self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")) * has_time_tags
            queue.write(inputs[0], [[each.offset, *pmt.to_python(each.value)] for each in tags])
            rest_s = max(min(_GATHER_S, _GATHERED_SAMPLES / 2 / rate) - count / rate / 2, 0)
            self.next_s = max(self.next_s, (now_s := time.monotonic()) - _SAVED_REST_S) + rest_s
            time.sleep(max(self.next_s - now_s, 0))
            return count

    sink = Sink("sink", [np.complex64], None)
    sink.set_output_multiple(_GATHERED_SAMPLES)
    return sink


def main() -> None:
    settings = json.loads(sys.argv[1])
    descriptors = Descriptors(*settings["descriptors"])
    try:
        device = parse_device(settings["device"])
        call = _SAMPLES_PER_CALL_OF_A_FILE if device.can_wait else _SAMPLES_PER_CALL
        os.environ["GR_CONF_DEFAULT_BUFFER_SIZE"] = str(8 * call)
        import osmosdr
        from gnuradio import blocks, gr

        preset, buffer = device.preset, f",psize={4 * call}"
        source = osmosdr.source(device.arguments + buffer * (device.driver == "rtl_tcp"))
        answer: dict[str, Any] = configure(source, preset, settings)
    except (ImportError, RuntimeError, ValueError) as error:
        os.write(descriptors.runs, json.dumps({"error": str(error)}).encode() + b"\n")
        os._exit(1)
    os.write(descriptors.runs, json.dumps(answer).encode() + b"\n")

    def obey() -> None:
        for line in sys.stdin:
            try:
                _set_gain(source, preset, float(line))
            except RuntimeError as error:
                print(f"cannot set the gain: {error}", flush=True)
        flowgraph.stop()

    if not sys.stdin.readline():  # the word to start
        return
    flowgraph = gr.top_block()
    queue = QueueWriter(descriptors, find_sample_type(settings["sample_type"]), device.can_wait)
    sink = _sink(queue, answer["rate"], preset.has_time_tags)
    # The copy keeps the sink's large buffer away from the driver.
    flowgraph.connect(source, blocks.copy(gr.sizeof_gr_complex), sink)
    flowgraph.start()
    threading.Thread(target=obey, daemon=True).start()
    flowgraph.wait()


if __name__ == "__main__":
    main()
