# SPDX-License-Identifier: GPL-3.0-or-later
"""GNSS signals from their interface documents, as GNU Radio blocks.

The names in `__all__` are the public interface. The other modules beneath are private.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Each is imported on first use, so that the parts that need no GNU Radio load without it.
_NAMES = {
    "errors": "InputError",
    "messages.catalog": "build_message parse_message ldpc_matrix",
    "signals.catalog": "code_chips",
    "signals.stream_record": "RECORD_DTYPE",
    "blocks.runtime.pdu_stage": "PduStage",
    "blocks.runtime.running": "run",
    "blocks.io.sample_source": "sample_source",
    "blocks.io.snapshot_source": "snapshot_source",
    "blocks.io.radio_source": "radio_source",
    "blocks.io.sample_sink": "sample_sink",
    "blocks.io.record_sink": "record_sink record_callback",
    "blocks.io.writer_sinks": "loop_dump_sink nmea_sink chrony_sink gpx_sink kml_sink "
    "rinex_nav_sink rinex_obs_sink rtcm_sink",
    "blocks.io.monitor_sink": "monitor_sink",
    "blocks.qt.displays": "sky_plot cn0_bars iq_plot correlation_plot loop_plot "
    "position_plot status_table spectrum_plot dashboard",
    "blocks.qt.search_display": "search_plot",
    "blocks.transmit.code_source": "code_source",
    "blocks.transmit.message_sources": "message_source",
    "blocks.transmit.builders": "message_builder",
    "blocks.transmit.modulators": "bpsk_modulator",
    "blocks.transmit.constellation_source": "constellation_source",
    "blocks.fec.encoders": "crc24q_encoder bch_encoder ldpc_encoder page_encoder "
    "convolutional_encoder interleaver",
    "blocks.fec.decoders": "crc24q_decoder bch_decoder ldpc_decoder page_decoder deinterleaver",
    "blocks.receive.conditioner": "conditioner",
    "blocks.receive.acquisition": "acquisition",
    "blocks.receive.tracking": "tracking",
    "blocks.receive.symbol_sync": "bit_sync overlay_wipeoff",
    "blocks.receive.framing": "frame_sync viterbi_decoder preamble_sync",
    "blocks.receive.parsers": "message_parser",
    "blocks.receive.observables": "observables",
    "blocks.receive.pvt_sink": "pvt_sink",
    "blocks.receive.snapshot_receiver": "snapshot_receiver",
    "flowgraphs.signal_receiver": "signal_receiver",
    "flowgraphs.receiver": "receiver",
    "flowgraphs.radio_sink": "radio_sink",
}
_NAMES |= {
    f"systems.{folder}.{home}": names
    for folder in importlib.import_module(f"{__name__}.systems").FOLDERS
    for home, names in importlib.import_module(f"{__name__}.systems.{folder}").BLOCKS.items()
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}

_MODULES = ("algorithms", "arrays", "extending", "testing")

__all__ = [*_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
