"""Runs a flowgraph so that a block's exception reaches the caller."""

from typing import Any

from gnss_icd.blocks.base import Block


def run(top_block: Any) -> None:
    """Like `top_block.run()`, but raises the exception that made one of our blocks fail.

    Ctrl-C stops the flowgraph, lets the sinks finish, and raises KeyboardInterrupt.
    """
    failures: list[Exception] = []
    wiring = ""

    def on_failure(block: Block, error: Exception) -> bool:
        # A failure that comes before the wiring is known can only be taken for ours.
        if wiring and block.identifier() not in wiring:
            return False
        failures.append(error)
        if wiring:
            top_block.stop()
        return True

    Block.failure_listeners.append(on_failure)
    top_block.handle_sigint = False
    try:
        top_block.start()
        wiring = top_block.edge_list() + top_block.msg_edge_list()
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
