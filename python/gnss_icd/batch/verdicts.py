# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether each run has passed: for the table, as JUnit XML, and as one page."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from gnss_icd.batch.jobs import Job
from gnss_icd.datatypes import Values
from gnss_icd.display import page
from gnss_icd.display.score_report import score_tables
from gnss_icd.formats.outputs.records import printable
from gnss_icd.records import Score
from gnss_icd.scoring import wording

_MOST_IN_DETAIL = 200


class Outcome(NamedTuple):
    job: Job
    verdict: str
    """"pass", "fail" or "error"."""
    reason: str
    score: Score | None = None


def outcomes_of(jobs: Sequence[Job], results: Mapping[str, Values]) -> list[Outcome]:
    return [_outcome(job, results.get(job.key, {"error": "it has not run yet"})) for job in jobs]


def _outcome(job: Job, figures: Values) -> Outcome:
    if "error" in figures:
        return Outcome(job, "error", figures["error"])
    score = figures.get("score")
    missed = wording.failures(score) if score else [] if figures["fixes"] else ["There is no fix"]
    missed += [figures["diagnosis"]] if missed and figures.get("diagnosis") else []
    return Outcome(job, "fail" if missed else "pass", ". ".join(missed), score)


def junit(outcomes: Sequence[Outcome]) -> bytes:
    verdicts, root = [each.verdict for each in outcomes], ElementTree.Element("testsuites")
    counts = {
        "tests": len(verdicts),
        "failures": verdicts.count("fail"),
        "errors": verdicts.count("error"),
    }
    suite = ElementTree.SubElement(
        root, "testsuite", {k: str(n) for k, n in counts.items()}, name="gnss-icd"
    )
    for job, verdict, reason, score in outcomes:
        case = ElementTree.SubElement(
            suite, "testcase", classname="gnss-icd", name=printable(job.name)
        )
        if verdict != "pass":
            tag = "failure" if verdict == "fail" else "error"
            ElementTree.SubElement(case, tag, message=printable(reason))
        if score:
            lines = (printable(": ".join(each)) for each in wording.facts(score))
            ElementTree.SubElement(case, "system-out").text = "\n".join(lines)
    ElementTree.indent(root)
    xml: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return xml


def summary(outcomes: Sequence[Outcome]) -> str:
    return f"{sum(each.verdict == 'pass' for each in outcomes)} of {len(outcomes)} runs passed"


def report(outcomes: Sequence[Outcome]) -> bytes:
    """The runs that did not pass come first."""
    ordered = sorted(outcomes, key=lambda each: each.verdict == "pass")
    rows = (
        (e.job.name, e.verdict if e.verdict == "pass" else e.verdict.upper(), e.reason)
        for e in ordered
    )
    parts = [page.table(("Run", "Verdict", "Why"), rows)]
    for job, _, _, score in ordered[:_MOST_IN_DETAIL]:
        if score:
            parts += [page.heading(job.name), *score_tables(score)]
    return page.page(summary(outcomes), parts)
