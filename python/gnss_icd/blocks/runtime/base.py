"""What all our blocks share: failures that end the run, and links that keep messages in order.

GNU Radio fixes no order between two message queues, or between a queue and a stream. So each of
our blocks also tells those of ours that subscribe to it how far in time it has got. That note goes
through the same queue as the messages, and no other block ever sees it. Where a user's blocks lie
between two of ours, a bridge carries the note past them.
"""

import collections
import contextlib
import functools
import logging
import math
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd._kernels import array_at
from gnss_icd.blocks.runtime import thread_state
from gnss_icd.blocks.runtime.backlog import MOST_ITEMS, Backlog
from gnss_icd.blocks.runtime.bridge import Bridge
from gnss_icd.blocks.runtime.ownership import adopt, top_block_of
from gnss_icd.blocks.runtime.pmts import Pmt, to_message, to_private_message
from gnss_icd.blocks.runtime.reconfiguration import RunState
from gnss_icd.blocks.runtime.wiring import FEEDBACK_PORTS, Wiring
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.reception.outlet import Outlet

_log = logging.getLogger(__name__)

WORK_DONE = -1
SAMPLES_PER_CALL = 1 << 18
"""Python's cost is per call, so buffers of samples hold two calls of this size."""

_NOTE_EVERY_S = 0.5
_IDLE_S = 0.002
# A block that waits must still notice when its flowgraph is stopped.
_LONGEST_WAIT_S = 0.05

SYSTEM_PORT = pmt.intern("system")
PROGRESS = pmt.intern("gnss_icd.progress")

Ports = Sequence[NDArray[Any]]
FailureListener = Callable[["Block", Exception, bool], bool]


def progress_note(link: int, t: float, ended: bool) -> Pmt:
    return pmt.make_tuple(PROGRESS, pmt.from_long(link), pmt.from_double(t), pmt.from_bool(ended))


class _Link(NamedTuple):
    block: "Block"
    port: str
    number: int
    bridge: Bridge | None

    def send(self, t: float, ended: bool) -> None:
        def post() -> None:
            self.block.post(pmt.intern(self.port), progress_note(self.number, t, ended))
            self.block._has_news.set()

        if self.bridge:
            self.bridge.when_clear(post)
        else:
            post()


class Block(gr.basic_block):  # type: ignore[misc]
    """A subclass overrides `_work`, `_needs`, `_finish` and `_close`, and may raise from each."""

    failure_listeners: ClassVar[list[FailureListener]] = []
    """Each is told whether to stop the flowgraph, and says whether it will report the failure."""

    _works_while_saving = True
    """Whether it goes on while the flowgraph is paused, if it has no output to fill."""

    _existing: ClassVar["weakref.WeakSet[Block]"] = weakref.WeakSet()
    _running: ClassVar[set["Block"]] = set()
    """Kept alive even if their flowgraph is dropped."""

    def __init__(
        self,
        in_sig: Sequence[Any] = (),
        out_sig: Sequence[Any] = (),
        publishes: Sequence[str] = (),
        needs_outputs: bool = True,
    ) -> None:
        outputs = gr.py_io_signature(len(out_sig) * needs_outputs, len(out_sig), out_sig)
        super().__init__(type(self).__name__, list(in_sig), outputs)
        self._in_items, self._out_items = ([*map(np.dtype, e)] for e in (in_sig, out_sig))
        self._failed = self._has_raised = False
        self._finished = False
        self._state = RunState()
        self._backlogs = [Backlog(self.gateway, port) for port in range(len(in_sig))]
        self._sunk_while_saving = 0
        self._peers: weakref.WeakSet[Block] = weakref.WeakSet()
        self._links: list[_Link] = []
        self._promised_t: dict[str, float] = {}
        """By the port at their far end, for the links that are told more often than the others."""
        self._has_news = threading.Event()
        self._bridges: dict[tuple[str, str, str], Bridge] = {}
        """By this block's port, and the alias and port of the block at the far end."""
        self._bridges_in: weakref.WeakKeyDictionary[Bridge, str] = weakref.WeakKeyDictionary()
        """The bridges that end at this block, with their ports."""
        self._announced_t = self._reached_t = -math.inf
        self._out_ports = {name: pmt.intern(name) for name in publishes}
        self._own_subscribers: collections.Counter[str] = collections.Counter()
        """How many of the blocks at each output port are ours."""
        for port in self._out_ports.values():
            self.message_port_register_out(port)
        Block._existing.add(self)

    def to_basic_block(self) -> Any:
        """GNU Radio calls this when the block is connected."""
        adopt(self)
        return super().to_basic_block()

    def start(self) -> bool:
        """Runs for every block before any block works, and again after each reconfiguration."""
        thread_state.keep()
        Block._running.add(self)
        self._state = RunState(is_running=True, thread=threading.get_ident())
        self._sunk_while_saving = 0
        for backlog in self._backlogs:
            backlog.restart()
        self._finished, self._announced_t, self._links = False, -math.inf, []
        ours = {block.alias(): block for block in list(Block._existing)}
        promised_t, self._promised_t = self._promised_t, {}
        self._own_subscribers.clear()
        for name, port in self._out_ports.items():
            subscribers = self.message_subscribers(port)
            for n in range(pmt.length(subscribers)):
                target = pmt.nth(n, subscribers)
                if block := ours.get(pmt.symbol_to_string(pmt.car(target))):
                    self._link_to(block, pmt.cdr(target), None)
                    self._own_subscribers[name] += 1
        if self._out_ports:
            self._build_bridges(ours)
        # A restart rebuilds the links, which forgets this block's progress. Without repeating it,
        # acquisition and tracking could deadlock, each waiting for the other's next note.
        self._announce(self._reached_t)
        for far_port, t in promised_t.items():
            self._announce_to(far_port, t)
        return True

    def _link_to(self, block: "Block", port: Pmt, bridge: Bridge | None) -> None:
        self._peers.add(block)
        block._peers.add(self)
        if (link := block._accept_link(port)) is not None:
            self._links.append(_Link(block, pmt.symbol_to_string(port), link, bridge))

    def _build_bridges(self, ours: Mapping[str, "Block"]) -> None:
        """A bridge outlives a reconfiguration, as the messages in the user's queues do."""
        wiring, old, self._bridges = Wiring(top_block_of(self)), self._bridges, {}
        for port in self._out_ports:
            for (alias, far_port), foreign in wiring.detours(self.alias(), port, ours).items():
                # In a loop, each block would wait for the other.
                if far_port not in FEEDBACK_PORTS and wiring.waits_for(self.alias(), alias):
                    continue
                key = port, alias, far_port
                bridge = old.get(key) or Bridge(functools.partial(_is_locked, weakref.ref(self)))
                bridge.lead_through(foreign)
                self._bridges[key] = bridge
                ours[alias]._bridges_in[bridge] = far_port
                self._link_to(ours[alias], pmt.intern(far_port), bridge)

    def _note_arrival(self, port: str, record: Record) -> None:
        for bridge, own_port in list(self._bridges_in.items()):
            if own_port == port:
                bridge.note_arrived(record)

    def stop(self) -> bool:
        if not self._state.is_locked:
            self._end()
        self._state.is_running = False
        Block._running.discard(self)
        thread_state.release()
        return True

    def consume(self, port: int, count: int) -> None:
        self._backlogs[port].consume(count)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        if not (self._failed or self._state.is_saving):
            with self._guard():
                needs = self._needs()
                each = [needs] * ninputs if isinstance(needs, int) else needs
                return [max(n - len(own), 0) for n, own in zip(each, self._backlogs, strict=True)]
        return [0] * ninputs

    def handle_general_work(
        self, room: int, counts: Sequence[int], inputs: Sequence[Any], outputs: Sequence[Any]
    ) -> int:
        """GNU Radio's own defines a class for each buffer of each call, which takes far longer."""
        return self.general_work(
            [*map(array_at, inputs, self._in_items, counts)],
            [array_at(*each, room) for each in zip(outputs, self._out_items, strict=False)],
        )

    def general_work(self, input_items: Ports, output_items: Ports) -> int:
        if not self._failed:
            with self._guard():
                self._state.is_working = True
                try:
                    return self._work_or_save(input_items, output_items)
                finally:
                    self._state.is_working = False
        return WORK_DONE

    def _work_or_save(self, inputs: Ports, outputs: Ports) -> int:
        pairs = list(zip(self._backlogs, inputs, strict=True))
        if not self._state.is_saving:
            return self._work([own.before(items) for own, items in pairs], outputs)
        if not outputs and self._works_while_saving:
            # A sink needs no room to work. One that a source keeps feeding is not waited for.
            self._sunk_while_saving += len(inputs[0])
            self._state.is_working = self._sunk_while_saving < MOST_ITEMS
            self._state.saves += self._state.is_working
            return self._work(inputs, outputs)
        self._state.saves += sum(own.save(items) for own, items in pairs)
        self._state.is_working = False
        time.sleep(_IDLE_S)
        return 0

    @property
    def _items_read(self) -> int:
        """On the first input. Unlike GNU Radio's count, it runs on through a reconfiguration."""
        return self._backlogs[0].items_read

    def _tags(self, count: int, key: Pmt | None = None) -> list[Any]:
        """The tags on the first input's next `count` items, with offsets like `_items_read`."""
        return [e for e in self._backlogs[0].tags(count) if key is None or pmt.eq(e.key, key)]

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        raise NotImplementedError

    def _needs(self) -> int | Sequence[int]:
        """Items on each input. Zero gets a call to deliver held output after the input ends."""
        return 1

    def _finish(self) -> None:
        """Delivers what is held, when the input has ended or the flowgraph is stopped."""

    def _close(self) -> None:
        """Leaves the block's files whole. It runs after `_finish`, and after a failure too."""

    def _accept_link(self, port: Pmt) -> int | None:
        """A number for one more upstream block's progress notes, if this block wants them."""
        return None

    def _is_heard(self, port: str) -> bool:
        return not pmt.is_null(self.message_subscribers(self._out_ports[port]))

    @property
    def _outlet(self) -> Outlet:
        return Outlet(self._publish, self._is_heard, self._announce_through)

    def _publish(self, port: str, record: Record) -> None:
        if subscribers := pmt.length(self.message_subscribers(self._out_ports[port])):
            for key, bridge in self._bridges.items():
                if key[0] == port:
                    bridge.note_sent(record)
            pack = to_private_message if subscribers == self._own_subscribers[port] else to_message
            self.message_port_pub(self._out_ports[port], pack(record))

    def _announce(self, t: float, ended: bool = False) -> None:
        """Promises that every record with a time before `t` has been published."""
        if t > self._announced_t or ended:
            self._announced_t = t
            if not ended and self._backlogs:
                self._reached_t = t
            for link in self._links:
                if t > self._promised_t.get(link.port, -math.inf) or ended:
                    link.send(t, ended)

    def _announce_to(self, port: str, t: float) -> None:
        """Only to the blocks' inputs of this name."""
        if t > max(self._promised_t.get(port, -math.inf), self._announced_t):
            self._promised_t[port] = t
            for link in self._links:
                if link.port == port:
                    link.send(t, False)

    def _await_news(self) -> int:
        """For `_work` to return when it needs another block's progress. The notes come after."""
        self._has_news.wait(_LONGEST_WAIT_S)
        self._has_news.clear()
        return 0

    def _announce_now_and_then(self, t: float) -> None:
        """For a block that would otherwise wake its subscribers in every call."""
        if math.ceil(t / _NOTE_EVERY_S) > math.ceil(max(self._announced_t, 0) / _NOTE_EVERY_S):
            self._announce(t)

    def _announce_through(self, t: float) -> None:
        self._announce(math.nextafter(t, math.inf))

    def _ask_for_large_calls(self, inputs: int, outputs: int) -> None:
        """Gets buffers that hold two calls of this size, whatever the neighbours ask for.

        GNU Radio sizes them by the output multiple and the decimation. The block still takes and
        gives any number of items, and is spared a forecast for each halving of the output.
        """
        self.set_output_multiple(outputs)
        self.set_relative_rate(outputs, inputs)

    def _buffer_output(self, items: int) -> None:
        # The form without a port number prints a line on standard output.
        self.set_min_output_buffer(0, items)

    @property
    def _may_deliver(self) -> bool:
        """After another block's failure, a sink still writes what has reached it."""
        is_sink = not (self._out_ports or self._out_items)
        return not self._failed or (is_sink and not self._has_raised)

    def _end(self) -> None:
        if not self._finished:
            self._finished = True
            if self._may_deliver:
                with self._guard():
                    self._finish()
            # The failure that has been reported may well strike again.
            with contextlib.suppress(Exception) if self._failed else self._guard():
                self._close()
            self._announce(math.inf, ended=True)

    @contextlib.contextmanager
    def _guard(self) -> Iterator[None]:
        """An exception that reached GNU Radio would kill this thread and hang the others."""
        try:
            yield
        except Exception as error:
            self._has_raised = True
            self._tell_failure(error, stop=True)
            self._fail()

    def _tell_failure(self, error: Exception, stop: bool) -> None:
        """A source that ends its stream instead of stopping lets the others finish their work."""
        if not any(listener(self, error, stop) for listener in list(Block.failure_listeners)):
            expected = isinstance(error, InputError | OSError)
            _log.error("%s stops the flowgraph: %s", self.name(), error, exc_info=not expected)

    def _fail(self) -> None:
        """GNU Radio spreads an end along streams; this spreads it along message links."""
        if not self._failed:
            self._failed = True
            for peer in list(self._peers):
                peer._fail()


def _is_locked(reference: "weakref.ref[Block]") -> bool:
    return (block := reference()) is not None and block._state.is_locked
