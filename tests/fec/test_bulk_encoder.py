# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd.fec.bulk_encoder import BulkEncoder
from gnss_icd.messages.description import MESSAGES

STAGES = {f"{name} {each.name}": each for name, own in MESSAGES.items() for each in own.codings}


def encoded(encode, plain, coded):
    frames = np.random.default_rng(1).integers(0, 2, (plain + 1, plain), np.uint8)
    encoder, out = BulkEncoder(encode, plain), np.empty((len(frames), coded), np.uint8)
    encoder.encode(frames, out)
    assert np.array_equal(out[-20:], [*map(encode, frames[-20:])])
    return encoder


@pytest.mark.parametrize("name", STAGES)
def test_many_frames_at_once_are_coded_as_each_alone(name):
    assert encoded(STAGES[name].encode, STAGES[name].plain, STAGES[name].coded)._kernel


def test_so_are_those_of_a_code_that_is_not_linear():
    encoded(lambda bits: np.append(bits, bits[0] & bits[1]), 30, 31)
