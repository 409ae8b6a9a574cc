# SPDX-License-Identifier: GPL-3.0-or-later
"""The findings of the diagnostics, and what to try about each."""

import re
from collections.abc import Iterable, Sequence

from gnss_icd.records import Event, Finding, Record, Summary, is_a

# By now the satellites of a sound input are in phase lock. A long code's sweeps take longer.
PATIENCE_S, LONG_PATIENCE_S = 5.0, 20.0

ADVICE = {
    "no_signal": "Check that the antenna has power (--bias-tee) and a view of the sky, and that "
    "the gain is high enough.",
    "clipping": "Lower the gain.",
    "interference": "Move the antenna away from computers and USB 3 cables, or add a filter.",
    "dropped_samples": "Lower the sample rate, or use a faster port or disk.",
    "band_offset": "Record all bands with one radio, and start their files at the same sample.",
    "empty_band": "Check that input's antenna, its centre and rate, and the order of the files.",
    "zeros": "Lower the sample rate, or use a faster port or disk.",
    "not_finite": "Check the sample format, and whatever wrote the samples.",
    "gain_step": "Switch the automatic gain off.",
    "inverted_spectrum": "Add or remove --conjugate.",
    "code_carrier_divergence": "Check --rate and --center; doctor names the right values.",
    "spoofing": "Trust neither place nor time. If the source is your own simulator, see "
    "docs/trust.md.",
    "overrun": "Lower the sample rate, or receive fewer signals or PRNs.",
}
_WITHOUT_FLAGS = {
    r"Give --format (.*)\.$": r"Read them with the Sample Source, and set its format to \1.",
    "Give --rate": "Set the sample rate to",
    "Give --center": "Set the centre to",
    "Add or remove --conjugate": "Change the Sample Source's conjugate setting",
    "--bias-tee": "a bias tee",
    " --bit-order": ", bit order",
    " --coding": ", coding",
}


def finding(kind: str, text: str, advice: str | None = None) -> Finding:
    return {"type": "finding", "kind": kind, "text": text, "advice": advice or ADVICE[kind]}


def from_event(event: Record) -> Finding | None:
    if not is_a(event, Event) or event["kind"] not in ADVICE:
        return None
    return finding(event["kind"], f"At {event['t']:.2f} s: {event['text']}.")


def in_words(findings: Iterable[Finding]) -> str:
    return " ".join(f"{each['text']} {each['advice']}" for each in findings)


def without_flags(found: Finding) -> Finding:
    """For a flowgraph, which has parameters in their place."""
    advice = found["advice"]
    for flag, words in _WITHOUT_FLAGS.items():
        advice = re.sub(flag, words, advice)
    return found | {"advice": advice}


def amended(summary: Summary, findings: Sequence[Finding]) -> Summary:
    """Of a run without a fix."""
    # The receiver's own advice is about the antenna, which a wrong setting clears of blame.
    own = "" if is_misread(findings) else summary["diagnosis"]
    return summary | {
        "diagnosis": f"{own} {in_words(findings)}".strip(),
        "findings": [each["kind"] for each in findings],
    }


def is_misread(findings: Iterable[Finding]) -> bool:
    return any(each["kind"].startswith("wrong_") for each in findings)
