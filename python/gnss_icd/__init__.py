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
    "run": "blocks.running",
    "sample_source": "blocks.sample_source",
    "sample_sink": "blocks.sample_sink",
    "record_sink": "blocks.record_sink",
    "record_callback": "blocks.record_sink",
    "radio_source": "blocks.radio_source",
    "radio_sink": "flowgraphs.radio_sink",
    "conditioner": "blocks.conditioner",
    "sky_plot": "blocks.displays",
    "cn0_bars": "blocks.displays",
    "iq_plot": "blocks.displays",
    "correlation_plot": "blocks.displays",
    "position_plot": "blocks.displays",
    "status_table": "blocks.displays",
    "code_source": "blocks.code_source",
    "lnav_source": "blocks.message_sources",
    "cnav_source": "blocks.message_sources",
    "cnav2_source": "blocks.message_sources",
    "navic_source": "blocks.message_sources",
    "lnav_builder": "blocks.builders",
    "cnav_builder": "blocks.builders",
    "cnav2_builder": "blocks.builders",
    "navic_builder": "blocks.builders",
    "lnav_parser": "blocks.parsers",
    "cnav_parser": "blocks.parsers",
    "cnav2_parser": "blocks.parsers",
    "navic_parser": "blocks.parsers",
    "lnav_parity_encoder": "blocks.lnav_parity",
    "lnav_parity_decoder": "blocks.lnav_parity",
    "crc24q_encoder": "blocks.crc",
    "crc24q_decoder": "blocks.crc",
    "convolutional_encoder": "blocks.convolutional",
    "viterbi_decoder": "blocks.convolutional",
    "bch_encoder": "blocks.bch",
    "bch_decoder": "blocks.bch",
    "ldpc_encoder": "blocks.ldpc",
    "ldpc_decoder": "blocks.ldpc",
    "interleaver": "blocks.interleaver",
    "deinterleaver": "blocks.interleaver",
    "nmea_sink": "blocks.writer_sinks",
    "gpx_sink": "blocks.writer_sinks",
    "kml_sink": "blocks.writer_sinks",
    "rinex_nav_sink": "blocks.writer_sinks",
    "rinex_obs_sink": "blocks.writer_sinks",
    "rtcm_sink": "blocks.writer_sinks",
    "bpsk_modulator": "blocks.modulators",
    "l5_modulator": "blocks.modulators",
    "boc_modulator": "blocks.modulators",
    "tmboc_modulator": "blocks.modulators",
    "sboc_modulator": "blocks.modulators",
    "l1_modulator": "blocks.modulators",
    "l2_modulator": "blocks.modulators",
    "constellation_source": "blocks.constellation_source",
    "acquisition": "blocks.acquisition",
    "tracking": "blocks.tracking",
    "bit_sync": "blocks.bit_sync",
    "overlay_wipeoff": "blocks.overlay_wipeoff",
    "frame_sync": "blocks.frame_sync",
    "observables": "blocks.observables",
    "pvt_sink": "blocks.pvt_sink",
    "signal_receiver": "flowgraphs.signal_receiver",
    "receiver": "flowgraphs.receiver",
}

_MODULES = ("algorithms", "testing")

__all__ = [*_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
