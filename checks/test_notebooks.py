# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs each notebook in Jupyter's own kernel, and checks what its text says of the results."""

import nbclient
import nbformat
import pytest

from support import HANG_S, ROOT, shared

NO_GNU_RADIO = 'import sys; sys.modules["gnuradio"] = sys.modules["pmt"] = None'
CLAIMS = {
    "1_code_to_peak": """
assert np.unique(other.round()).tolist() == [-65, -1, 63]
assert {each.prn for each in found} == true.keys()
assert abs(range_error_m) < 30 and abs(doppler_error_hz) < 20
""",
    "2_loops_and_multipath": """
assert np.allclose(jitters, theory, rtol=0.25), (jitters, theory)
assert np.allclose([*errors_m.values()], [293 * 0.5 / 4, 293 * 0.1 / 4, 0], atol=2.5), errors_m
""",
    "3_samples_to_position": """
assert 1 < difference_m < 40 and abs(gdop - fix["gdop"]) < 0.05, (difference_m, gdop)
assert np.allclose((fix["lat_deg"], fix["lon_deg"]), (48.1372, 11.5756), rtol=0, atol=1e-4)
""",
}
SIMULATED = 'None, "ci8", 2.6e6, "2026-01-01"'


def run(name, folder, old="", new=""):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    assert any(old in each.source for each in notebook.cells)
    for cell in notebook.cells:
        cell.source = cell.source.replace(old, new)
    first, last = map(nbformat.v4.new_code_cell, (NO_GNU_RADIO, CLAIMS[name]))
    notebook.cells = [first, *notebook.cells, last]
    nbclient.execute(notebook, cwd=folder, timeout=HANG_S)
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    assert not [each.text for each in outputs if each.get("name") == "stderr"]
    assert any("image/png" in each.get("data", ()) for each in outputs)


@pytest.mark.parametrize("name", sorted(e.stem for e in (ROOT / "notebooks").glob("*.ipynb")))
def test_a_notebook_runs_without_gnu_radio(name, tmp_path):
    run(name, tmp_path)


def test_the_third_notebook_takes_a_recording(tmp_path):
    path = shared("data/peer/gps-sdr-sim-munich.ci1")
    run("3_samples_to_position", tmp_path, SIMULATED, f'"{path}", "ci1", 2.6e6, "2022-01-01"')
