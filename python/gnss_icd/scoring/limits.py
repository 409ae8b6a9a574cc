# SPDX-License-Identifier: GPL-3.0-or-later
"""What a result must achieve."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from gnss_icd.options import Settings, option, options_of
from gnss_icd.records import Score, Spread, Verdict

_ANY = (0, 1e12)


@dataclass(frozen=True, kw_only=True)
class Limits(Settings):
    tab = "Limits"

    max_error_m: float | None = option(
        None, "Horizontal error, 95 %", "of the horizontal error's 95th percentile", span=_ANY
    )
    max_worst_error_m: float | None = option(
        None, "Worst horizontal error", "of any fix's horizontal error", span=_ANY
    )
    max_ttff_s: float | None = option(
        None, "Time to first fix", "of the time to first fix", span=_ANY
    )
    min_availability: float | None = option(
        None,
        "Availability",
        "of the share of epochs with a fix, from the first fix on",
        span=(0, 100),
        unit="percent",
    )
    max_reacquisition_s: float | None = option(
        None, "Reacquisition time", "of the time from the sky's return to a fix", span=_ANY
    )
    max_time_error_s: float | None = option(
        None, "Worst time error", "of any fix's error in UTC", span=_ANY, unit="s"
    )

    def judge(self, score: Score) -> list[Verdict]:
        """A limit on what could not be measured is missed."""
        verdicts: list[Verdict] = []
        for each in options_of(Limits):
            if (limit := getattr(self, each.name)) is not None:
                value, sign = _MEASURES[each.name](score), 1 if "max" in each.name else -1
                met = value is not None and sign * value <= sign * limit
                verdicts.append({"name": each.key, "limit": limit, "value": value, "met": met})
        return verdicts


def _worst(spread: Spread | None) -> float | None:
    return spread["max"] if spread else None


def _slowest_s(score: Score) -> float | None:
    """Where the truth shows no outage, any gap between fixes counts."""
    times_s = [math.inf if each is None else each for each in score["reacquisition_s"]]
    slowest_s = max(times_s, default=score["longest_gap_s"])
    return None if slowest_s == math.inf else slowest_s


_MEASURES: dict[str, Callable[[Score], float | None]] = {
    "max_error_m": lambda score: own["p95"] if (own := score["horizontal_m"]) else None,
    "max_worst_error_m": lambda score: _worst(score["horizontal_m"]),
    "max_ttff_s": lambda score: score["ttff_s"],
    "min_availability": lambda score: score["availability_percent"],
    "max_reacquisition_s": _slowest_s,
    "max_time_error_s": lambda score: _worst(score["time_s"]),
}
