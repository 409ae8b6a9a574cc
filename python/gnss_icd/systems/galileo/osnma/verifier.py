# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the tags of all satellites against their words, as the keys come."""

import collections
import importlib.util
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from gnss_icd.errors import InputError
from gnss_icd.messages.authentication import Authenticator, KeyFile
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.records import Authentication, MessageRecord, Proved
from gnss_icd.systems.galileo.ephemeris import InavEphemeris
from gnss_icd.systems.galileo.fields import FIRST_GPS_WEEK
from gnss_icd.systems.galileo.osnma import dsm
from gnss_icd.systems.galileo.osnma.chain import TIMING, Chain, Tag
from gnss_icd.systems.galileo.osnma.mack import Mack
from gnss_icd.systems.galileo.osnma.subframes import SUBFRAME_S, Subframe, SubframeAssembler
from gnss_icd.systems.galileo.osnma.trust import Outcome, Trust
from gnss_icd.systems.galileo.osnma.words import VALIDITY_FLAGS, Word, WordHistory, joined

_LEAST_TAG_BITS = 40
# Subframes wait this long for their chain's root key, and tags for their own key.
_LONGEST_WAIT_S = 30 * SUBFRAME_S
_DATA_SETS_KEPT = 3
_MOST_COUNTED = 500


class OsnmaVerifier(Authenticator):
    def __init__(self, files: Sequence[KeyFile], saved: Mapping[str, Any]) -> None:
        super().__init__()
        if not importlib.util.find_spec("cryptography"):
            raise InputError("OSNMA needs `pip install cryptography`, or python3-cryptography")
        self._trust = Trust(files, saved)
        self._subframes, self._dsms, self._words = (
            SubframeAssembler(),
            dsm.DsmAssembler(),
            WordHistory(),
        )
        self._headers: dict[int, dsm.Header] = {}
        """By the subframe's time. All satellites send the same."""
        self._unread: collections.deque[Subframe] = collections.deque()
        self._waiting: dict[tuple[bytes, int], list[tuple[Mack, Tag]]] = {}
        """By the chain's pattern and the time of their key."""
        self._bits: dict[tuple[int, int], int] = {}
        """By PRN and data: how many bits of tags have proved them. The latest come last."""
        self._disclosed_gst = 0
        self._is_late = False

    def saved(self) -> dict[str, Any]:
        return self._trust.saved()

    def add(self, record: MessageRecord) -> list[Authentication]:
        own, ended = self._subframes.add(record)
        self.parts = []
        # Whoever knows a key can forge its tags, so what comes after the key counts for nothing.
        if own and own.is_in_order and own.gst >= self._disclosed_gst:
            self._words.add(own.prn, own.gst, record["fields"])
        outcomes = [e for each in ended if each.pages for e in self._add_subframe(each)]
        return [self._record(each, record) for each in outcomes]

    def _record(self, outcome: Outcome, cause: MessageRecord) -> Authentication:
        week, tow = divmod(self._subframes.gst, WEEK_S)
        when = {"t": cause["t"]} if "t" in cause else {}
        said = {"subject": outcome.subject, "result": outcome.result, "text": outcome.text}
        head = {"type": "authentication", **when, "week": week + FIRST_GPS_WEEK, "tow": tow}
        return cast(Authentication, {**head, **said, **outcome.keys})

    def _add_subframe(self, subframe: Subframe) -> Iterator[Outcome]:
        if subframe.is_in_order and 0 in subframe.pages:
            self._headers[subframe.gst] = dsm.Header.of(subframe.hkroot()[0])
        if subframe.gst >= self._disclosed_gst:
            self._unread.append(subframe)
        message = self._dsms.add(subframe)
        outcomes = [*self._trust.add(message)] if message else []
        if any(each.result == "revoked" for each in outcomes):
            self.data_sets.clear()
            self._bits.clear()
        yield from outcomes
        # Those that have waited can be read only once a message has brought their chain.
        unread = [*self._unread] if message else [subframe] if subframe in self._unread else []
        for each in unread:
            header = self._headers.get(each.gst)
            if header and (chain := self._trust.chains.get(header.chain_id)):
                self._unread.remove(each)
                if header.status in (dsm.TEST, dsm.OPERATIONAL) and chain.reaches(each.gst):
                    yield from self._add_mack(Mack.of(each, chain, header.status), chain)
        self._forget(subframe.gst)

    def _forget(self, gst: int) -> None:
        while self._unread and abs(gst - self._unread[0].gst) > _LONGEST_WAIT_S:
            self._unread.popleft()
        self._headers = {e: h for e, h in self._headers.items() if abs(gst - e) <= _LONGEST_WAIT_S}
        self._waiting = {
            e: w for e, w in self._waiting.items() if abs(gst - e[1]) <= _LONGEST_WAIT_S
        }

    def _add_mack(self, mack: Mack, chain: Chain) -> Iterator[Outcome]:
        gst, is_saved = mack.subframe.gst, chain is self._trust.saved_chain
        if mack.key and chain.accept(mack.key, gst):
            self._disclosed_gst = max(self._disclosed_gst, gst)
            self._trust.saved_chain = None if is_saved else self._trust.saved_chain
        elif mack.key and mack.subframe.is_in_order and not is_saved:
            keys, name = _whose(mack.subframe.prn)
            text = f"{name} has sent a key that is not of chain {chain.chain_id}"
            yield Outcome("chain_key", "failed", text, keys | {"chain_id": chain.chain_id})
            return
        for tag in mack.tags:
            self._waiting.setdefault((chain.pattern, tag.key_gst), []).append((mack, tag))
        due = [e for e in self._waiting if e[0] == chain.pattern and e[1] <= chain.latest_gst]
        for key in sorted(due):
            for own, tag in self._waiting.pop(key):
                yield from self._check(own, tag, chain)

    def _check(self, mack: Mack, tag: Tag, chain: Chain) -> Iterator[Outcome]:
        if self.lag_s is not None and self.lag_s >= tag.key_gst - tag.gst:
            if not self._is_late:
                text = f"the signal is {self.lag_s:.0f} s late, so its keys were known in advance"
                yield Outcome("time", "unchecked", text, {})
            self._is_late = True
            return
        words = self._words.before(tag) if tag.cop else {}
        if words is None or (tag in mack.flexible and mack.macseq is None):
            return
        data = joined({kind: each.bits for kind, each in words.items()})

        def matches(bits: int) -> bool:
            return chain.tag(chain.key(tag.key_gst), tag, bits) == mack.tags[tag]

        is_right = matches(data)
        if not is_right and any(matches(data ^ n) for n in range(VALIDITY_FLAGS + 1) if 5 in words):
            return
        if tag in mack.flexible:
            key = chain.key(tag.gst + SUBFRAME_S)
            is_right &= chain.macseq(key, tag.sender, tag.gst, mack.flexible) == mack.macseq
        if is_right and not self._words.take_contradiction(words, tag):
            self.tags_verified += 1
            yield from self._count(tag, words, data, chain.tag_bits) if words else ()
        elif is_right or (mack.subframe.is_in_order and self._words.are_covered(words, tag)):
            self.tags_failed += 1
            (keys, name), subject = _whose(tag.prn), _subject(tag)
            text = f"{name}'s {subject} does not match the tag from {_whose(tag.sender)[1]}"
            yield Outcome(subject, "failed", text, keys)

    def _count(
        self, tag: Tag, words: Mapping[int, Word], data: int, bits: int
    ) -> Iterator[Outcome]:
        proved = self._bits.pop(key := (tag.prn, data), 0)
        self._bits[key] = proved + bits
        if len(self._bits) > _MOST_COUNTED:
            del self._bits[next(iter(self._bits))]
        if not proved < _LEAST_TAG_BITS <= proved + bits:
            return
        parts = [each.covered_fields() for each in words.values()]
        self.parts += [(tag.prn, each) for each in parts]
        keys, name = _whose(tag.prn)
        keys["time_checked"] = self.lag_s is not None
        if tag.adkd != TIMING:
            values = {name: value for each in parts for name, value in each.items()}
            week, tow = divmod(tag.gst, WEEK_S)
            week = GpsTime(week + FIRST_GPS_WEEK, tow).nearest(values["t_oe"] % WEEK_S).week
            sets = [
                *self.data_sets.get(tag.prn, ()),
                InavEphemeris.from_message(tag.prn, week, values),
            ]
            self.data_sets[tag.prn] = sorted(sets, key=lambda e: e.reference_time)[
                -_DATA_SETS_KEPT:
            ]
            keys["iod_nav"] = values["iod_nav"]
        yield Outcome(_subject(tag), "verified", f"{name}'s {_subject(tag)} is genuine", keys)


def _subject(tag: Tag) -> str:
    return "timing" if tag.adkd == TIMING else "ephemeris"


def _whose(prn: int) -> tuple[Proved, str]:
    keys = satellite_keys("galileo", prn)
    return {"prn": prn, "satellite": keys["satellite"]}, keys["satellite"]
