"""Puts LNAV subframes 1 to 3 together into data sets, never mixing two."""

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S, GpsTime, wrap
from gnss_icd.reception.week_guess import WeekGuess

# An IODE is not used again for six hours (IS-GPS-200D, 20.3.4.4).
_ISSUE_LIFE_S = 6 * 3600


class LnavAssembler:
    def __init__(self, weeks: WeekGuess) -> None:
        self._weeks = weeks
        self._subframes: dict[int, dict[int, Fields]] = {}
        self._latest: dict[int, Ephemeris] = {}

    def add(self, prn: int, fields: Fields) -> Ephemeris | None:
        """Returns the data set that this subframe completes, if it is a new one."""
        if fields["subframe"] not in (1, 2, 3):
            return None
        held = {
            number: each
            for number, each in self._subframes.get(prn, {}).items()
            if _issue(each) == _issue(fields)
            and abs(wrap(each["tow"] - fields["tow"], WEEK_S)) < _ISSUE_LIFE_S
        }
        self._subframes[prn] = held = held | {fields["subframe"]: fields}
        if len(held) < 3:
            return None

        values = held[1] | held[2] | held[3]
        # The week is that of the subframe's start, and its `tow` that of its end.
        sent = GpsTime(self._weeks.resolve(values["week"], 10), (held[1]["tow"] - 1) % WEEK_S)
        values |= {
            "prn": prn,
            "week": sent.nearest(values["t_oe"]).week,
            # The shortest of the longer intervals (Tables 20-XI and 20-XII).
            "fit_interval_s": 3600 * (6 if values["long_fit_interval"] else 4),
        }
        ephemeris = Ephemeris.from_fields(values)
        if ephemeris == self._latest.get(prn):
            return None
        self._latest[prn] = ephemeris
        return ephemeris


def _issue(fields: Fields) -> int:
    issue: int = fields["iodc"] & 0xFF if fields["subframe"] == 1 else fields["iode"]
    return issue
