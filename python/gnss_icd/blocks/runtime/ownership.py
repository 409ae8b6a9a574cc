"""Makes a flowgraph own the blocks of ours that it connects.

GNU Radio's C++ graph does not keep a Python block alive, and crashes if the block is collected.
Nor does it tell a block which graph it is in. But `connect` calls the block's `to_basic_block`, and
the caller of that method is the owner.
"""

import contextlib
import gc
import inspect
import weakref
from collections.abc import Callable, Iterator
from typing import Any

from gnuradio import gr

from gnss_icd.blocks.runtime.reconfiguration import Pausable, Reconfiguration

_MEMBERS = "_gnss_icd_members"

_unowned: set[Any] = set()
"""These may be in a graph that we do not know, and so are never freed."""
_top_blocks: "weakref.WeakSet[Any]" = weakref.WeakSet()


class HierBlock(gr.hier_block2):  # type: ignore[misc]
    """The base of our hierarchical blocks."""

    def __init__(self, name: str, item_sizes: list[int]) -> None:
        samples_in = gr.io_signature.makev(len(item_sizes), len(item_sizes), item_sizes)
        super().__init__(name, samples_in, gr.io_signature(0, 0, 0))
        setattr(self, _MEMBERS, set())
        self._own_edges: list[tuple[Any, ...]] = []
        weakref.finalize(self, _disconnect, self._impl, self._own_edges).atexit = False

    def primitive_msg_connect(self, *edge: Any) -> None:
        self._impl.primitive_msg_connect(*edge)
        if any(each is self._impl for each in edge):
            self._own_edges.append(edge)

    def to_basic_block(self) -> Any:
        adopt(self)
        return self._impl.to_basic_block()


def _disconnect(hier_block: Any, own_edges: list[tuple[Any, ...]]) -> None:
    """A message edge to the block's own port is a cycle of C++ pointers, and keeps all buffers."""
    for edge in own_edges:
        # For an input port, GNU Radio 3.10.5 removes the edge and then raises.
        with contextlib.suppress(RuntimeError):
            hier_block.primitive_msg_disconnect(*edge)
    hier_block.disconnect_all()


def adopt(member: Any) -> None:
    """Call it from the member's `to_basic_block`."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") != gr.hier_block2.__module__:
        frame = frame.f_back
    while frame and "self" not in frame.f_locals:
        frame = frame.f_back
    owner = frame.f_locals["self"] if frame else None
    if not isinstance(owner, gr.hier_block2):
        _unowned.add(member)
    elif owner is not member:
        if _MEMBERS not in vars(owner):
            _enlist(owner)
        vars(owner)[_MEMBERS].add(member)
        _unowned.discard(member)


def top_block_of(block: Any) -> Any:
    """None if it was connected in a way that `adopt` cannot follow."""
    owners = [each for each in list(_top_blocks) if block in _blocks_in(vars(each)[_MEMBERS])]
    return owners[-1] if owners else None


def _enlist(owner: Any) -> None:
    members: set[Any] = set()
    setattr(owner, _MEMBERS, members)
    if not isinstance(owner, gr.top_block):
        _unowned.add(owner)
        _wrap(owner, "to_basic_block", _adopting(weakref.ref(owner)))
        return
    _top_blocks.add(owner)
    # Earlier flowgraphs hold megabytes in so few objects that Python would not collect them soon.
    gc.collect()

    def release(removed: set[Pausable]) -> None:
        members.difference_update([e for e in members if removed & {*_blocks_in({e})}])

    control = Reconfiguration(lambda: [*_blocks_in(members)], release)
    for name in ("lock", "unlock", "stop"):
        _wrap(owner, name, getattr(control, name))


def _adopting(owner: Callable[[], Any]) -> Callable[[Callable[[], Any]], Any]:
    def to_basic_block(original: Callable[[], Any]) -> Any:
        adopt(owner())
        return original()

    return to_basic_block


def _wrap(owner: Any, name: str, wrapper: Callable[[Callable[[], Any]], Any]) -> None:
    """For this one object. A strong reference would keep it from being freed at once."""
    if name not in vars(owner) and (method := getattr(type(owner), name, None)):
        weak = weakref.ref(owner)
        setattr(owner, name, lambda *a, **k: wrapper(lambda: method(weak(), *a, **k)))
    else:
        # From GNU Radio 3.10.6 on it is an attribute of the instance, and before, of its `_impl`.
        original = getattr(owner, name)
        setattr(owner, name, lambda: wrapper(original))


def _blocks_in(members: set[Any]) -> Iterator[Pausable]:
    for member in list(members):
        if isinstance(member, gr.hier_block2):
            yield from _blocks_in(vars(member)[_MEMBERS])
        else:
            yield member
