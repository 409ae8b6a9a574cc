"""The user range accuracy index of LNAV (IS-GPS-200D, 20.3.3.3.1.3)."""

import bisect

_UPPER_BOUNDS_M = (
    2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24.0, 48.0, 96.0, 192.0, 384.0, 768.0, 1536.0, 3072.0, 6144.0
)  # fmt: skip


def ura_index(accuracy_m: float) -> int:
    return bisect.bisect_left(_UPPER_BOUNDS_M, accuracy_m)


def nominal_ura_m(index: int) -> float:
    return float(2 ** (1 + index / 2) if index <= 6 else 2 ** (index - 2))
