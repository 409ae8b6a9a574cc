# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's message connections. The receiver block and the pipeline both follow them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gnss_icd.signals.description import Signal, leaders, search_cost, searched_alone


class Stage(NamedTuple):
    kind: str
    of: int | Signal | str | None = None
    """The number of its input, its signal, or the name of the receiver's output that it is."""


class Edge(NamedTuple):
    source: Stage
    port: str
    target: Stage
    target_port: str


OBSERVABLES, PVT, MERGE = Stage("observables"), Stage("pvt"), Stage("merge")


def output(port: str) -> Stage:
    return Stage("output", port)


def edges(inputs: Sequence[Sequence[Signal]]) -> Iterator[Edge]:
    """`inputs` has the signals of each input."""
    every = [*itertools.chain(*inputs)]
    first, alone = leaders(every), searched_alone(every)
    numbers = {signal: n for n, signals in enumerate(inputs) for signal in signals}
    for n, signals in enumerate(inputs):
        tracking = Stage("tracking", n)
        yield Edge(Stage("conditioner", n), "events", MERGE, "in")
        yield Edge(Stage("conditioner", n), "spectra", output("spectra"), "spectra")
        yield Edge(tracking, "events", MERGE, "in")
        yield Edge(tracking, "measurements", OBSERVABLES, "measurements")
        yield from (Edge(tracking, port, output(port), port) for port in ("correlations", "loops"))
        yield from (Edge(PVT, port, tracking, "fixes") for port in ("fixes", "predictions"))
        for signal in signals:
            search, parser = Stage("acquisition", signal), Stage("parser", signal)
            yield Edge(search, "handovers", tracking, "handovers")
            yield Edge(search, "acquisitions", MERGE, "in")
            yield from (Edge(tracking, e, search, "events") for e in ("events", "predictions"))
            yield from (Edge(parser, "messages", each, "messages") for each in (OBSERVABLES, PVT))
            yield Edge(parser, "messages", MERGE, "in")
            # One signal of each system is searched for, and hands the others over.
            if signal not in alone and (leader := first.get(signal.system)):
                yield Edge(Stage("tracking", numbers[leader]), "aiding", search, "aiding")
                yield Edge(Stage("parser", leader), "messages", search, "aiding")
        # What the cheaper searches of an input find narrows the costlier ones.
        searched = sorted((each for each in alone if each in signals), key=search_cost)
        for cheap, costly in itertools.combinations((Stage("acquisition", e) for e in searched), 2):
            yield Edge(cheap, "handovers", costly, "handovers")
    yield Edge(OBSERVABLES, "observables", PVT, "observables")
    yield Edge(OBSERVABLES, "observables", output("observables"), "observables")
    yield from (Edge(PVT, port, MERGE, "in") for port in ("events", "fixes"))
    yield Edge(PVT, "fixes", output("fixes"), "fixes")
    yield Edge(MERGE, "out", output("records"), "records")
