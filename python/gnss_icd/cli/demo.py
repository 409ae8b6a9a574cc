"""Transmit a constellation, receive it, and compare the fix with the truth."""

import argparse
import math
import sys

import gnss_icd
from gnss_icd.datatypes import Record
from gnss_icd.formats.records import to_text
from gnss_icd.navigation.geodesy import Place
from gnss_icd.simulation.built_in import DEFAULT_START
from gnss_icd.simulation.scenario import DEFAULT_POSITION

_SIGNALS = "gps-l1ca"
_SAMPLE_RATE = 4e6
_DURATION_S = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(options: argparse.Namespace) -> None:
    from gnuradio import gr

    fixes: list[Record] = []

    def show_progress(record: Record) -> None:
        if record["type"] == "fix":
            fixes.append(record)
        if line := to_text(record):
            print(line, file=sys.stderr)

    source = gnss_icd.constellation_source(_SIGNALS, _SAMPLE_RATE, duration_s=_DURATION_S)
    receiver = gnss_icd.receiver(_SIGNALS, _SAMPLE_RATE, date=DEFAULT_START)
    flowgraph = gr.top_block()
    flowgraph.connect(source, receiver)
    flowgraph.msg_connect(receiver, "records", gnss_icd.record_callback(show_progress), "records")
    print(
        f"Sending {_DURATION_S} s of {_SIGNALS} from {len(source.prns_at_start())} satellites "
        "to a receiver that knows neither the place nor the time.",
        file=sys.stderr,
    )
    gnss_icd.run(flowgraph)
    if not fixes:
        raise RuntimeError("the demo gave no fix")
    _compare(fixes, Place(*DEFAULT_POSITION))


def _compare(fixes: list[Record], truth: Place) -> None:
    last = fixes[-1]
    fix = Place(last["lat_deg"], last["lon_deg"], last["height_m"])
    east, north, up = truth.east_north_up @ (fix.ecef_m - truth.ecef_m)
    print(f"\n{'':5} {'latitude':>12} {'longitude':>12} {'height':>10}")
    for name, place in (("truth", truth), ("fix", fix)):
        print(f"{name:5} {place.lat_deg:12.7f} {place.lon_deg:12.7f} {place.height_m:8.2f} m")
    print(f"{'error':5} {north:10.2f} m {east:10.2f} m {up:8.2f} m")
    print(
        f"\nThe fix is {math.hypot(east, north, up):.2f} m from the truth, with "
        f"{last['satellites']} satellites. The first came after {fixes[0]['t']:.0f} s."
    )
