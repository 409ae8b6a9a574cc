# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches a signal whose satellites have their own carriers, one frequency channel at a time."""

import functools
from collections.abc import Sequence

from gnss_icd.datatypes import Samples
from gnss_icd.reception.acquisition.acquirer import Acquirer, Request
from gnss_icd.reception.acquisition.handover import Hint
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


class ChannelAcquirer(Acquirer):
    def __init__(self, signal: Signal, band: Band, settings: SearchSettings | None = None) -> None:
        super().__init__(signal, band, settings)
        self._of = functools.cache(lambda prn: Acquirer(signal.of(prn), band, settings))

    def find(self, samples: Samples, requests: Sequence[Request]) -> list[Detection]:
        return [found for e in requests for found in self._of(e.prn).find(samples, [e])]

    def find_hinted(self, samples: Samples, hints: Sequence[Hint]) -> list[Detection]:
        return [found for e in hints for found in self._of(e.prn).find_hinted(samples, [e])]


def new_acquirer(signal: Signal, band: Band, settings: SearchSettings | None = None) -> Acquirer:
    return (ChannelAcquirer if signal.channels else Acquirer)(signal, band, settings)
