# SPDX-License-Identifier: GPL-3.0-or-later
"""Signs the simulator's pages with test keys, which follow from its seed and are no secret."""

import functools
import hashlib
from collections.abc import Callable, Sequence

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.systems.galileo.osnma import dsm
from gnss_icd.systems.galileo.osnma.chain import INFO_BITS, MACK_BITS, TIMING, Chain, Tag
from gnss_icd.systems.galileo.osnma.keys import TREE_LEVELS, PublicKey, tree_file
from gnss_icd.systems.galileo.osnma.subframes import MACK_PAGE_BITS, PAGES, SUBFRAME_S
from gnss_icd.systems.galileo.osnma.words import covered_bits, joined, types_of

Words = Callable[[int, int, int], Fields | None]
"""From a PRN, a subframe's time and a word type to the fields; None if it sends dummy pages."""

_HEADER = dsm.Header(dsm.TEST, 0, dsm.NOMINAL)
_KEY_ID, _KEY_BYTES, _BLOCKS = 1, 16, 8
# SHA-256 and HMAC, with keys of 128 bits and tags of 40.
_PARAMETERS = {"pkid": _KEY_ID, "hf": 0, "mf": 0, "ks": 4, "ts": 9, "maclt": 33}
# As real satellites send it. Some receivers read it as the count of MACK messages in a subframe.
_RESERVED = {"reserved1": "1"}
# A chain is made from its end, so it must have one.
_CHAIN_S = WEEK_S
_P256_ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551  # FIPS 186-4


def _secret(*names: object) -> bytes:
    return hashlib.sha256(repr(("gnss-icd test key", *names)).encode()).digest()


def _scalar(*names: object) -> int:
    return int.from_bytes(_secret(*names), "big") % (_P256_ORDER - 1) + 1


def _point(scalar: int) -> bytes:
    from cryptography.hazmat.primitives.asymmetric import ec

    point = ec.derive_private_key(scalar, ec.SECP256R1()).public_key().public_numbers()
    return bytes([2 + point.y % 2]) + int(point.x).to_bytes(32, "big")


def _signature(message: bytes, seed: int) -> bytes:
    """ECDSA with a nonce from the message. The library's is random, and runs must repeat."""
    nonce, digest = _scalar(seed, message), int.from_bytes(hashlib.sha256(message).digest(), "big")
    r = int.from_bytes(_point(nonce)[1:], "big") % _P256_ORDER
    s = pow(nonce, -1, _P256_ORDER) * (digest + r * _scalar(seed)) % _P256_ORDER
    return r.to_bytes(32, "big") + s.to_bytes(32, "big")


def key_file(seed: int) -> bytes:
    siblings = [_secret(seed, "node", level) for level in range(TREE_LEVELS)]
    return tree_file(PublicKey(_KEY_ID, _point(_scalar(seed))), siblings)


class Signer:
    def __init__(self, seed: int, start_gst: int, prns: Sequence[int], words: Words) -> None:
        self._prns, self._words = prns, words
        self._data = functools.lru_cache(maxsize=8 * len(prns))(self._covered)
        self._mack = functools.lru_cache(maxsize=2 * len(prns))(self._build_mack)
        week, hour = divmod((start_gst - SUBFRAME_S) // 3600, WEEK_S // 3600)
        fields = _PARAMETERS | {"nb_dk": _BLOCKS - dsm.BLOCKS_BEYOND_NB, "cidkr": _HEADER.chain_id}
        fields |= {"wn_k": week, "towh_k": hour}
        head = dsm.ROOT_HEAD.build(
            {**fields, **_RESERVED, "alpha": _secret(seed, week, hour)[:6].hex()}
        )
        key = _secret(seed, "chain", week, hour)[:_KEY_BYTES]
        self._chain = chain = Chain(dsm.ROOT_HEAD.parse(head), key)
        self._keys = {chain.root_gst + _CHAIN_S: key}
        for gst in range(chain.root_gst + _CHAIN_S, chain.root_gst, -SUBFRAME_S):
            key = self._keys[gst - SUBFRAME_S] = chain.earlier(key, gst)
        data = bytes([_HEADER.to_byte()]) + head.to_bytes(dsm.BLOCK_BYTES, "big") + key
        signature = _signature(signed := dsm.RootMessage(data).signed, seed)
        self._dsm = data[1:] + signature + hashlib.sha256(signed + signature).digest()

    def field(self, prn: int, gst: int, place: int) -> int:
        """The 40 bits of a page of the subframe. After the chain's week they are zeros."""
        if not 0 < gst - self._chain.root_gst < _CHAIN_S - 3600:
            return 0
        # Satellites that are seen together are often neighbours in number.
        block = (prn + 3 * (gst // SUBFRAME_S)) % _BLOCKS
        hkroot = bytes([_HEADER.to_byte(), block]) + self._dsm[block * dsm.BLOCK_BYTES :]
        mack = self._mack(prn, gst) >> MACK_PAGE_BITS * (PAGES - 1 - place) & 0xFFFFFFFF
        return hkroot[place] << MACK_PAGE_BITS | mack

    def _build_mack(self, sender: int, gst: int) -> int:
        chain, bits, slots = self._chain, 0, self._chain.slots(gst)
        others = [each for each in self._prns if each != sender] or [sender]
        macseq = chain.macseq(self._keys[gst + SUBFRAME_S], sender, gst, ())
        for n, slot in enumerate(slots):
            turn = (sender + gst // SUBFRAME_S) * len(slots) + n
            prn, adkd = sender if slot[2] == "S" else others[turn % len(others)], int(slot[:2])
            data, earlier = (self._data(prn, gst - k * SUBFRAME_S, adkd == TIMING) for k in (1, 2))
            cop = 0 if data is None else 1 + (data == earlier)
            tag = Tag(sender, gst, n + 1, _HEADER.status, prn, adkd, cop)
            value = chain.tag(self._keys[tag.key_gst], tag, data or 0)
            bits = (bits << chain.tag_bits | value) << INFO_BITS
            bits |= tag.info if n else macseq << 4 | cop
        bits = bits << chain.key_bits | int.from_bytes(self._keys[gst], "big")
        return bits << MACK_BITS - chain.key_bits - len(slots) * (chain.tag_bits + INFO_BITS)

    def _covered(self, prn: int, gst: int, is_timing: bool) -> int | None:
        words = {kind: self._words(prn, gst, kind) for kind in types_of(TIMING * is_timing)}
        bits = {kind: covered_bits(each) for kind, each in words.items() if each}
        return joined(bits) if len(bits) == len(words) else None
