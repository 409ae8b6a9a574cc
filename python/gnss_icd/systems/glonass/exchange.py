# SPDX-License-Identifier: GPL-3.0-or-later
"""GLONASS's data sets in RINEX and in RTCM 3."""

from collections.abc import Callable

from gnss_icd.datatypes import Values
from gnss_icd.formats.rinex.nav_records import RinexRecord
from gnss_icd.formats.rtcm.messages import BitField
from gnss_icd.messages.items import Flag, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime, wrap
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_prn
from gnss_icd.systems.glonass import calendar, strings
from gnss_icd.systems.glonass.ephemeris import (
    STATE_NAMES,
    UNKNOWN_ACCURACY,
    GlonassEphemeris,
    times_of,
)
from gnss_icd.systems.glonass.signals import SLOTS

_IN_KILOMETRES = (*STATE_NAMES, "ax", "ay", "az")
_UNKNOWN_DELAY = 0.999999999999e9
_L_N_FLAG = 0b100


class GlonassInRinex(RinexRecord):
    """Its times are UTC."""

    tag = "FDMA"
    lines = (
        "af0 af1 sent_tow",
        "x vx ax health",
        "y vy ay channel",
        "z vz az e_n",
        "status_flags delta_tau_n ura_index health_flags",
    )
    newer_lines = 1
    whole_numbers = ("channel", "e_n", "status_flags", "health_flags")
    optional = ("channel", "delta_tau_n", "ura_index")
    has_models = False
    is_in_version_3 = True

    def epoch(self, ephemeris: Ephemeris) -> GpsTime:
        return calendar.to_utc(ephemeris.reference_time)

    def sent(self, ephemeris: Ephemeris, sent_tow: float) -> GpsTime:
        """Version 2 gives the time of day."""
        utc = self.epoch(ephemeris)
        return ephemeris.reference_time + wrap(sent_tow - utc.tow, DAY_S)

    def to_numbers(self, ephemeris: Ephemeris, sent_tow: float) -> Values:
        fields, sent = ephemeris.to_fields(), ephemeris.reference_time.nearest(sent_tow)
        return fields | {
            **{name: fields[name] / 1000 for name in _IN_KILOMETRES},
            "sent_tow": calendar.to_utc(sent).tow // strings.FRAME_S * strings.FRAME_S,
            "delta_tau_n": _UNKNOWN_DELAY if (s := fields["delta_tau_n"]) is None else s,
            "health_flags": _L_N_FLAG * ephemeris.health,
        }

    def more_fields(self, values: Values) -> Values:
        # Some writers give a negative channel as the almanac does, or as an unsigned byte.
        channel = (values["channel"] + 8) % 32 - 8 if "channel" in values else None
        delay_s = values.get("delta_tau_n", _UNKNOWN_DELAY)
        return {
            **{name: 1000 * values[name] for name in _IN_KILOMETRES},
            **times_of(calendar.from_utc(GpsTime(values["week"], values["t_oe"]))),
            "channel": None
            if channel is None or channel_prn(channel) not in CHANNEL_PRNS
            else channel,
            "delta_tau_n": delay_s if abs(delay_s) < 1e-6 else None,
            "ura_index": min(max(values.get("ura_index", UNKNOWN_ACCURACY), 0), UNKNOWN_ACCURACY),
            "health": int(bool(values["health"] or values.get("health_flags", 0) & _L_N_FLAG)),
        }


def _from_strings(names: str) -> Layout:
    items = {k: v for number in range(1, 6) for k, v in strings.TYPES[number].items.items()}
    return Layout(*(items[name] for name in names.split()))


# Message 1020. Each axis has its position before its acceleration.
_RTCM = Layout(
    Unsigned("n", 6),
    Unsigned("channel", 5),
    Fixed(2),  # no health from the almanac
    _from_strings("p1 t_k_hours t_k_minutes t_k_seconds"),
    Flag("health"),
    _from_strings("p2 t_b vx x ax vy y ay vz z az p3 gamma_n p l_n tau_n delta_tau_n e_n p4"),
    _from_strings("f_t n_t m"),
    Fixed(79),  # nothing of string 5
)


def rtcm_ephemeris(ephemeris: Ephemeris) -> list[BitField]:
    if not isinstance(ephemeris, GlonassEphemeris) or ephemeris.channel is None:
        return []
    _, day, seconds = calendar.date_of(calendar.to_utc(ephemeris.reference_time))
    frame = {"t_k_hours": seconds // 3600, "t_k_minutes": seconds // 60 % 60, "t_k_seconds": 0}
    values = ephemeris.to_strings() | frame | {"n_t": day, "channel": ephemeris.channel + 7}
    return [(1020, 12), (_RTCM.build(_RTCM.pick(values)), _RTCM.width)]


def rtcm_epoch(time: GpsTime) -> int:
    """The day of the week, and below it the milliseconds of the day, both in Moscow."""
    day, milliseconds = divmod(
        round(1000 * (calendar.to_utc(time).tow + calendar.MOSCOW_S)), 86400_000
    )
    return day % 7 << 27 | milliseconds


def rtcm_time(count: int, near: GpsTime) -> GpsTime:
    """Day 7 says that the day is not known."""
    day, seconds, utc = count >> 27, count % (1 << 27) / 1000, calendar.to_utc(near)
    if day < 7:
        return calendar.from_utc(utc.nearest(day * DAY_S + seconds) + -calendar.MOSCOW_S)
    return calendar.from_utc(calendar.nearest_in_day(utc, seconds))


def read_rtcm(
    parse: Callable[[Layout], Fields], weeks: object, near: GpsTime | None
) -> Ephemeris | None:
    values = parse(_RTCM)
    if not (near and values["n"] in SLOTS and channel_prn(values["channel"] - 7) in CHANNEL_PRNS):
        return None
    t_b = calendar.from_utc(calendar.nearest_in_day(calendar.to_utc(near), values["t_b"]))
    values["b_n"] = 4 * values["health"]
    return GlonassEphemeris.from_strings(values, t_b, values["channel"] - 7)
