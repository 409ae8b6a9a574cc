# SPDX-License-Identifier: GPL-3.0-or-later
"""The Reed-Solomon code across satellites: any k of the pages give a message of k pages."""

from dataclasses import dataclass, field

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.fec import reed_solomon
from gnss_icd.messages.layout import Fields
from gnss_icd.systems.galileo.has.pages import DUMMY, OCTETS

MOST_PAGES = 32
PARITY_IDS = range(MOST_PAGES + 1, 256)
# A message that is not whole by then is given up, since its ID comes again.
_LIFE_S = 150


def page_ids(size: int) -> list[int]:
    """Those of the zeros that pad a short message are not sent."""
    return [*range(1, size + 1), *PARITY_IDS]


def encode(message: bytes, ids: list[int]) -> list[bytes]:
    size, rest = divmod(len(message), OCTETS)
    if rest or not 1 <= size <= MOST_PAGES:
        raise InputError(f"a HAS message has 1 to 32 pages of 53 octets, not {len(message)} octets")
    pages = np.frombuffer(message, np.uint8).reshape(size, OCTETS)
    return [each.tobytes() for each in reed_solomon.product(_rows(ids, size), pages)]


def _rows(ids: list[int], size: int) -> reed_solomon.Octets:
    return reed_solomon.generator_matrix(MOST_PAGES)[np.subtract(ids, 1), :size]


@dataclass
class _Gathered:
    first_s: float
    pages: dict[int, bytes] = field(default_factory=dict)
    message: bytes = b""

    def takes(self, page_id: int, octets: bytes, seconds: float) -> bool:
        """Whether the page may be of this message."""
        if self.message:
            return encode(self.message, [page_id]) == [octets]
        return abs(seconds - self.first_s) <= _LIFE_S and self.pages.get(page_id, octets) == octets


class OuterDecoder:
    def __init__(self) -> None:
        self._gathered: dict[tuple[int, int, int], _Gathered] = {}

    def add(self, page: Fields, seconds: float) -> bytes | None:
        """Gives each message once, with the page that completes it."""
        size, page_id, octets = page["message_size"], page["page_id"], bytes.fromhex(page["octets"])
        if DUMMY.items() <= page.items() or not (1 <= page_id <= size or page_id in PARITY_IDS):
            return None
        own = self._gathered.get(key := (page["message_type"], page["message_id"], size))
        if not (own and own.takes(page_id, octets, seconds)):
            own = self._gathered[key] = _Gathered(seconds)
        own.pages[page_id] = octets
        if own.message or len(own.pages) < size:
            return None
        heard = np.frombuffer(b"".join(own.pages.values()), np.uint8).reshape(size, OCTETS)
        own.message = reed_solomon.solution(_rows([*own.pages], size), heard).tobytes()
        return own.message
