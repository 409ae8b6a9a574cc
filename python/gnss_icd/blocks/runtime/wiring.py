"""Reads a running flowgraph's connections, to find the user's blocks that lie between ours."""

from collections.abc import Collection, Sequence
from typing import Any

_Edge = tuple[str, str, str, str]
"""The alias and the port of each end."""

FEEDBACK_PORTS = ("events", "handovers", "fixes")
"""These inputs close the loops back to acquisition and tracking, and wait only for the past."""


class Wiring:
    def __init__(self, top_block: Any) -> None:
        """The top block must have been started, since only then are its connections flattened."""
        self._messages = _edges(top_block.msg_edge_list()) if top_block else []
        self._streams = _edges(top_block.edge_list()) if top_block else []

    def aliases(self) -> set[str]:
        return {alias for edge in self._streams + self._messages for alias in edge[::2]}

    def is_fed(self, alias: str, port: str) -> bool:
        return any(edge[2:] == (alias, port) for edge in self._messages)

    def has_output(self, alias: str) -> bool:
        return any(edge[0] == alias for edge in self._streams)

    def detours(
        self, alias: str, port: str, ours: Collection[str]
    ) -> dict[tuple[str, str], set[str]]:
        """The inputs of ours that a port reaches through other blocks, each with those blocks."""
        reached = {e[2] for e in self._messages if e[:2] == (alias, port) and e[2] not in ours}
        foreign = _closure(reached, [(e[0], e[2]) for e in self._messages if e[2] not in ours])
        backwards = [(e[2], e[0]) for e in self._messages if {e[0], e[2]} <= foreign]
        detours: dict[tuple[str, str], set[str]] = {}
        for source, _, target, target_port in self._messages:
            if source in foreign and target in ours:
                detours.setdefault((target, target_port), set()).update(
                    _closure({source}, backwards)
                )
        return detours

    def waits_for(self, later: str, earlier: str) -> bool:
        """Whether a block's progress depends on another's."""
        edges = [(e[0], e[2]) for e in self._streams + self._messages if e[3] not in FEEDBACK_PORTS]
        return later in _closure({earlier}, edges)

    def is_in_a_loop(self, alias: str, port: str) -> bool:
        """Whether a block would wait for itself, if it waited at this one of its feedback ports."""
        ignored = set(FEEDBACK_PORTS) - {port}
        edges = [(e[0], e[2]) for e in self._streams + self._messages if e[3] not in ignored]
        return alias in _closure({target for source, target in edges if source == alias}, edges)


def _edges(listing: str) -> list[_Edge]:
    """From lines such as tracking0:events->acquisition0:events."""
    ends = ([end.rpartition(":") for end in line.split("->")] for line in listing.splitlines())
    return [(source[0], source[2], target[0], target[2]) for source, target in ends]


def _closure(start: set[str], edges: Sequence[tuple[str, str]]) -> set[str]:
    reached = set(start)
    while new := {target for source, target in edges if source in reached} - reached:
        reached |= new
    return reached
