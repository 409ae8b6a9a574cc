"""The alarms and warnings in a satellite's messages.

They are those of IS-GPS-705J (6.4.5), and for LNAV those of the GPS SPS Performance Standard of
2020, to which it points.
"""

from dataclasses import dataclass, field

from gnss_icd.datatypes import Record
from gnss_icd.messages import cnav, lnav
from gnss_icd.messages.layout import Fields

_FAILED_WORDS = 5
_FAILED_MESSAGES = 5
# An alarm ends when a whole frame's worth of messages has raised none.
_GOOD_MESSAGES = 5
# Below this, or across a loss of lock, a failed check may be the receiver's own doing.
_FLAWLESS_CN0_DBHZ = 33.0
# Types 10, 11 and a clock are each due every 24 s (IS-GPS-705J, Table 20-XII).
_LONGEST_INTERVAL_S = 24
_CLOCK = 30


@dataclass
class _Watch:
    alert: bool = False
    alarm: str | None = None
    failing_since_t: float | None = None
    """Set if the alarm is that of failed checks."""
    failures: int = 0
    successes: int = 0
    issues: dict[int, object] = field(default_factory=dict)
    """The issue of data in the latest of each of the three parts of a data set."""
    resent: set[int] = field(default_factory=set)
    """The parts that have come again since they ceased to match."""
    messages_since: dict[int, int] = field(default_factory=dict)
    defaults: int = 0

    def raise_alarm(self, text: str, failing_since_t: float | None = None) -> None:
        self.alarm, self.failing_since_t, self.successes = text, failing_since_t, 0


class HealthMonitor:
    def __init__(self) -> None:
        self._watches: dict[tuple[str, int], _Watch] = {}

    def add(self, record: Record) -> None:
        message, fields = record["message"], record["fields"]
        watch = self._watches.setdefault((message, record["prn"]), _Watch())
        for part in (fields, fields.get("subframe2") or {}):
            watch.alert = part.get("alert", watch.alert)
        if message not in ("lnav", "cnav"):
            return
        if not fields:
            _note_failure(watch, record)
            return
        watch.failures, watch.successes = 0, watch.successes + 1
        if watch.successes >= _GOOD_MESSAGES:
            watch.alarm = None
        part, issue = _part_and_issue(fields)
        _note_defaults(watch, part, fields.get("message_type") == cnav.DEFAULT_TYPE)
        if part is not None:
            _note_issue(watch, part, issue)
            if _is_blank(fields):
                watch.raise_alarm("its ephemeris is all zeros or all ones")

    def alarm(self, message: str, tracked: Record, t: float) -> str | None:
        """Why the signal must not be used. `tracked` is its satellite in an observables record."""
        watch = self._watches.get((message, tracked["prn"]), _Watch())
        if watch.failing_since_t is not None and (
            tracked["cn0_dbhz"] < _FLAWLESS_CN0_DBHZ
            or tracked["lock_time_s"] < t - watch.failing_since_t
        ):
            return None
        return watch.alarm

    def warning(self, message: str, prn: int) -> str | None:
        """Why the signal is marginal."""
        watch = self._watches.get((message, prn), _Watch())
        if watch.alert:
            return "its alert flag is raised"
        longest = max(watch.messages_since.values(), default=0)
        if watch.defaults and longest * cnav.MESSAGE_S > _LONGEST_INTERVAL_S:
            return "it sends default messages in place of its ephemeris"
        return None


def _note_failure(watch: _Watch, record: Record) -> None:
    watch.failures, watch.successes = watch.failures + 1, 0
    since_t = record.get("t", 0.0) - watch.failures * cnav.MESSAGE_S
    if record["message"] == "cnav":
        if watch.failures >= _FAILED_MESSAGES:
            watch.raise_alarm("5 messages in a row have failed their CRC", since_t)
    elif record.get("failed_words", 1) >= _FAILED_WORDS:
        watch.raise_alarm("5 words in a row have failed their parity", since_t)
    elif record.get("failed_words") == 0:
        watch.raise_alarm("its preamble is wrong", since_t)


def _part_and_issue(fields: Fields) -> tuple[int | None, object]:
    if fields.get("subframe") in (1, 2, 3):
        return fields["subframe"], fields.get("iode", fields.get("iodc", 0) & 0xFF)
    kind = fields.get("message_type")
    if kind in (10, 11):
        return kind, (fields["t_oe"], fields.get("t_op"))
    if kind in cnav.CLOCK_TYPES:
        return _CLOCK, (fields["t_oc"], fields["t_op"])
    return None, None


def _note_issue(watch: _Watch, part: int, issue: object) -> None:
    """At a cutover the parts differ too, but only until each has been sent again."""
    watch.issues[part] = issue
    issues = watch.issues.values()
    terms = zip(*(each if isinstance(each, tuple) else (each,) for each in issues), strict=True)
    if all(len(set(term) - {None}) <= 1 for term in terms):
        watch.resent.clear()
        return
    watch.resent.add(part)
    if len(watch.resent) == 3:
        watch.raise_alarm("the parts of its ephemeris are of different issues")


def _note_defaults(watch: _Watch, part: int | None, is_default: bool) -> None:
    counts = {each: watch.messages_since.get(each, 0) + 1 for each in (10, 11, _CLOCK)}
    watch.messages_since = counts | ({part: 0} if part in counts else {})
    # It counts down, so that only a default message within the last interval is of interest.
    watch.defaults = _GOOD_MESSAGES if is_default else max(watch.defaults - 1, 0)


def _is_blank(fields: Fields) -> bool:
    if "subframe" in fields:
        body = lnav.build_data(fields)[lnav.HEADER.width : -2]
    else:
        body = cnav.build_data(fields)[cnav.HEADER.width :]
    return bool(body.all() or not body.any())
