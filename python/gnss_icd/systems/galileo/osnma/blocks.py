# SPDX-License-Identifier: GPL-3.0-or-later
"""OSNMA by itself. The PVT sink has it built in."""

from typing import Any, cast

from gnss_icd.blocks.runtime.pdu_stage import Converter
from gnss_icd.errors import InputError
from gnss_icd.formats.key_files import read_key_files
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.records import MessageRecord, Record
from gnss_icd.systems.galileo.osnma.verifier import OsnmaVerifier


class osnma_verifier(Converter):
    def __init__(self, osnma: NavigationPaths = "OSNMA_MerkleTree.xml") -> None:
        """Authenticates Galileo's I/NAV from the Merkle trees and public keys in the files `osnma`.

        In: the parser's `messages`, of all satellites on E1. Out: `authentications`, for each key,
        change of status and data set that is proved, and for each tag that fails.
        """
        if not osnma:
            raise InputError("OSNMA needs the file of a Merkle tree or of a public key")
        super().__init__(self._verify, takes="messages", publishes="authentications")
        self._verifier = OsnmaVerifier(read_key_files(osnma), {})

    def _verify(self, record: dict[str, Any]) -> list[Record]:
        is_page = record.get("type") == "message" and record.get("message") == "inav"
        return [*self._verifier.add(cast(MessageRecord, record))] if is_page else []
