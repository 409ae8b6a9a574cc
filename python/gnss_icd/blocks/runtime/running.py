"""Runs a flowgraph so that a block's exception reaches the caller."""

from typing import Any

from gnss_icd.blocks.runtime.base import Block
from gnss_icd.blocks.runtime.wiring import Wiring


def run(top_block: Any) -> None:
    """Like `top_block.run()`, but raises the exception that made one of our blocks fail.

    Ctrl-C stops the flowgraph, lets the sinks finish, and raises KeyboardInterrupt.
    """
    failures: list[Exception] = []
    wired: set[str] = set()

    def on_failure(block: Block, error: Exception, stop: bool) -> bool:
        # A failure that comes before the wiring is known can only be taken for ours.
        if wired and block.alias() not in wired:
            return False
        failures.append(error)
        if wired and stop:
            top_block.stop()
        return True

    Block.failure_listeners.append(on_failure)
    top_block.handle_sigint = False
    try:
        top_block.start()
        wired = Wiring(top_block).aliases()
        if failures:
            top_block.stop()
        top_block.wait()
    except KeyboardInterrupt:
        top_block.stop()
        top_block.wait()
        raise
    finally:
        Block.failure_listeners.remove(on_failure)
    if failures:
        raise failures[0]
