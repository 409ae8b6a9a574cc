# SPDX-License-Identifier: GPL-3.0-or-later
"""The expected paths are worked out from plain geometry."""

import json
import math

import numpy as np
import pytest

from gnss_icd import arrays
from gnss_icd._kernels import trace_walls
from gnss_icd.errors import InputError
from gnss_icd.formats.footprints import read_walls
from gnss_icd.signals.catalog import find_signals
from gnss_icd.simulation.observation.observer import Observer
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from support import MUNICH

STREET = {"heading_deg": 30, "width_m": 30, "height_m": 15}
DEGREE_NORTH_M, DEGREE_EAST_M, WAVELENGTH_M = 111202.0, 74432.0, 0.19029367


def truths(scenario, signals="gps-l1ca,galileo-e1,beidou-b1c"):
    setup = Setup(duration_s=1).overlaid(load_scenario(scenario))
    spans = Observer(find_signals(signals), setup).spans(with_epochs=False)
    return [
        {e["satellite"]: e for e in each["satellites"]} for span in spans for each in span.truths
    ]


def in_a_street(satellite, heading_deg, near_m=15, far_m=15, height_m=15):
    """The path and the reflection's added way; the near wall is on the satellite's side."""
    elevation, bearing = np.radians(
        [satellite["elevation_deg"], satellite["azimuth_deg"] - heading_deg]
    )
    near_m, far_m = (near_m, far_m) if math.sin(bearing) > 0 else (far_m, near_m)
    rise = math.tan(elevation) / abs(math.sin(bearing))
    is_direct, is_reflected = (
        rise * near_m > height_m,
        rise * far_m < height_m < rise * (near_m + 2 * far_m),
    )
    path = [[None, "reflected"], ["direct", "both"]][is_direct][is_reflected]
    return path, 2 * far_m * math.cos(elevation) * abs(math.sin(bearing)) if is_reflected else None


def check(found, expected, within_m=1e-3):
    for name, (path, added_m) in expected.items():
        own = found.get(name, {})
        assert (own.get("path"), own.get("reflection_m")) == (
            path,
            pytest.approx(added_m, abs=within_m),
        ), name


def test_a_street_hides_and_reflects_as_geometry_says():
    found, open_sky = truths({"street": STREET | {"offset_m": -5}})[0], truths({})[0]
    expected = {name: in_a_street(each, 30, 20, 10) for name, each in open_sky.items()}
    assert {path for path, _ in expected.values()} == {None, "direct", "reflected", "both"}
    check(found, expected)


def test_a_street_follows_the_route():
    east = [[t, MUNICH.lat_deg, MUNICH.lon_deg + 10 * t / DEGREE_EAST_M, 520] for t in (0, 1)]
    found = truths({"street": STREET, "trajectory": east})[1]
    check(found, {name: in_a_street(each, 90) for name, each in truths({})[1].items()})


def footprint(west_m, east_m, south_m, north_m, **properties):
    corners = [(west_m, south_m), (west_m, north_m), (east_m, north_m), (east_m, south_m)]
    ring = [
        [MUNICH.lon_deg + x / DEGREE_EAST_M, MUNICH.lat_deg + y / DEGREE_NORTH_M]
        for x, y in corners
    ]
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
    }


def town(folder, *features):
    lines = ",\n".join(map(json.dumps, features))
    (folder / "town.json").write_text(f'{{"type": "FeatureCollection", "features": [\n{lines}]}}')
    return {"buildings": {"file": folder / "town.json"}}


def test_two_rows_of_houses_are_a_street(tmp_path):
    rows = (
        footprint(x, x + 12, y, y + 20, height=16.5)
        for x in (-22, 20)
        for y in range(-400, 400, 20)
    )
    found = truths(town(tmp_path, *rows))[0]
    check(found, {name: in_a_street(each, 0, 20, 10) for name, each in truths({})[0].items()}, 0.02)


def test_a_reflection_has_the_doppler_of_the_antennas_approach_to_the_wall(tmp_path):
    toward = [[t, MUNICH.lat_deg, MUNICH.lon_deg + 10 * t / DEGREE_EAST_M, 520] for t in (0, 1)]
    wall = town(tmp_path, footprint(100, 120, -3000, 3000, height=1000))
    first, second = truths(wall | {"trajectory": toward, "duration": 1}, "gps-l1ca")
    name, own = next((name, each) for name, each in first.items() if each["path"] == "both")
    cosine = -math.sin(math.radians(own["azimuth_deg"])) * math.cos(
        math.radians(own["elevation_deg"])
    )
    assert second[name]["reflection_m"] - own["reflection_m"] == pytest.approx(
        -20 * cosine, abs=0.05
    )

    # In the samples, with the direct signal masked.
    wall["buildings"]["loss_db"] = 6
    scene = wall | {"trajectory": toward, "mask": [{}], "prns": own["prn"], "cn0": 56}
    (found,) = arrays.acquire(
        arrays.simulate(duration_s=0.1, scenario=scene), "gps-l1ca", 4e6, prns=[own["prn"]]
    )
    assert found.doppler_hz - own["doppler_hz"] == pytest.approx(20 * cosine / WAVELENGTH_M, abs=5)
    late_m = (299792458 * found.code_delay_s - own["pseudorange_m"]) % 299792.458
    assert (late_m, found.cn0_dbhz) == (
        pytest.approx(200 * cosine, abs=15),
        pytest.approx(49, abs=1.5),
    )


def test_a_third_building_cuts_either_leg_of_a_reflection():
    def added_m(*more):
        mirror = [-10, -50, -10, 50, 100]
        found = trace_walls(
            np.array([mirror, *more], float), np.zeros((1, 1, 3)), np.full((1, 1, 1, 3), 3**-0.5)
        )
        return found[3].item()

    assert added_m() == pytest.approx(20 / 3**0.5)
    # The ray passes (-5, 5) at a height of 5 m, and after the mirror (0, 20) at 20 m.
    for x, y, height_m in ((-5, 5, 5), (0, 20, 20)):
        assert added_m([x + 1, y, x - 1, y, height_m + 0.1]) == 0
        assert added_m([x + 1, y, x - 1, y, height_m - 0.1]) == added_m()


def test_nothing_arrives_indoors_but_in_a_courtyard_it_does(tmp_path, caplog):
    house = footprint(-50, 50, -50, 50, height=10)
    assert (truths(town(tmp_path, house))[0], "inside a building" in caplog.text) == ({}, True)
    house["geometry"]["coordinates"] += footprint(-30, 30, -30, 30)["geometry"]["coordinates"]
    assert len(truths(town(tmp_path, house))[0]) > 20


def test_a_mask_across_north():
    found = truths({"mask": [{"azimuths": [270, 45], "elevation": 40}]})[0]
    kept = {
        n
        for n, e in truths({})[0].items()
        if 45 < e["azimuth_deg"] < 270 or e["elevation_deg"] > 40
    }
    assert found.keys() == kept != truths({})[0].keys()


def test_a_reflection_by_hand_may_come_without_the_direct_signal():
    scene, truth = {"echo": [{"delay_m": 400, "level_db": 0, "direct": False}], "prns": 7}, []
    (found,) = arrays.acquire(
        arrays.simulate(duration_s=0.1, scenario=scene, truth=truth), "gps-l1ca", 4e6, prns=[7]
    )
    (own,) = truth[0]["satellites"]
    late_m = (299792458 * found.code_delay_s - own["pseudorange_m"]) % 299792.458
    assert (own["path"], late_m) == ("reflected", pytest.approx(400, abs=20))


@pytest.mark.parametrize(
    ("properties", "height_m"),
    [
        ({"Height": "12,5 m"}, 12.5),
        ({"height": "40 ft"}, 12.192),
        ({"building:levels": "4"}, 12),
        ({"height": None}, 7),
    ],
)
def test_heights_as_maps_give_them(tmp_path, properties, height_m):
    path = town(tmp_path, footprint(1, 2, 1, 2, **properties))["buildings"]["file"]
    assert read_walls(path, 7)[:, 4] == pytest.approx([height_m] * 4)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (footprint(1, 2, 1, 2), "has no height"),
        (footprint(1, 2, 1, 2, height="tall"), "its height 'tall'"),
        (footprint(1, 2, 1, 1e7, height=5), "longitude and latitude"),
        (
            {
                "type": "Feature",
                "properties": {"height": 5},
                "geometry": {"type": "Polygon", "coordinates": [[[1, 2]]]},
            },
            "not a polygon",
        ),
    ],
)
def test_a_malformed_footprint_is_refused_with_its_line(tmp_path, bad, cause):
    with pytest.raises(InputError, match=f"line 3, feature 2: .*{cause}"):
        truths(town(tmp_path, footprint(5, 6, 5, 6, height=3), bad))


def test_buildings_far_from_the_antenna_are_a_mistake(tmp_path):
    with pytest.raises(InputError, match="longitude first"):
        truths(
            town(tmp_path, footprint(5, 6, 5, 6, height=3)) | {"position": [11.5756, 48.1372, 0]}
        )
