# SPDX-License-Identifier: GPL-3.0-or-later
"""A TESLA chain, and the tags that its keys make."""

import hashlib
import hmac
from collections.abc import Iterable
from typing import NamedTuple

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import DAY_S, WEEK_S
from gnss_icd.systems.galileo.osnma.subframes import SUBFRAME_S, gst_bytes

ORBIT, TIMING, SLOW = 0, 4, 12
"""The values of ADKD."""
DATA_BITS = {ORBIT: 549, TIMING: 141, SLOW: 549}
INFO_BITS, MACSEQ_BITS, MACK_BITS = 16, 12, 480
FLEXIBLE = "FLX"
# By MACLT: each tag's ADKD, and whether it is for the sender itself or for another satellite, in
# the subframes that begin on a whole minute and in the others.
_SEQUENCES = {
    27: ("00S 00E 00E 00E 12S 00E", "00S 00E 00E 04S 12S 00E"),
    28: ("00S 00E 00E 00E 00S 00E 00E 12S 00E 00E", "00S 00E 00E 00S 00E 00E 04S 12S 00E 00E"),
    31: ("00S 00E 00E 12S 00E", "00S 00E 00E 12S 04S"),
    33: ("00S 00E 04S 00E 12S 00E", "00S 00E 00E 12S 00E 12E"),
    34: ("00S FLX 04S FLX 12S 00E", "00S FLX 00E 12S 00E 12E"),
    35: ("00S FLX 04S FLX 12S FLX", "00S FLX FLX 12S FLX FLX"),
    36: ("00S FLX 04S FLX 12S", "00S FLX 00E 12S 12E"),
    37: ("00S 00E 04S 00E 12S", "00S 00E 00E 12S 12E"),
    38: ("00S FLX 04S FLX 12S", "00S FLX FLX 12S FLX"),
    39: ("00S FLX 04S FLX", "00S FLX 00E 12S"),
    40: ("00S 00E 04S 12S", "00S 00E 00E 12E"),
    41: ("00S FLX 04S FLX", "00S FLX FLX 12S"),
}
_TAG_BITS = {5: 20, 6: 24, 7: 28, 8: 32, 9: 40}
_HASHES = {0: hashlib.sha256, 2: hashlib.sha3_256}
_HMAC, _CMAC = 0, 1
_SLOW_SUBFRAMES = 10
# A signal's time must not be able to keep the receiver hashing for long.
_FURTHEST_S = 30 * DAY_S
_KEYS_KEPT = 64


class Tag(NamedTuple):
    """What a tag says of itself."""

    sender: int
    gst: int
    counter: int
    status: int
    prn: int
    adkd: int
    cop: int
    """For how many subframes the data have been the same. Zero marks a dummy, made of zeros."""

    @property
    def key_gst(self) -> int:
        return self.gst + SUBFRAME_S * (1 + _SLOW_SUBFRAMES * (self.adkd == SLOW))

    @property
    def info(self) -> int:
        return self.prn << 8 | self.adkd << 4 | self.cop


class Chain:
    def __init__(self, fields: Fields, root_key: bytes) -> None:
        """`fields` are those of its DSM-KROOT."""
        self.chain_id, self.pattern = fields["cidkr"], bytes.fromhex(fields["alpha"])
        self.tag_bits, self.key_bits = _TAG_BITS.get(fields["ts"], 0), 8 * len(root_key)
        self.root_gst: int = fields["wn_k"] * WEEK_S + fields["towh_k"] * 3600 - SUBFRAME_S
        self._hash, self._mac_kind = _HASHES.get(fields["hf"], hashlib.sha256), fields["mf"]
        self._sequences = [each.split() for each in _SEQUENCES.get(fields["maclt"], ("", ""))]
        self.is_supported = (
            bool(self.tag_bits and root_key)
            and fields["hf"] in _HASHES
            and (
                self._mac_kind == _HMAC
                or (self._mac_kind == _CMAC and len(root_key) in (16, 24, 32))
            )
            and len(self._sequences[0])
            == (MACK_BITS - self.key_bits) // (self.tag_bits + INFO_BITS)
        )
        self.latest_gst: int = self.root_gst
        self._keys = {self.root_gst: root_key}

    def slots(self, gst: int) -> list[str]:
        return self._sequences[gst // SUBFRAME_S % 2]

    def earlier(self, key: bytes, gst: int) -> bytes:
        """From the key of a subframe to that of the subframe before."""
        return self._hash(key + gst_bytes(gst - SUBFRAME_S) + self.pattern).digest()[: len(key)]

    def reaches(self, gst: int) -> bool:
        return -_KEYS_KEPT * SUBFRAME_S < gst - self.latest_gst < _FURTHEST_S

    def key(self, gst: int) -> bytes:
        """Of a subframe that the chain `reaches`, up to its latest."""
        if gst not in self._keys:
            self._keys[gst] = self.earlier(self.key(gst + SUBFRAME_S), gst + SUBFRAME_S)
        return self._keys[gst]

    def accept(self, key: bytes, gst: int) -> bool:
        """Whether the key is this subframe's."""
        if gst <= self.latest_gst:
            return key == self.key(gst)
        hashed = key
        for later in range(gst, self.latest_gst, -SUBFRAME_S):
            hashed = self.earlier(hashed, later)
        if is_genuine := hashed == self._keys[self.latest_gst]:
            self.latest_gst, self._keys = gst, {gst: key}
        return is_genuine

    def tag(self, key: bytes, tag: Tag, data: int) -> int:
        head = bytes([tag.prn] * (tag.counter > 1) + [tag.sender]) + gst_bytes(tag.gst)
        bits = 2 + DATA_BITS[tag.adkd]
        body = (tag.status << bits - 2 | data) << -bits % 8
        message = head + bytes([tag.counter]) + body.to_bytes(-(-bits // 8), "big")
        return self._mac(key, message, self.tag_bits)

    def macseq(self, key: bytes, sender: int, gst: int, flexible: Iterable[Tag]) -> int:
        infos = b"".join(each.info.to_bytes(2, "big") for each in flexible)
        return self._mac(key, bytes([sender]) + gst_bytes(gst) + infos, MACSEQ_BITS)

    def _mac(self, key: bytes, message: bytes, bits: int) -> int:
        if self._mac_kind == _HMAC:
            digest = hmac.digest(key, message, "sha256")
        else:
            from cryptography.hazmat.primitives import cmac
            from cryptography.hazmat.primitives.ciphers import algorithms

            (mac := cmac.CMAC(algorithms.AES(key))).update(message)
            digest = mac.finalize()
        return int.from_bytes(digest[:8], "big") >> 64 - bits
