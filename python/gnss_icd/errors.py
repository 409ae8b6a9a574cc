# SPDX-License-Identifier: GPL-3.0-or-later
"""The errors that end a command with a status of their own."""


class InputError(ValueError):
    """A bad argument or input. The message names the cause and what to do about it."""


class LimitMissedError(Exception):
    """A result was judged, and it has failed."""
