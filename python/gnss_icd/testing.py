# SPDX-License-Identifier: GPL-3.0-or-later
"""A loopback test of your own blocks.

docs/testing.md has an example.
"""

import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import gnss_icd
from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.positions.records import log_of
from gnss_icd.records import Event, Fix, Score, of_type
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits

__all__ = ["Result", "loopback"]


@dataclass(frozen=True)
class Result:
    records: list[Values]
    """All that `receive --json` would print."""
    truths: list[Values]
    """The simulator's, at each time at which a fix could be given."""

    @property
    def fixes(self) -> list[Fix]:
        return of_type(self.records, Fix)

    def events(self, kind: str) -> list[Event]:
        return [each for each in of_type(self.records, Event) if each["kind"] == kind]

    def errors(self, key: str = "ecef_m") -> Vector:
        """Each fix's value less the true one."""
        truths = {round(each["t"], 6): each for each in self.truths}
        fixes = [each for each in self.records if each["type"] == "fix"]
        if any(round(fix["t"], 6) not in truths for fix in fixes):
            raise InputError("some fixes lie between the truth's times; `score` can compare those")
        return np.array([np.subtract(fix[key], truths[round(fix["t"], 6)][key]) for fix in fixes])

    def score(self, **limits: float) -> Score:
        """The record of `gnss-icd score`. A limit is named as in `max_error_m=5`."""
        return self._comparison().score(Limits(**limits))

    def _comparison(self) -> Comparison:
        named = ("the receiver", self.records), ("the truth", self.truths)
        result, truth = (log_of(name, ((name, each) for each in own)) for name, own in named)
        return Comparison(result, truth)

    def assert_fix(self, within_m: float = 5.0, by_s: float | None = None) -> None:
        """That a fix came by `by_s`, that it was kept to the end, and that all are `within_m`."""
        if not (fixes := self.fixes):
            raise AssertionError(f"there was no fix. {self.records[-1]['diagnosis']}")
        if by_s is not None and fixes[0]["t"] > by_s:
            raise AssertionError(f"the first fix came at {fixes[0]['t']:g} s, not by {by_s:g} s")
        for lost in self.events("fix_lost"):
            raise AssertionError(f"at {lost['t']:g} s there was {lost['text']}")
        comparison = self._comparison()
        if unmatched := len(fixes) - comparison.is_matched.sum():
            raise AssertionError(f"{unmatched} fixes have a time that lies outside the run")
        errors_m = np.linalg.norm(comparison.errors_m, axis=1)
        if errors_m.max() > within_m:
            t = comparison.rows["t"][errors_m.argmax()]
            raise AssertionError(
                f"the fix at {t:g} s is {errors_m.max():.2f} m off, not within {within_m:g} m"
            )


def loopback(
    *blocks: Any,
    signals: str = "gps-l1ca",
    sample_rate: float = 4e6,
    duration_s: float = 33.0,
    receiver: Mapping[str, Any] | None = None,
    **scene: Any,
) -> Result:
    """Runs the constellation source through `blocks`, in a row, into the receiver.

    `scene` holds more arguments of the source, and `receiver` of the receiver, such as its own
    `sample_rate` after a resampler. The receiver is told the date, and nothing else of the truth.
    Its epochs are those of the samples, at which the truth is given.
    """
    from gnuradio import gr

    records: list[Values] = []
    options: Values = {"sample_rate": sample_rate, "center_hz": scene.get("center_hz")}
    options |= {"epochs": "samples", **(receiver or {})}
    with tempfile.TemporaryDirectory() as folder:
        scene |= {
            "truth": os.path.join(folder, "truth"),
            "truth_interval_s": options.get("interval_s", 1.0),
        }
        source = gnss_icd.constellation_source(signals, sample_rate, duration_s=duration_s, **scene)
        last = gnss_icd.receiver(signals, **{"date": source.start_time(), **options})
        flowgraph = gr.top_block()
        flowgraph.connect(source, *blocks, last)
        flowgraph.msg_connect(last, "records", gnss_icd.record_callback(records.append), "records")
        gnss_icd.run(flowgraph)
        with open(scene["truth"]) as file:
            return Result(records, [json.loads(line) for line in file])
