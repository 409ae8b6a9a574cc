# SPDX-License-Identifier: GPL-3.0-or-later
"""The authenticators of all messages that have one, once there are keys."""

from collections.abc import Mapping
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.key_files import read_key_files
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.authentication import Authenticator
from gnss_icd.messages.description import MESSAGES


def new_authenticators(
    paths: NavigationPaths | None, saved: Mapping[str, Any]
) -> dict[str, Authenticator]:
    """By message, as what was `saved` is."""
    files, authenticators = read_key_files(paths), {}
    for name, message in MESSAGES.items():
        if message.authentication and (files or name in saved):
            try:
                authenticators[name] = message.authentication.authenticator(
                    files, saved.get(name, {})
                )
            except InputError:
                raise
            except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
                raise InputError(f"the state's keys are damaged ({error!r}); delete it") from None
    return authenticators


def tag_counts(authenticators: Mapping[str, Authenticator]) -> dict[str, int]:
    """The keys for a summary."""
    own = authenticators.values()
    verified, failed = sum(e.tags_verified for e in own), sum(e.tags_failed for e in own)
    return {"tags_verified": verified, "tags_failed": failed} if own else {}
