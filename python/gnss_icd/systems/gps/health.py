# SPDX-License-Identifier: GPL-3.0-or-later
"""The alarms and warnings in a satellite's messages.

They are those of IS-GPS-200N (6.4.6) and IS-GPS-705J (6.4.5).
"""

from collections.abc import Sequence

from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.messages.layout import Fields
from gnss_icd.records import MessageRecord, Observed
from gnss_icd.signals.description import SIGNALS
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.lnav import layout as lnav

_FAILED_WORDS = 5
_FAILED_MESSAGES = 5
# An alarm ends when a whole frame's worth of messages has raised none.
_GOOD_MESSAGES = 5
# Below this, or across a loss of lock, a failed check may be the receiver's own doing.
_FLAWLESS_CN0_DBHZ = 33.0
# Types 10, 11 and a clock are each due every four messages (IS-GPS-705J, Table 20-XII).
_LONGEST_INTERVAL = 4
_CLOCK = 30


class GpsHealthWatch(HealthWatch):
    """The alarms and warnings of LNAV or CNAV."""

    def __init__(self) -> None:
        super().__init__()
        self._message_s = float(cnav.MESSAGE_S)
        self._alarm: str | None = None
        self._failing_since_t: float | None = None
        """Set if the alarm is for failed checks."""
        self._failures = self._successes = 0
        self._issues: dict[int, object] = {}
        """The issue of data in the latest of each of the three parts of a data set."""
        self._resent: set[int] = set()
        """The parts that have come again since they ceased to match."""
        self._messages_since: dict[int, int] = {}
        self._defaults = 0

    def add(self, record: MessageRecord, parts: Sequence[Fields]) -> None:
        super().add(record, parts)
        if record["message"] == "cnav" and (signal := SIGNALS.get(record.get("signal", ""))):
            self._message_s = cnav.message_s(signal)
        if not (fields := record["fields"]):
            self._note_failure(record)
            return
        self._failures, self._successes = 0, self._successes + 1
        if self._successes >= _GOOD_MESSAGES:
            self._alarm = None
        part, issue = _part_and_issue(fields)
        self._note_defaults(part, fields.get("message_type") == cnav.DEFAULT_TYPE)
        if part is not None:
            self._note_issue(part, issue)
            if _is_blank(fields):
                self._raise_alarm("its ephemeris is all zeros or all ones")

    def alarm(self, tracked: Observed, t: float) -> str | None:
        if self._failing_since_t is not None and (
            tracked["cn0_dbhz"] < _FLAWLESS_CN0_DBHZ
            or tracked["lock_time_s"] < t - self._failing_since_t
        ):
            return None
        return self._alarm

    def warning(self) -> str | None:
        if alert := super().warning():
            return alert
        if self._defaults and max(self._messages_since.values()) > _LONGEST_INTERVAL:
            return "it sends default messages in place of its ephemeris"
        return None

    def _raise_alarm(self, text: str, failing_since_t: float | None = None) -> None:
        self._alarm, self._failing_since_t, self._successes = text, failing_since_t, 0

    def _note_failure(self, record: MessageRecord) -> None:
        self._failures, self._successes = self._failures + 1, 0
        since_t = record.get("t", 0.0) - self._failures * self._message_s
        if record["message"] == "cnav":
            if self._failures >= _FAILED_MESSAGES:
                self._raise_alarm("5 messages in a row have failed their CRC", since_t)
        elif record.get("failed_words", 1) >= _FAILED_WORDS:
            self._raise_alarm("5 words in a row have failed their parity", since_t)
        elif record.get("failed_words") == 0:
            self._raise_alarm("its preamble is wrong", since_t)

    def _note_issue(self, part: int, issue: object) -> None:
        """At a cutover the parts differ too, but only until each has been sent again."""
        self._issues[part] = issue
        issues = self._issues.values()
        terms = zip(*(each if isinstance(each, tuple) else (each,) for each in issues), strict=True)
        if all(len(set(term) - {None}) <= 1 for term in terms):
            self._resent.clear()
            return
        self._resent.add(part)
        if len(self._resent) == 3:
            self._raise_alarm("the parts of its ephemeris are of different issues")

    def _note_defaults(self, part: int | None, is_default: bool) -> None:
        counts = {each: self._messages_since.get(each, 0) + 1 for each in (10, 11, _CLOCK)}
        self._messages_since = counts | ({part: 0} if part in counts else {})
        # It counts down, so that only a default message within the last interval is of interest.
        self._defaults = _GOOD_MESSAGES if is_default else max(self._defaults - 1, 0)


def _part_and_issue(fields: Fields) -> tuple[int | None, object]:
    if fields.get("subframe") in (1, 2, 3):
        return fields["subframe"], fields.get("iode", fields.get("iodc", 0) & 0xFF)
    kind = fields.get("message_type")
    if kind in (10, 11):
        return kind, (fields["t_oe"], fields.get("t_op"))
    if kind in cnav.CLOCK_TYPES:
        return _CLOCK, (fields["t_oc"], fields["t_op"])
    return None, None


def _is_blank(fields: Fields) -> bool:
    if "subframe" in fields:
        body = lnav.build(fields)[lnav.HEADER.width : -2]
    else:
        body = cnav.build(fields)[cnav.HEADER.width :]
    return bool(body.all() or not body.any())
