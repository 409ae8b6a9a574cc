# SPDX-License-Identifier: GPL-3.0-or-later
"""How the examples look in Companion, by its own geometry."""

import itertools
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import HANG_S, ROOT

EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))
# What a full window shows at 1920x1080, beside the block tree, the console and a desktop's bars.
CANVAS = (1620, 740)
CLEARANCE = 4


@pytest.fixture(scope="module")
def drawings(tmp_path_factory):
    program = ["xvfb-run", "-a", "python3", Path(__file__).with_name("canvas.py"), *EXAMPLES]
    environment = os.environ | {"HOME": str(tmp_path_factory.mktemp("home"))}
    result = subprocess.run(program, env=environment, capture_output=True, timeout=HANG_S)
    assert result.returncode == 0, result.stderr.decode()
    return json.loads(result.stdout.splitlines()[-1])


def curve(start, end):
    """The Bezier curve of grc/gui/canvas/connection.py, without its straight ends."""
    t = np.linspace(0, 1, 200)[:, None]
    points = np.array([start, start, end, end]) + np.array([(15, 0), (50, 0), (-50, 0), (-15, 0)])
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ points


@pytest.mark.xdist_group("canvas")
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.stem)
def test_an_example_fits_the_canvas_and_no_wire_touches_a_block_or_port_on_its_way(
    drawings, example
):
    drawing = drawings[str(example)]
    assert not drawing["errors"]
    boxes = [
        (name, np.array(e)) for name, own in drawing["boxes"].items() for e in own if e[0] < e[2]
    ]
    assert all(np.all(box[:2] >= 0) and np.all(box[2:] <= CANVAS) for _, box in boxes)
    for (name, box), (other, second) in itertools.combinations(boxes, 2):
        assert name == other or np.any(box[2:] <= second[:2]) or np.any(second[2:] <= box[:2]), (
            name,
            other,
        )
    for source, sink in drawing["wires"]:
        points = curve(source[2], sink[2])
        for name, box in boxes:
            is_near = (points > box[:2] - CLEARANCE) & (points < box[2:] + CLEARANCE)
            assert not is_near.all(axis=1).any(), (source[:2], sink[:2], name)
