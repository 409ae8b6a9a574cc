# SPDX-License-Identifier: GPL-3.0-or-later
"""The digital signature messages, which bring a chain's root key or a public key."""

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

from gnss_icd.messages.items import Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.systems.galileo.osnma.keys import (
    ALERT,
    POINT_BYTES,
    TREE_LEVELS,
    PublicKey,
    tree_root,
)
from gnss_icd.systems.galileo.osnma.subframes import Subframe

BLOCK_BYTES = 13
TEST, OPERATIONAL, DO_NOT_USE = 1, 2, 3
NOMINAL, END_OF_CHAIN, CHAIN_REVOKED, NEW_KEY, KEY_REVOKED, NEW_TREE, ALERTED = range(1, 8)
STATUS_NAMES = {TEST: "test", OPERATIONAL: "operational", DO_NOT_USE: "do-not-use"}
CHAIN_STATUS_NAMES = {
    NOMINAL: "nominal",
    END_OF_CHAIN: "end-of-chain",
    CHAIN_REVOKED: "chain-revoked",
    NEW_KEY: "new-public-key",
    KEY_REVOKED: "public-key-revoked",
    NEW_TREE: "new-merkle-tree",
    ALERTED: "alert",
}
KEY_BITS = (96, 104, 112, 120, 128, 160, 192, 224, 256)
"""By KS."""
ROOT_HEAD = Layout(
    Unsigned("nb_dk", 4),
    Unsigned("pkid", 4),
    Unsigned("cidkr", 2),
    Raw("reserved1", 2),
    Unsigned("hf", 2),
    Unsigned("mf", 2),
    Unsigned("ks", 4),
    Unsigned("ts", 4),
    Unsigned("maclt", 8),
    Raw("reserved2", 4),
    Unsigned("wn_k", 12),
    Unsigned("towh_k", 8),
    Raw("alpha", 48),
)
BLOCKS_BEYOND_NB = 6

_FIRST_KEY_DSM = 12
_NODE_BYTES = 32
# A DSM's ID does not stand for another message within this time.
_DSM_LIFE_S = 3600


class Header(NamedTuple):
    """NMAS, CID and CPKS. Only a root key's signature covers all three."""

    status: int
    chain_id: int
    chain_status: int

    @classmethod
    def of(cls, byte: int) -> "Header":
        return cls(byte >> 6, byte >> 4 & 3, byte >> 1 & 7)

    def to_byte(self) -> int:
        return self.status << 6 | self.chain_id << 4 | self.chain_status << 1


@dataclass(frozen=True)
class RootMessage:
    """DSM-KROOT, with the NMA header's byte in front."""

    data: bytes

    @property
    def header(self) -> Header:
        return Header.of(self.data[0])

    @property
    def fields(self) -> Fields:
        return ROOT_HEAD.parse(int.from_bytes(self.data[1 : 1 + BLOCK_BYTES], "big"))

    @property
    def key(self) -> bytes:
        """Empty if its size is a reserved one."""
        size = self.fields["ks"]
        return self.data[1 + BLOCK_BYTES :][: KEY_BITS[size] // 8 if size < len(KEY_BITS) else 0]

    @property
    def signed(self) -> bytes:
        return self.data[:1] + self.data[2 : 1 + BLOCK_BYTES] + self.key

    def is_signed_by(self, key: PublicKey) -> bool:
        rest = self.data[1 + BLOCK_BYTES + len(self.key) :]
        signature, padding = rest[: key.signature_bytes], rest[key.signature_bytes :]
        is_padded = hashlib.sha256(self.signed + signature).digest().startswith(padding)
        return is_padded and key.has_signed(self.signed, signature)


@dataclass(frozen=True)
class KeyMessage:
    """DSM-PKR."""

    data: bytes

    @property
    def _rest(self) -> bytes:
        return self.data[1 + TREE_LEVELS * _NODE_BYTES :]

    @property
    def is_alert(self) -> bool:
        return self._rest[0] >> 4 == ALERT

    @property
    def key(self) -> PublicKey:
        kind, key_id = divmod(self._rest[0], 16)
        return PublicKey(key_id, self._rest[1:][: POINT_BYTES.get(kind)])

    def is_of_tree(self, root: bytes) -> bool:
        leaf = self._rest[: 1 + len(self.key.point)]
        nodes = (self.data[1 + n * _NODE_BYTES :][:_NODE_BYTES] for n in range(TREE_LEVELS))
        is_padded = hashlib.sha256(root + leaf).digest().startswith(self._rest[len(leaf) :])
        return is_padded and tree_root(leaf, self.data[0] & 15, nodes) == root


class DsmAssembler:
    """Any satellite may bring any byte of a message."""

    def __init__(self) -> None:
        self._held: dict[tuple[int, int], tuple[int, dict[int, int]]] = {}
        """By header and DSM ID: the time of the last byte, and the bytes by their place."""

    def add(self, subframe: Subframe) -> RootMessage | KeyMessage | None:
        hkroot = subframe.hkroot()
        if not (0 in hkroot and 1 in hkroot and subframe.is_in_order):
            return None
        header, (dsm_id, block) = hkroot.pop(0), divmod(hkroot.pop(1), 16)
        fresh = {block * BLOCK_BYTES + place - 2: byte for place, byte in hkroot.items()}
        key = header * (dsm_id < _FIRST_KEY_DSM), dsm_id
        gst, held = self._held.get(key, (0, {}))
        is_other = any(held.get(place, byte) != byte for place, byte in fresh.items())
        held = fresh if is_other or abs(subframe.gst - gst) > _DSM_LIFE_S else held | fresh
        self._held[key] = subframe.gst, held
        size = ((held.get(0, 0) >> 4) + BLOCKS_BEYOND_NB) * BLOCK_BYTES
        if not all(place in held for place in range(size)):
            return None
        del self._held[key]
        data = bytes(held[place] for place in range(size))
        if dsm_id < _FIRST_KEY_DSM:
            return RootMessage(bytes([header]) + data)
        return KeyMessage(data) if size > 1 + TREE_LEVELS * _NODE_BYTES else None
