# SPDX-License-Identifier: GPL-3.0-or-later
"""What all our blocks share: failures that end the run, and links that keep messages in order.

GNU Radio fixes no order between two message queues, or between a queue and a stream. So each of
our blocks also tells those of ours that subscribe to it how far in time it has got. That note goes
through the same queue as the messages, and no other block ever sees it. Where a user's blocks lie
between two of ours, a bridge carries the note past them.
"""

import contextlib
import functools
import logging
import math
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import pmt
from numpy.typing import NDArray

from gnss_icd.blocks.runtime import host
from gnss_icd.blocks.runtime.backlog import MOST_ITEMS, Backlog
from gnss_icd.blocks.runtime.bridge import Bridge
from gnss_icd.blocks.runtime.inbox import Inbox, progress_note
from gnss_icd.blocks.runtime.pausing import Pausable
from gnss_icd.blocks.runtime.pmts import Pmt, to_message
from gnss_icd.blocks.runtime.routes import routes
from gnss_icd.errors import InputError
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.record_queue import sort_key
from gnss_icd.records import Record

_log = logging.getLogger(__name__)

WORK_DONE = -1
SAMPLES_PER_CALL = 1 << 18
"""Python's cost is per call, so buffers of samples hold two calls of this size."""

_NOTE_EVERY_S = 0.5
_IDLE_S = 0.002
# A block that waits must still notice when its flowgraph is stopped.
_LONGEST_WAIT_S = 0.05

Ports = Sequence[NDArray[Any]]


class _Link(NamedTuple):
    block: "Block"
    port: str
    number: int
    bridge: Bridge | None
    awaited_at: str
    """The port of the block on the samples that waits for it, even behind other stages."""

    def hand(self, record: Record, is_due: bool) -> None:
        """A record that no later note will release needs a call of its own."""
        self.block._inboxes[self.port].handed.append(record)
        if is_due:
            self.block.post(pmt.intern(self.port), progress_note(-1, math.nan))

    def send(self, t: float) -> None:
        def post() -> None:
            self.block.post(pmt.intern(self.port), progress_note(self.number, t))
            self.block._has_news.set()

        if self.bridge:
            self.bridge.when_clear(post)
        else:
            post()


def _awaited_at(edge: host.Edge, edges: Sequence[host.Edge], ours: Mapping[str, "Block"]) -> str:
    ahead = [edge]
    for each in ahead:
        if (target := ours[each.target])._backlogs:
            return each.target_port
        if target._converts_records:
            ahead += [e for e, _ in routes(edges, each.target, ours) if e not in ahead]
    return edge.target_port


class Block(host.PythonBlock, Pausable):
    """A subclass overrides `_work`, `_needs`, `_finish` and `_close`, and may raise from each."""

    failure_listeners: ClassVar[list[Callable[["Block", Exception, bool], bool]]] = []
    """Each is told whether to stop the flowgraph, and says whether it will report the failure."""

    _converts_records = False
    """Whether it gives its records the times of those that it takes."""
    _works_while_paused = True
    """Whether it goes on while the flowgraph is paused, if it has no output to fill."""

    def __init__(
        self, in_sig: Sequence[Any] = (), out_sig: Sequence[Any] = (), publishes: Sequence[str] = ()
    ) -> None:
        super().__init__(in_sig, out_sig)
        self._failed = self._has_raised = self._finished = False
        self._backlogs = [Backlog(self.gateway, port) for port in range(len(in_sig))]
        self._inboxes: dict[str, Inbox] = {}
        self._peers: weakref.WeakSet[Block] = weakref.WeakSet()
        self._links: list[_Link] = []
        self._promised_t: dict[str, float] = {}
        """By the port at their far end, for the links that are told more often than the others."""
        self._has_news = threading.Event()
        self._bridges: dict[tuple[host.Edge, frozenset[str]], Bridge] = {}
        self._bridges_in: weakref.WeakKeyDictionary[Bridge, str] = weakref.WeakKeyDictionary()
        """The bridges that end at this block, with their ports."""
        self._announced_t = self._reached_t = -math.inf
        self._out_ports = {name: pmt.intern(name) for name in publishes}
        self._private_ports: dict[str, list[_Link]] = {}
        """Those to which only our own blocks subscribe. Their records need not become PMTs."""
        for port in self._out_ports.values():
            self.message_port_register_out(port)

    def _listen(self, port: str, handler: Callable[[Pmt], None]) -> None:
        self.message_port_register_in(pmt.intern(port))
        self._set_handler(pmt.intern(port), handler)
        # GNU Radio would end this block when the first of its message sources ends.
        self._set_handler(pmt.intern("system"), lambda message: self._on_source_ended())

    def _open_inbox(self, *ports: str) -> Inbox:
        """It gathers the records of these message ports, and the progress of their sources."""
        inbox = Inbox(self.name())
        for port in ports:
            self._inboxes[port] = inbox
            self._listen(port, functools.partial(self._on_message, port))
        return inbox

    def _on_source_ended(self) -> None:
        pass

    def _on_message(self, port: str, message: Pmt) -> None:
        self._put(port, message)

    def _put(self, port: str, message: Pmt) -> None:
        with self._guard():
            try:
                record = self._inboxes[port].put(message)
            except InputError as error:
                return self._drop(str(error))
            for bridge, own_port in list(self._bridges_in.items()) if self._bridges_in else ():
                if record and own_port == port:
                    bridge.note_arrived(record)
        return None

    def _drain_queues(self) -> None:
        for port, inbox in self._inboxes.items():
            for _ in range(self.nmsgs(symbol := pmt.intern(port))):
                self._put(port, self.delete_head_nowait(symbol))
            inbox.take_handed()

    def _drop(self, reason: str) -> None:
        _log.warning("%s dropped a message: %s", self.name(), reason)

    def start(self) -> bool:
        """Runs for every block before any block works, and again after each reconfiguration."""
        self.is_running, self.is_paused, self.will_resume = True, False, False
        self.items_while_paused, self._finished, self._announced_t = 0, False, -math.inf
        for backlog in self._backlogs:
            backlog.restart()
        with self._guard():
            top_block = host.top_block_of(self)
            self._link_up(host.message_edges(top_block), [*host.blocks_in(top_block)])
        # A restart rebuilds the links, which forgets this block's progress. Without repeating it,
        # acquisition and tracking could deadlock, each waiting for the other's next note.
        promised_t, self._promised_t = self._promised_t, {}
        self._announce(self._reached_t)
        for far_port, t in promised_t.items():
            self._announce_to(far_port, t)
        return super().start()

    def _link_up(self, edges: Sequence[host.Edge], blocks: Sequence[Any]) -> None:
        """A bridge outlives a reconfiguration, as the messages in the user's queues do."""
        ours = {each.alias(): each for each in blocks if isinstance(each, Block)}
        direct: dict[str, list[_Link]] = {port: [] for port in self._out_ports}
        old, self._bridges, self._links = self._bridges, {}, []
        for edge, between in routes(edges, self.alias(), ours):
            target, bridge = ours[edge.target], None
            if between:
                flags = [host.busy_flag(each) for each in blocks if each.alias() in between]
                bridge = old.get((edge, between)) or Bridge(self._busy_while(flags))
                self._bridges[edge, between], target._bridges_in[bridge] = bridge, edge.target_port
            self._peers.add(target)
            target._peers.add(self)
            if (inbox := target._inboxes.get(edge.target_port)) is not None:
                link = inbox.accept_link(), bridge, _awaited_at(edge, edges, ours)
                self._links.append(_Link(target, edge.target_port, *link))
                direct[edge.port] += [] if bridge else self._links[-1:]
        self._private_ports = {
            port: links
            for port, links in direct.items()
            if len(links) == pmt.length(self.message_subscribers(self._out_ports[port]))
        }

    def _busy_while(self, flags: Sequence[threading.Event]) -> Callable[[], bool]:
        return lambda: self.will_resume or any(each.is_set() for each in flags)

    def stop(self) -> bool:
        if not self.will_resume:
            self._end()
        for inbox in self._inboxes.values():
            inbox.open_links.clear()
        self.is_running, self._private_ports = False, {}
        return super().stop()

    def consume(self, port: int, count: int) -> None:
        self._backlogs[port].consume(count)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        if not (self._failed or self.is_paused):
            with self._guard():
                needs = self._needs()
                each = [needs] * ninputs if isinstance(needs, int) else needs
                return [max(n - len(own), 0) for n, own in zip(each, self._backlogs, strict=True)]
        return [0] * ninputs

    def general_work(self, input_items: Ports, output_items: Ports) -> int:
        if not self._failed:
            with self._guard():
                self.is_working = True
                try:
                    return self._work_or_save(input_items, output_items)
                finally:
                    self.is_working = False
        return WORK_DONE

    def _work_or_save(self, inputs: Ports, outputs: Ports) -> int:
        pairs = list(zip(self._backlogs, inputs, strict=True))
        if not self.is_paused:
            return self._work([own.before(items) for own, items in pairs], outputs)
        has_room = self.items_while_paused < MOST_ITEMS * len(inputs)
        if not outputs and self._works_while_paused:
            # A sink needs no room to work. One that a source keeps feeding is not waited for.
            self.is_working = has_room
            self.items_while_paused += len(inputs[0]) * has_room
            return self._work(inputs, outputs)
        self.items_while_paused += sum(own.save(items, has_room) for own, items in pairs)
        self.is_working = False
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

    def _is_heard(self, port: str) -> bool:
        if port in self._private_ports:
            return bool(self._private_ports[port])
        return not pmt.is_null(self.message_subscribers(self._out_ports[port]))

    @property
    def _outlet(self) -> Outlet:
        return Outlet(self._publish, self._is_heard, self._announce_through)

    def _publish(self, port: str, record: Record) -> None:
        """The record must not be changed afterwards, here or in the blocks that get it."""
        if port in self._private_ports:
            t = sort_key(record)[0]
            for link in self._private_ports[port]:
                link.hand(
                    record, t < self._promised_t.get(link.awaited_at, t) or t < self._announced_t
                )
        elif self._is_heard(port):
            for (edge, _), bridge in self._bridges.items():
                if edge.port == port:
                    bridge.note_sent(record)
            self.message_port_pub(self._out_ports[port], to_message(dict(record)))

    def _announce(self, t: float) -> None:
        """Promises that every record with a time before `t` has been published."""
        if t > self._announced_t:
            self._announced_t = t
            if self._backlogs:
                self._reached_t = t
            for link in self._links:
                if t > self._promised_t.get(link.awaited_at, -math.inf):
                    link.send(t)

    def _announce_to(self, port: str, t: float) -> None:
        """Only to the blocks' inputs of this name."""
        if t > max(self._promised_t.get(port, -math.inf), self._announced_t):
            self._promised_t[port] = t
            for link in self._links:
                if link.awaited_at == port:
                    link.send(t)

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
        self.will_resume = False
        if not self._finished:
            self._finished = True
            if self._may_deliver:
                with self._guard():
                    self._finish()
            # The failure that has been reported may well strike again.
            with contextlib.suppress(Exception) if self._failed else self._guard():
                self._close()
            self._announced_t = math.inf
            for link in self._links:
                link.send(math.nan)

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
