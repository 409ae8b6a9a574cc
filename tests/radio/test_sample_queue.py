# SPDX-License-Identifier: GPL-3.0-or-later
"""The queue between a driver and the receiver, and what is said when it overflows."""

import os
from unittest import mock

import numpy as np
import pytest

from gnss_icd.cli.diagnosing import Diagnosing
from gnss_icd.formats.samples.sample_types import CF32, CI16, as_floats
from gnss_icd.radio.sample_queue import SLOT_SAMPLES, Descriptors, QueueReader, QueueWriter
from gnss_icd.reception.events import event


@pytest.mark.parametrize("kind", [CF32, CI16])
def test_what_does_not_fit_becomes_as_many_zeros_in_its_place(kind):
    memory, runs, emptied = os.memfd_create("test"), os.pipe(), os.pipe()
    reader = QueueReader(Descriptors(memory, runs[0], emptied[1]), kind, 3 * SLOT_SAMPLES)
    writer = QueueWriter(Descriptors(memory, runs[1], emptied[0]), kind, can_wait=False)
    sent = (np.arange(6 * SLOT_SAMPLES) % 30_011 + 1j).astype("c8") / 32768
    out = np.empty(len(sent), kind.item)

    early, late = np.split(sent, [4 * SLOT_SAMPLES + 77])
    for run in np.array_split(early, 7):
        writer.write(run, [])
    assert reader.listen(0)
    assert reader.held == reader.capacity
    filled = reader.read_into(out[: 2 * SLOT_SAMPLES + 5])
    writer.write(late, [[9, 1, 0.5]])
    assert reader.listen(0)
    assert filled + reader.read_into(out[filled:]) == len(sent)

    sent[3 * SLOT_SAMPLES : len(early)] = 0
    np.testing.assert_array_equal(as_floats(out), sent)
    assert (reader.held, reader.dropped, [*reader.times]) == (0, SLOT_SAMPLES + 77, [[9, 1, 0.5]])


@pytest.mark.parametrize(("kinds", "blamed"), [(["zeros"], True), (["overrun", "zeros"], False)])
def test_the_port_is_not_blamed_for_what_the_processor_lost(kinds, blamed):
    writer = mock.Mock()
    summary = {"type": "summary", "diagnosis": "No fix."}
    Diagnosing([writer], lambda *_: []).add([*(event(1.0, each, each) for each in kinds), summary])
    assert ("port" in writer.add.call_args.args[0][-1]["diagnosis"]) == blamed
