"""Keeps Python's state of a block's thread from one call to the next.

GNU Radio has pybind11 make that state anew for each call into Python. Since Python 3.11 that maps
and unmaps a stack, and each unmapping interrupts all the cores on which the process runs.
"""

import ctypes
import threading

_own = threading.local()


def keep() -> None:
    """Until the same thread calls `release`."""
    if not hasattr(_own, "token"):
        _own.token = ctypes.pythonapi.PyGILState_Ensure()


def release() -> None:
    if hasattr(_own, "token"):
        ctypes.pythonapi.PyGILState_Release(vars(_own).pop("token"))
