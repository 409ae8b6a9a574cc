"""GNSS signals from their interface documents, as GNU Radio blocks.

The names in `__all__` are the public interface. The modules beneath are private.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Each is imported on first use, so that the parts that need no GNU Radio load without it.
_HOMES = {
    "InputError": "errors",
    "run": "blocks.running",
    "sample_source": "blocks.sample_source",
    "sample_sink": "blocks.sample_sink",
    "record_sink": "blocks.record_sink",
    "record_callback": "blocks.record_sink",
    "code_source": "blocks.code_source",
    "lnav_source": "blocks.lnav_source",
    "bpsk_modulator": "blocks.bpsk_modulator",
    "constellation_source": "blocks.constellation_source",
    "acquisition": "blocks.acquisition",
    "tracking": "blocks.tracking",
    "bit_sync": "blocks.bit_sync",
    "frame_sync": "blocks.frame_sync",
    "lnav_parser": "blocks.lnav_parser",
    "observables": "blocks.observables",
    "pvt_sink": "blocks.pvt_sink",
    "receiver": "flowgraphs.receiver",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
