# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows the public keys and the chains through their renewals and revocations."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gnss_icd.messages.authentication import KeyFile
from gnss_icd.records import Proved
from gnss_icd.systems.galileo.osnma import dsm
from gnss_icd.systems.galileo.osnma.chain import Chain
from gnss_icd.systems.galileo.osnma.dsm import KeyMessage, RootMessage
from gnss_icd.systems.galileo.osnma.keys import Keys, PublicKey


class Outcome(NamedTuple):
    subject: str
    result: str
    text: str
    keys: Proved


class Trust:
    def __init__(self, files: Sequence[KeyFile], saved: Mapping[str, Any]) -> None:
        self.chains: dict[int, Chain] = {}
        self.saved_chain: Chain | None = None
        """It may have been replaced since, until it proves a key or its root key comes again."""
        self._keys = Keys.of(files, saved)
        self._signer: PublicKey | None = None
        self._last: RootMessage | None = None
        self._header: dsm.Header | None = None
        self._waiting: RootMessage | None = None
        """For its public key."""
        self._told: set[str] = set()
        if text := saved.get("root_message"):
            list(self.add(RootMessage(bytes.fromhex(text))))
            self.saved_chain, self._header = next(iter(self.chains.values()), None), None
            self._told.clear()

    def saved(self) -> dict[str, Any]:
        return self._keys.saved() | {"root_message": self._last and self._last.data.hex()}

    def add(self, message: RootMessage | KeyMessage) -> Iterator[Outcome]:
        """A message comes again and again, and only news is told."""
        for each in (
            self._add_root(message) if isinstance(message, RootMessage) else self._add_key(message)
        ):
            if each.text not in self._told or each.result == "failed" or each.subject == "status":
                self._told.add(each.text)
                yield each

    def _add_key(self, message: KeyMessage) -> Iterator[Outcome]:
        keys: Proved = {"key_id": (key := message.key).key_id}
        if not any(map(message.is_of_tree, self._keys.roots)):
            text = f"public key {key.key_id} is of no Merkle tree that was given"
            yield Outcome("public_key", "unchecked", text, keys)
        elif message.is_alert:
            yield self._alert()
        elif key.point not in self._keys.retired:
            self._keys.add(key)
            yield Outcome("public_key", "verified", f"public key {key.key_id} is genuine", keys)
            waiting, self._waiting = self._waiting, None
            yield from self._add_root(waiting) if waiting else ()

    def _add_root(self, message: RootMessage) -> Iterator[Outcome]:
        key_id, chain = message.fields["pkid"], Chain(message.fields, message.key)
        keys: Proved = {"key_id": key_id, "chain_id": chain.chain_id}
        name = f"the root key of chain {chain.chain_id}"
        known = [each for each in self._keys.public if each.key_id == key_id]
        if not known:
            self._waiting = message
            yield Outcome("root_key", "unchecked", f"{name} needs public key {key_id}", keys)
        elif not (signer := next(filter(message.is_signed_by, known), None)):
            text = f"{name} is not signed by public key {key_id}, or that is of another Merkle tree"
            yield Outcome("root_key", "failed", text, keys)
        elif not chain.is_supported:
            yield Outcome("root_key", "unchecked", f"{name} has parameters that are unknown", keys)
        else:
            yield Outcome("root_key", "verified", f"{name} is signed by public key {key_id}", keys)
            yield from self._follow_header(message.header, signer, chain)
            if (
                chain.pattern not in self._keys.retired
                and message.header.chain_status != dsm.ALERTED
            ):
                self._keep(chain, message)

    def _keep(self, chain: Chain, message: RootMessage) -> None:
        held = self.chains.get(chain.chain_id)
        if not held or held.pattern != chain.pattern or held is self.saved_chain:
            self.chains[chain.chain_id] = chain
        if chain.chain_id == message.header.chain_id:
            self._last = message

    def _follow_header(
        self, header: dsm.Header, signer: PublicKey, chain: Chain
    ) -> Iterator[Outcome]:
        if header != self._header:
            self._header = header
            status = dsm.STATUS_NAMES.get(header.status, "reserved")
            state = dsm.CHAIN_STATUS_NAMES.get(header.chain_status, "reserved")
            keys: Proved = {"status": status, "chain_id": header.chain_id, "chain_status": state}
            text = f"the service is {status}, on chain {header.chain_id}: {state}"
            yield Outcome("status", "verified", text, keys)
        if header.chain_status == dsm.ALERTED:
            yield self._alert()
            return
        yield from self._replace_keys(header, signer)
        if header.chain_status in (dsm.CHAIN_REVOKED, dsm.KEY_REVOKED):
            # The revoked chain stays in the header until the service resumes on the next.
            is_paused = header.status == dsm.DO_NOT_USE
            for each in (*self.chains.values(), chain):
                if (each.chain_id == header.chain_id) == is_paused:
                    self._keys.retired.add(each.pattern)
                    self.chains.pop(each.chain_id, None)
                    text = f"chain {each.chain_id} is revoked"
                    yield Outcome("root_key", "revoked", text, {"chain_id": each.chain_id})

    def _replace_keys(self, header: dsm.Header, signer: PublicKey) -> Iterator[Outcome]:
        """IDs rise within a tree, and a new tree starts them again."""
        old = [each for each in self._keys.public if each.key_id < signer.key_id]
        if header.chain_status == dsm.NEW_TREE:
            is_first = self._signer and self._signer.key_id > signer.key_id
            old = [self._signer] if self._signer and is_first else []
        elif header.chain_status != dsm.KEY_REVOKED:
            old = [each for each in old if each == self._signer]
        self._signer = signer
        self._keys.retire(old)
        result = "revoked" if header.chain_status == dsm.KEY_REVOKED else "replaced"
        for each in old:
            text = f"public key {each.key_id} is {result}, and {signer.key_id} is in force"
            yield Outcome("public_key", result, text, {"key_id": each.key_id})

    def _alert(self) -> Outcome:
        self._keys.retire_all()
        self.chains, self._last = {}, None
        text = "an alert message voids all keys; ask the European GNSS Service Centre for new ones"
        return Outcome("merkle_tree", "revoked", text, {})
