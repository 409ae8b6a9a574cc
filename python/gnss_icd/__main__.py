"""The start of the gnss-icd command, and of `python3 -m gnss_icd`."""

import os
import sys


def main() -> int:
    # Idle BLAS threads would spin for longer than the few small products that need them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from gnss_icd.cli import main as command_line

    return command_line.main()


if __name__ == "__main__":
    sys.exit(main())
