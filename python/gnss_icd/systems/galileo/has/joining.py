# SPDX-License-Identifier: GPL-3.0-or-later
"""From all satellites' pages to whole messages."""

import contextlib

from gnss_icd.errors import InputError
from gnss_icd.messages.assembler import Combiner
from gnss_icd.messages.layout import Fields
from gnss_icd.systems.galileo.has import content, pages
from gnss_icd.systems.galileo.has.outer_code import OuterDecoder

# A mask's ID does not stand for another mask within this time.
_MASK_LIFE_S = 1800


class HasCombiner(Combiner):
    def __init__(self) -> None:
        self._decoder = OuterDecoder()
        self._masks: dict[int, tuple[float, content.Masks]] = {}

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        said = {"status": fields["status"]}
        if fields["status"] == pages.DO_NOT_USE:
            self._decoder, self._masks = OuterDecoder(), {}
            return [said]
        octets = self._decoder.add(fields, seconds)
        if not octets or fields["message_type"] != pages.CORRECTIONS_TYPE:
            return []
        masks = {n: e for n, (t, e) in self._masks.items() if abs(seconds - t) < _MASK_LIFE_S}
        with contextlib.suppress(InputError):
            message = content.parse(octets, masks)
            if "mask" in message:
                self._masks[message["mask_id"]] = seconds, message["mask"]
            return [said | message]
        return []
