# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a stage of the receiver sends its records: a block's ports, or the pipeline's queues."""

from collections.abc import Callable
from typing import NamedTuple

from gnss_icd.records import Record


class Outlet(NamedTuple):
    publish: Callable[[str, Record], None]
    """Takes the name of a port, and a record."""
    is_heard: Callable[[str], bool]
    """Whether anything takes this port's records. If not, they are not computed."""
    announce_through: Callable[[float], None]
    """Promises that every record up to and including this time has been published."""
