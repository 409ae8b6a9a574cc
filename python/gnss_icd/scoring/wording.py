# SPDX-License-Identifier: GPL-3.0-or-later
"""A score in words, for the terminal and for reports."""

from collections.abc import Iterator, Sequence

from gnss_icd.options import options_of
from gnss_icd.records import RangeScore, Score, Spread, Verdict
from gnss_icd.scoring.limits import Limits

RANGE_COLUMNS = (
    "Signal", "Satellite", "Epochs", "Range bias, m", "Range RMS, m", "Worst, m", "Phase RMS, mm",
    "Unflagged slips",
)  # fmt: skip

_OPTIONS = {each.key: each for each in options_of(Limits)}


def facts(score: Score) -> Iterator[tuple[str, str]]:
    unmatched = f", and {n} that the truth does not cover" if (n := score["unmatched"]) else ""
    yield "Fixes", f"{score['fixes']}{unmatched}"
    if score["ttff_s"] is None:
        return
    yield "Time to first fix", f"{score['ttff_s']:g} s"
    text = (
        "{availability_percent:.1f} % at {interval_s:g} s; the longest gap is {longest_gap_s:g} s"
    )
    yield "Availability", text.format_map(score)
    if times_s := score["reacquisition_s"]:
        yield "Reacquisition", ", ".join("never" if e is None else f"{e:g} s" for e in times_s)
    for title, spread, unit in (
        ("Horizontal error", score["horizontal_m"], "m"),
        ("Vertical error", score["vertical_m"], "m"),
        ("Velocity error", score["velocity_mps"], "m/s"),
        ("Time error", score["time_s"], "s"),
    ):
        if spread:
            yield title, _spread(spread, unit)
    for mode, own in score["modes"].items():
        if set(score["modes"]) != {"single"} and own["horizontal_m"]:
            yield f"Mode {mode}", f"{own['fixes']} fixes; {_spread(own['horizontal_m'], 'm')}"
    if (inside := score["inside_95_percent"]) is not None:
        yield "Stated accuracy", f"{inside:.1f} % of the fixes lie inside their 95 % ellipse"
    if (beyond := score["beyond_protection"]) is not None:
        yield "Protection levels", f"{beyond} fixes lie beyond theirs"


def _spread(spread: Spread, unit: str) -> str:
    text = "mean {mean:.3g}, median {median:.3g}, 95 % {p95:.3g}, worst {max:.3g} "
    return text.format_map(spread) + unit


def verdict_text(verdict: Verdict) -> str:
    option, value = _OPTIONS[verdict["name"]], verdict["value"]
    unit = option.unit.replace("percent", "%")
    bound = "at most" if option.name.startswith("max") else "at least"
    measured = "not measured" if value is None else f"{value:.4g} {unit}"
    return f"{option.label}: {measured}, and must be {bound} {verdict['limit']:g} {unit}"


def failures(score: Score) -> list[str]:
    if not score["fixes"]:
        return ["There is no fix"]
    return [verdict_text(each) for each in score["limits"] if not each["met"]]


def range_cells(score: RangeScore) -> Sequence[str]:
    ranges, phases = score["range_m"], score["phase_m"]
    assert ranges
    return (
        score["signal"],
        score["satellite"],
        str(score["epochs"]),
        *(f"{each:.2f}" for each in (score["range_bias_m"], ranges["rms"], ranges["max"])),
        f"{1000 * phases['rms']:.1f}" if phases else "",
        str(score["unflagged_slips"]),
    )
