# SPDX-License-Identifier: GPL-3.0-or-later
"""The errors that end a command with a status of their own."""

import re


class InputError(ValueError):
    """A bad argument or input. The message names the cause and what to do about it."""

    def __init__(self, message: str) -> None:
        super().__init__(without_passwords(message))


def without_passwords(text: str) -> str:
    """Also in an address that is mistyped."""
    return re.sub(r"(?i)(://|ntrips?:(?!//))[^\n]*@", r"\1", text)


class LimitMissedError(Exception):
    """A result was judged, and it has failed."""
