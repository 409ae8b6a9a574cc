# SPDX-License-Identifier: GPL-3.0-or-later
"""One satellite's orbits and frames, outside any scenario."""

from fractions import Fraction

from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.systems import SYSTEMS, system_of
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.orbit_sources import check_prns, load_constellation, start_time


def frames_from(
    signal: Signal, prn: int, start: str | None, nav: NavigationPaths | None
) -> tuple[UnitStream, int]:
    """With the number of the frame that holds `start`."""
    own = signal.of(prn)
    constellation, seconds = constellation_and_start(prn, start, nav, own.system)
    message = MESSAGES[own.message]
    frames = message.broadcast(constellation, prn, own)
    symbol = (seconds - SYSTEMS[own.system].behind_gps_s) // own.symbol_s
    return frames, (symbol - frames.first_symbol_near(symbol)) // message.symbols


def constellation_and_start(
    prn: int, start: str | None, nav: NavigationPaths | None, host: str
) -> tuple[Constellation, Fraction]:
    constellation = load_constellation(nav, system_of(host, prn).name)
    check_prns(constellation, [prn])
    seconds = start_time(constellation, start)
    constellation.check_span(GpsTime.from_seconds(seconds), GpsTime.from_seconds(seconds))
    return constellation, seconds
