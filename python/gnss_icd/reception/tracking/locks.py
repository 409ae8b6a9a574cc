"""Reads a satellite's state of lock, also from records that lack vector tracking's keys."""

from gnss_icd.datatypes import Record


def is_code_locked(satellite: Record) -> bool:
    """Whether its range is good."""
    return bool(satellite["phase_locked"] or satellite.get("code_locked"))


def relative_lock_time_s(satellite: Record) -> float:
    """Since it may last have slipped against the other satellites."""
    key = "relative_lock_time_s" if "relative_lock_time_s" in satellite else "lock_time_s"
    return float(satellite[key])
