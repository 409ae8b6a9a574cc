# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit the whole sky on L1, receive it, and compare the fix with the truth."""

import argparse
import math
import sys

import gnss_icd
from gnss_icd.formats.outputs.records import to_text
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.records import Fix, Record, is_a
from gnss_icd.signals.catalog import ALL, find_signals, tuned_band
from gnss_icd.simulation.orbits.orbit_sources import load_constellation

# Every message then has its whole ephemeris on the air within 28 s.
_START = "2026-01-01T02:08:50"
_DURATION_S = 29
_RATE = 2.4e6  # an RTL-SDR's
_SAMPLE_TYPE = "ci8"
_BENGALURU = (12.9716, 77.5946, 900.0)  # NavIC serves India


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    fixes: list[Fix] = []
    reached: set[tuple[object, object]] = set()

    def show_progress(record: Record) -> None:
        """Prints each kind of record once for each signal, and every fix."""
        news = record.get("signal", ""), record.get("kind", record["type"])
        if is_a(record, Fix):
            fixes.append(record)
        elif news in reached:
            return
        reached.add(news)
        if line := to_text(record):
            print(line, file=sys.stderr)

    signals = find_signals(ALL, [tuned_band(_RATE, None)])
    # It is spared the search for PRNs that the built-in constellations do not have.
    hosts = dict.fromkeys(each.system for each in signals)
    prns = [Satellite(name, prn) for name in hosts for prn in load_constellation(None, name).prns]
    receiver = gnss_icd.receiver(ALL, _RATE, date=_START, prns=prns, sample_type=_SAMPLE_TYPE)
    source = gnss_icd.constellation_source(
        ALL,
        _RATE,
        position=_BENGALURU,
        start=_START,
        duration_s=_DURATION_S,
        sample_type=_SAMPLE_TYPE,
    )
    flowgraph = gr.top_block()
    flowgraph.connect(source, receiver)
    flowgraph.msg_connect(receiver, "records", gnss_icd.record_callback(show_progress), "records")
    print(
        f"Sending {_DURATION_S} s of every signal on L1, at {_RATE / 1e6:g} Msps, "
        "to a receiver that knows neither the place nor the time.",
        file=sys.stderr,
    )
    gnss_icd.run(flowgraph)
    if not fixes:
        raise RuntimeError("the demo gave no fix")
    _compare(fixes, Place(*_BENGALURU))


def _compare(fixes: list[Fix], truth: Place) -> None:
    last = fixes[-1]
    fix = Place(last["lat_deg"], last["lon_deg"], last["height_m"])
    east, north, up = truth.east_north_up @ (fix.ecef_m - truth.ecef_m)
    print(f"\n{'':5} {'latitude':>12} {'longitude':>12} {'height':>10}")
    for name, place in (("truth", truth), ("fix", fix)):
        print(f"{name:5} {place.lat_deg:12.7f} {place.lon_deg:12.7f} {place.height_m:8.2f} m")
    print(f"{'error':5} {north:10.2f} m {east:10.2f} m {up:8.2f} m")
    counts = (
        f"{len(last['prns'][e.name])} {e.title}" for e in SYSTEMS.values() if e.name in last["prns"]
    )
    print(
        f"\nThe fix is {math.hypot(east, north, up):.2f} m from the truth, with "
        f"{last['satellites']} satellites ({', '.join(counts)}) on {', '.join(last['signals'])}. "
        f"The first came after {fixes[0]['t']:.0f} s."
    )
