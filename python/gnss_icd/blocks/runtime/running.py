# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph so that a block's exception reaches the caller."""

from typing import Any

from gnss_icd.blocks.runtime.base import Block
from gnss_icd.blocks.runtime.host import blocks_in


def run(top_block: Any) -> None:
    """Like `top_block.run()`, but raises the exception that made one of our blocks fail.

    Ctrl-C stops the flowgraph, lets the sinks finish, and raises KeyboardInterrupt.
    """
    failures: list[Exception] = []
    has_started = False

    def on_failure(block: Block, error: Exception, stop: bool) -> bool:
        if has_started and block not in blocks_in(top_block):
            return False
        failures.append(error)
        if has_started and stop:
            top_block.stop()
        return True

    Block.failure_listeners.append(on_failure)
    top_block.handle_sigint = False
    try:
        top_block.start()
        has_started = True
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
