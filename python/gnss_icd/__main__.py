# SPDX-License-Identifier: GPL-3.0-or-later
"""The start of the gnss-icd command, and of `python3 -m gnss_icd`."""

import ctypes
import gc
import os
import sys

# From glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def _share_one_heap() -> None:
    """With a heap for each block's thread, what a search frees is of no use to tracking."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)
        # Or the one heap would give each search's buffers back, and fault them in again.
        mallopt(_M_TRIM_THRESHOLD, 32 << 20)
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)


def main() -> int:
    # Idle BLAS threads would spin for longer than the few small products that need them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _share_one_heap()
    # Imports leave no garbage, and the collector would look through all that they make.
    gc.disable()
    from gnss_icd.cli import main as command_line

    status = command_line.main()
    gc.freeze()  # Or Python would look through everything again as it ends.
    return status


if __name__ == "__main__":
    sys.exit(main())
