# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes what a GPS receiver at rest would log in a day, as input for timing the solvers."""

import math
import random
from pathlib import Path

from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.troposphere import troposphere_delay_m
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.path import trace_back
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.signals.catalog import find_signal

FASTEST_RISE = math.radians(1) / 60
HEADER = (
    ("     3.04           OBSERVATION DATA    G", "RINEX VERSION / TYPE"),
    ("G    4 C1C L1C D1C S1C", "SYS / # / OBS TYPES"),
    ("", "END OF HEADER"),
)


def write_day(path: Path, nav: Path, times: list[GpsTime], place: Place) -> None:
    """The ranges have 0.3 m of noise and the troposphere, but no ionosphere."""
    signal, noise = find_signal("gps-l1ca"), random.Random(0)
    orbits, wavelength_m = Assistance(read_navigation(nav)), SPEED_OF_LIGHT / signal.carrier_hz
    rises_s: dict[int, float] = {}
    lines = [f"{text:60}{label}" for text, label in HEADER]
    for time in times:
        rows = []
        # A satellite that is far below the horizon stays there for some minutes.
        for prn in (each for each in signal.default_prns if time.seconds >= rises_s.get(each, 0)):
            if not (ephemeris := orbits.ephemeris(signal, prn, time)):
                continue
            sight, state = trace_back(ephemeris, place.ecef_m, time)
            elevation = place.look_angles(sight)[1]
            rises_s[prn] = time.seconds - elevation / FASTEST_RISE
            if elevation > 0:
                distance_m, clock_s = math.hypot(*sight), state.clock_s - (ephemeris.t_gd or 0)
                range_m = (
                    distance_m - SPEED_OF_LIGHT * clock_s + troposphere_delay_m(place, elevation)
                )
                rate_mps = (
                    sight @ state.velocity_mps / distance_m - SPEED_OF_LIGHT * state.clock_drift
                )
                values = (
                    noise.gauss(range_m, 0.3),
                    range_m / wavelength_m,
                    -rate_mps / wavelength_m,
                    45,
                )
                rows.append(f"G{prn:02}" + "".join(f"{each:14.3f}  " for each in values))
        lines += [f"> {time.to_datetime():%Y %m %d %H %M %S}.0000000  0{len(rows):3}", *rows]
    path.write_text("\n".join(lines) + "\n")
