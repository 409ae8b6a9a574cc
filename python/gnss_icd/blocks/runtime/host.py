# SPDX-License-Identifier: GPL-3.0-or-later
"""All that reaches past GNU Radio's public interface. It is tested on 3.10.5 and on 3.10.12.

GNU Radio does not keep a Python block alive, tell a block which flowgraph it is in, or warn it of
a `lock()`. So importing this module extends `connect` and `msg_connect` to note the Python blocks
in their parent, and `lock`, `unlock` and `stop` to pause our blocks first.
"""

import contextlib
import ctypes
import functools
import gc
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr

from gnss_icd._kernels import array_at
from gnss_icd.blocks.runtime.pausing import Pausable, pause

_MEMBERS, _BUSY = "_gnss_icd_members", "_gnss_icd_busy"
_PYTHON_BLOCKS = gr.gateway.gateway_block, gr.hier_block2

_top_blocks: "weakref.WeakKeyDictionary[Any, int]" = weakref.WeakKeyDictionary()
"""Each with the number of its locks."""
_thread = threading.local()


class Edge(NamedTuple):
    """A message connection, by the aliases of its blocks."""

    source: str
    port: str
    target: str
    target_port: str


class PythonBlock(gr.basic_block):  # type: ignore[misc]
    """A `gr.basic_block` whose calls cost less, and whose message handlers may be any callable."""

    def __init__(self, in_sig: Sequence[Any], out_sig: Sequence[Any]) -> None:
        super().__init__(type(self).__name__, list(in_sig), list(out_sig))
        self._in_items, self._out_items = ([*map(np.dtype, e)] for e in (in_sig, out_sig))

    def handle_general_work(
        self, room: int, counts: Sequence[int], inputs: Sequence[Any], outputs: Sequence[Any]
    ) -> Any:
        """GNU Radio's own defines a class for each buffer of each call, which takes far longer."""
        return self.general_work(
            [*map(array_at, inputs, self._in_items, counts)],
            [array_at(*each, room) for each in zip(outputs, self._out_items, strict=True)],
        )

    def _set_handler(self, port: Any, handler: Callable[[Any], None]) -> None:
        """GNU Radio looks a handler up in the block, by its name."""
        named = functools.partial(handler)
        vars(named)["__name__"] = name = f"_handler_of_{port}"
        setattr(self, name, named)
        self.set_msg_handler(port, named)

    def start(self) -> bool:
        """Keeps Python's state of this thread, which pybind11 would make anew for each call.

        From Python 3.11 on, freeing one unmaps memory, which interrupts all of the process's cores.
        The thread also keeps the block alive, in case its flowgraph is dropped.
        """
        if not hasattr(_thread, "state"):
            _thread.state, _thread.block = ctypes.pythonapi.PyGILState_Ensure(), self
        return True

    def stop(self) -> bool:
        if hasattr(_thread, "state"):
            ctypes.pythonapi.PyGILState_Release(vars(_thread).pop("state"))
        return True


class HierBlock(gr.hier_block2):  # type: ignore[misc]
    """The base of our hierarchical blocks, which free their buffers when they are dropped."""

    def __init__(self, name: str, item_sizes: list[int]) -> None:
        samples_in = gr.io_signature.makev(len(item_sizes), len(item_sizes), item_sizes)
        super().__init__(name, samples_in, gr.io_signature(0, 0, 0))
        self._own_edges: list[tuple[Any, ...]] = []
        weakref.finalize(self, _disconnect, self._impl, self._own_edges).atexit = False

    def primitive_msg_connect(self, *edge: Any) -> None:
        self._impl.primitive_msg_connect(*edge)
        if any(each is self._impl for each in edge):
            self._own_edges.append(edge)


def _disconnect(hier_block: Any, own_edges: list[tuple[Any, ...]]) -> None:
    """A message edge to the block's own port is a cycle of C++ pointers, and keeps all buffers."""
    for edge in own_edges:
        # For an input port, GNU Radio 3.10.5 removes the edge and then raises.
        with contextlib.suppress(RuntimeError):
            hier_block.primitive_msg_disconnect(*edge)
    hier_block.disconnect_all()


def blocks_in(graph: Any) -> Iterator[Any]:
    """The Python blocks of a flowgraph or a hierarchical block, at any depth."""
    # A hierarchical block that was wired before this import has its blocks as attributes.
    for member in list(vars(graph).get(_MEMBERS) or vars(graph).values()):
        if isinstance(member, gr.gateway.gateway_block):
            yield member
        elif isinstance(member, gr.hier_block2) and _MEMBERS in vars(graph):
            yield from blocks_in(member)


def top_block_of(block: Any) -> Any:
    """Raises if the extensions of this module have not taken hold."""
    owners = [each for each in list(_top_blocks) if block in blocks_in(each)]
    if not owners or _has_plain_lock(owners[-1]):
        raise RuntimeError(
            f"gnss_icd cannot follow this flowgraph on GNU Radio {gr.version()}; "
            "connect its blocks with connect() or msg_connect() of a gr.top_block"
        )
    return owners[-1]


def message_edges(top_block: Any) -> list[Edge]:
    """Once it has started, from lines such as tracking0:events->acquisition0:events."""
    lines = (line.split("->") for line in top_block.msg_edge_list().splitlines())
    return [Edge(*source.rsplit(":", 1), *target.rsplit(":", 1)) for source, target in lines]


def feeders(top_block: Any) -> dict[str, str]:
    """The alias of the block that feeds each one's first stream input, from a0:0->b0:0."""
    lines = (line.split("->") for line in top_block.edge_list().splitlines())
    return {end[:-2]: begin.rsplit(":", 1)[0] for begin, end in lines if end.endswith(":0")}


def busy_flag(block: Any) -> threading.Event:
    """Is set while a user's Python block is in one of its message handlers."""
    if (flag := vars(block).setdefault(_BUSY, new := threading.Event())) is new:
        for port, handler in list(block.msg_handlers.items()):
            PythonBlock._set_handler(block, port, functools.partial(_flagging, new, handler))
    assert isinstance(flag, threading.Event)
    return flag


def _flagging(flag: threading.Event, handler: Callable[[Any], None], message: Any) -> None:
    flag.set()
    try:
        handler(message)
    finally:
        flag.clear()


def _has_plain_lock(top_block: Any) -> bool:
    """From 3.10.6 on, a top block that was made before this import has C++'s as an attribute."""
    return bool(vars(top_block).get("lock") == top_block._impl.lock)


def _noting_members(connect: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(connect)
    def noting(graph: Any, *ends: Any, **named: Any) -> None:
        connect(graph, *ends, **named)
        blocks = (e[0] if isinstance(e, tuple | list) else e for e in (*ends, *named.values()))
        members = {e for e in blocks if isinstance(e, _PYTHON_BLOCKS) and e is not graph}
        vars(graph).setdefault(_MEMBERS, set()).update(members)
        if members and isinstance(graph, gr.top_block) and graph not in _top_blocks:
            _top_blocks[graph] = 0
            if _has_plain_lock(graph):
                del graph.lock
            # Earlier flowgraphs hold megabytes in too few objects for Python to collect them soon.
            gc.collect()

    return noting


def _ours(top_block: Any) -> list[Pausable]:
    return [each for each in blocks_in(top_block) if isinstance(each, Pausable)]


def _lock(top_block: Any) -> None:
    _top_blocks[top_block] = _top_blocks.get(top_block, 0) + 1
    pause(_ours(top_block), will_resume=True)
    top_block._impl.lock()


def _unlock(top_block: Any, unlock: Callable[[Any], None] = gr.top_block.unlock) -> None:
    unlock(top_block)
    _top_blocks[top_block] = locks = max(_top_blocks.get(top_block, 0) - 1, 0)
    # A block that has started again is no longer waiting to resume.
    if not locks and (removed := {each for each in _ours(top_block) if each.will_resume}):
        for block in removed:
            block._end()
        members = vars(top_block)[_MEMBERS]
        members -= {e for e in members if e in removed or removed & {*blocks_in(e)}}


def _stop(top_block: Any, stop: Callable[[Any], None] = gr.top_block.stop) -> None:
    # A block that stops its own flowgraph would be waiting for itself.
    if getattr(_thread, "block", None) not in (blocks := _ours(top_block)):
        pause(blocks, will_resume=False)
    stop(top_block)


gr.hier_block2.connect = _noting_members(gr.hier_block2.connect)
gr.hier_block2.msg_connect = _noting_members(gr.hier_block2.msg_connect)
gr.top_block.lock, gr.top_block.unlock, gr.top_block.stop = _lock, _unlock, _stop
