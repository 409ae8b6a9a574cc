# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows a flowgraph's message connections, also through the user's blocks between ours."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from gnss_icd.blocks.runtime.host import Edge

_FEEDBACK_PORTS = {"events", "handovers", "fixes"}
"""These inputs close the loops back to acquisition and tracking, and wait only for the past."""


def routes(
    edges: Sequence[Edge], source: str, ours: Collection[str]
) -> Iterator[tuple[Edge, frozenset[str]]]:
    """From each port of a block to each input of ours, with the user's blocks on the way."""
    own = [each for each in edges if each.source == source]
    yield from ((each, frozenset()) for each in own if each.target in ours)
    forwards = [(each.source, each.target) for each in edges if each.target not in ours]
    for port in {each.port for each in own}:
        first = {each.target for each in own if each.port == port and each.target not in ours}
        foreign = _reached(first, forwards)
        backwards = [(target, before) for before, target in forwards if before in foreign]
        last = [each for each in edges if each.source in foreign and each.target in ours]
        for end in {each[2:] for each in last}:
            if end[1] in _FEEDBACK_PORTS or not waits_for(edges, source, end[0]):
                between = _reached({each.source for each in last if each[2:] == end}, backwards)
                yield Edge(source, port, *end), frozenset(between)


def waits_for(edges: Sequence[Edge], later: str, earlier: str, also_at: str = "") -> bool:
    """Whether a block's progress depends on another's, if blocks also waited at that port."""
    ignored = _FEEDBACK_PORTS - {also_at}
    pairs = [(each.source, each.target) for each in edges if each.target_port not in ignored]
    return later in _reached((target for source, target in pairs if source == earlier), pairs)


def _reached(start: Iterable[str], pairs: Sequence[tuple[str, str]]) -> set[str]:
    reached = set(start)
    while new := {target for source, target in pairs if source in reached} - reached:
        reached |= new
    return reached
