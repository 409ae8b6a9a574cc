"""Keeps Python's state of a block's thread from one call to the next.

Otherwise pybind11 creates and frees a thread state at each call from GNU Radio's scheduler. Since
Python 3.11, each one maps and unmaps a frame stack, and unmapping interrupts every core on which
the process runs.
"""

import ctypes
import threading

_own = threading.local()


def keep() -> None:
    """Keeps the calling thread's state until that thread calls `release`."""
    if not hasattr(_own, "token"):
        _own.token = ctypes.pythonapi.PyGILState_Ensure()


def release() -> None:
    if hasattr(_own, "token"):
        ctypes.pythonapi.PyGILState_Release(vars(_own).pop("token"))
