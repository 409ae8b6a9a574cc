"""GNSS signals from their interface documents, as GNU Radio blocks.

The names in `__all__` are the public interface. The other modules beneath are private.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Each is imported on first use, so that the parts that need no GNU Radio load without it.
_HOMES = {
    "InputError": "errors",
    "build_message": "messages.catalog",
    "parse_message": "messages.catalog",
    "code_chips": "signals.catalog",
    "ldpc_matrix": "messages.catalog",
    "RECORD_DTYPE": "signals.stream_record",
    "PduStage": "blocks.runtime.frame_stages",
    "run": "blocks.runtime.running",
    "sample_source": "blocks.io.sample_source",
    "snapshot_source": "blocks.io.snapshot_source",
    "sample_sink": "blocks.io.sample_sink",
    "record_sink": "blocks.io.record_sink",
    "record_callback": "blocks.io.record_sink",
    "radio_source": "blocks.io.radio_source",
    "radio_sink": "flowgraphs.radio_sink",
    "conditioner": "blocks.receive.conditioner",
    "sky_plot": "blocks.qt.displays",
    "cn0_bars": "blocks.qt.displays",
    "iq_plot": "blocks.qt.displays",
    "correlation_plot": "blocks.qt.displays",
    "loop_plot": "blocks.qt.displays",
    "search_plot": "blocks.qt.search_display",
    "position_plot": "blocks.qt.displays",
    "status_table": "blocks.qt.displays",
    "code_source": "blocks.transmit.code_source",
    "crc24q_encoder": "blocks.fec.crc",
    "crc24q_decoder": "blocks.fec.crc",
    "convolutional_encoder": "blocks.fec.convolutional",
    "viterbi_decoder": "blocks.fec.convolutional",
    "bch_encoder": "blocks.fec.bch",
    "bch_decoder": "blocks.fec.bch",
    "ldpc_encoder": "blocks.fec.ldpc",
    "ldpc_decoder": "blocks.fec.ldpc",
    "interleaver": "blocks.fec.interleaver",
    "deinterleaver": "blocks.fec.interleaver",
    "page_encoder": "blocks.fec.pages",
    "page_decoder": "blocks.fec.pages",
    "message_source": "blocks.transmit.message_sources",
    "message_builder": "blocks.transmit.builders",
    "loop_dump_sink": "blocks.io.writer_sinks",
    "nmea_sink": "blocks.io.writer_sinks",
    "gpx_sink": "blocks.io.writer_sinks",
    "kml_sink": "blocks.io.writer_sinks",
    "rinex_nav_sink": "blocks.io.writer_sinks",
    "rinex_obs_sink": "blocks.io.writer_sinks",
    "rtcm_sink": "blocks.io.writer_sinks",
    "bpsk_modulator": "blocks.transmit.modulators",
    "constellation_source": "blocks.transmit.constellation_source",
    "acquisition": "blocks.receive.acquisition",
    "tracking": "blocks.receive.tracking",
    "bit_sync": "blocks.receive.bit_sync",
    "overlay_wipeoff": "blocks.receive.overlay_wipeoff",
    "frame_sync": "blocks.receive.frame_sync",
    "preamble_sync": "blocks.receive.preamble_sync",
    "message_parser": "blocks.receive.parsers",
    "observables": "blocks.receive.observables",
    "pvt_sink": "blocks.receive.pvt_sink",
    "snapshot_receiver": "blocks.receive.snapshot_receiver",
    "signal_receiver": "flowgraphs.signal_receiver",
    "receiver": "flowgraphs.receiver",
}
_HOMES |= {
    name: f"systems.{folder}.{home}"
    for folder in importlib.import_module(f"{__name__}.systems").FOLDERS
    for name, home in importlib.import_module(f"{__name__}.systems.{folder}").BLOCKS.items()
}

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
