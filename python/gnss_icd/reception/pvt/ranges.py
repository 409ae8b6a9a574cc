# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the ranges that tracking vouches for, and says why the others may not go into a fix."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.observables.receiver_time import LARGEST_BAND_OFFSET_S
from gnss_icd.reception.pvt.links import Channel
from gnss_icd.reception.pvt.selection import Reasons
from gnss_icd.records import Observables, Observed
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import is_unidentified


@dataclass
class Ranged(Reasons):
    """What tracking says of each channel."""

    ranges: dict[Channel, Observed] = field(default_factory=dict)


def select_ranges(observables: Sequence[Observables], store: NavigationStore) -> Ranged:
    ranged = Ranged()
    for record in observables:
        signal = find_signal(record["signal"])
        for each in (record["satellites"] or ()) if signal.is_for_ranging else ():
            channel = signal.name, each["prn"]
            if abs(record.get("band_offset_s", 0)) > LARGEST_BAND_OFFSET_S:
                ranged.objections[channel] = "its band's samples are of another time"
            elif alarm := store.health.alarm(signal, each, record["t"]):
                ranged.objections[channel] = f"it shows an alarm: {alarm}"
            elif not each["code_locked"]:
                ranged.unready[channel] = "it is not in phase lock"
            elif each["pseudorange_m"] is None or each["smoothed_pseudorange_m"] is None:
                ranged.unready[channel] = "it has not given its time yet"
            elif is_unidentified(each):
                ranged.unready[channel] = "it has not given its slot yet"
            else:
                ranged.ranges[channel] = each
    return ranged
