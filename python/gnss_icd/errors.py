# SPDX-License-Identifier: GPL-3.0-or-later
"""The error that a user can put right."""


class InputError(ValueError):
    """A bad argument or input. The message names the cause and what to do about it."""
