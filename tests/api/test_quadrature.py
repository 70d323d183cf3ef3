"""Jobs of kind `quadrature`, against closed forms and Harmel and Sauer 2023."""

import csv
import json
import math

import numpy as np
import pytest

from cli import refusal, run, submit
from samples import PEAR, PLATE
from theory import rectangle_integral

SHEET = {"shape": "sheet", "level": 1}
# Where the point lies in a near element's coordinates, up to mirror images.
TYPES = {(0, 2): 1, (2, 2): 2, (1, 3): 3, (3, 3): 4, (1, 2): 5, (0, 3): 6, (2, 3): 7}


def request(geometry, name="DGr", n0=3, weights=None, **more):
    scheme = {"name": name, "n0": n0, **({"weights": weights} if weights else {})}
    return {"kind": "quadrature", "geometry": geometry, "scheme": scheme, **more}


def sphere(patches, level):
    return {"shape": "sphere", "patches": patches, "level": level}


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def inspect(folder, *arguments, **more):
    """The result's `point`, and point.json."""
    point = run(request(*arguments, **more), "--out", folder)["point"]
    return point, json.loads((folder / "point.json").read_text())


def box(element):
    return np.min(element["outline"], axis=0), np.max(element["outline"], axis=0)


def type_by_place(element, position):
    low, high = box(element)
    place = (2 * np.array(position) - low - high)[:2] / (high - low)[:2]
    return TYPES[tuple(sorted(np.round(np.abs(place), 9)))]


@pytest.mark.parametrize("name", ["G", "DG", "DGr", "DGw"])
@pytest.mark.parametrize("node", [0, 2, 14])
def test_each_element_of_a_sheet(tmp_path, name, node):
    point, detail = inspect(tmp_path, SHEET, name, node=node)
    assert (detail["node"], detail["position"]) == (node, point["position"])
    assert len(detail["elements"]) == 16 and not detail["regular_points_omitted"]
    for element in detail["elements"]:
        exact = rectangle_integral(*box(element), point["position"])
        distances = np.linalg.norm(np.array(element["positions"]) - point["position"], axis=1)
        value = np.sum(element["weights"] / distances) / 64  # the area element of a side of 1/4
        assert (element["reference"], element["value"]) == pytest.approx((exact, value), rel=1e-12)
        assert element["error"] == pytest.approx(abs(value - exact), abs=1e-12)
        assert len(element["points"]) == element["count"]
    assert point["points"] == sum(element["count"] for element in detail["elements"])
    row = table(tmp_path / "nodes.csv")[node]
    assert float(row["inverse_distance"]) * point["reference"] == \
        pytest.approx(point["error"], rel=1e-4)
    rows = table(tmp_path / "elements.csv")
    assert [(row["rule"], float(row["error"])) for row in rows] == \
        [(element["rule"], element["error"]) for element in detail["elements"]]
    assert [element["element"] for element in point["elements"]] == \
        [int(row["element"]) for row in rows if row["role"] != "regular"]


@pytest.mark.parametrize("weights, types", [("flat", {1, 2, 3, 4, 5, 6, 7}), ("simple", {1, 5})])
def test_weight_types_and_their_places(tmp_path, weights, types):
    gauss = np.outer([5, 8, 5], [5, 8, 5]).ravel() / 81
    seen = set()
    for node in 0, 2, 14:  # a corner, an edge and a middle point
        point, detail = inspect(tmp_path, SHEET, "DGw", weights=weights, node=node)
        for element in (each for each in detail["elements"] if each["role"] == "near"):
            expected = type_by_place(element, point["position"])
            assert element["rule"] == ("adjusted" if expected in types else "gauss")
            assert element["count"] == 9
            if expected in types:
                assert element["type"] == expected and element["error"] < 1e-13
                assert element["adjustments"] == pytest.approx(element["weights"] - gauss)
                seen.add(expected)
    assert seen == types


@pytest.mark.parametrize("geometry, error, best", [
    ({"shape": "sheet", "level": 2}, "inverse_distance", "DGw"),
    (sphere(1, 2), "single_layer", "DGr"),
    (sphere(6, 2), "single_layer", "DGr"),
], ids=str)
def test_best_scheme(geometry, error, best):
    errors = {name: run(request(geometry, name))["errors"][error]
              for name in ("G", "DG", "DGr", "DGw")}
    assert (min(errors, key=errors.get), max(errors, key=errors.get)) == (best, "G"), errors


@pytest.mark.parametrize("name, low, high",
                         [("G", 3e-4, 3e-3), ("DG", 1e-9, 1e-8), ("DGr", 0, 2e-13)])
def test_single_layer_at_n0_32(name, low, high):
    """The paper has 1e-3, 3e-9 and 6e-14; the last is rounding."""
    assert low < run(request(sphere(1, 2), name, 32))["errors"]["single_layer"] < high


def test_radius_error():
    assert run(request(sphere(1, 1)))["errors"]["radius"] < 1e-15
    results = [run(request(sphere(6, level), n0=1)) for level in (1, 2, 3, 4)]
    errors = [result["errors"]["radius"] for result in results]
    nodes = [result["mesh"]["nodes"] for result in results]
    slope = np.polyfit(np.log(nodes), np.log(errors), 1)[0]
    assert -slope == pytest.approx(2, abs=0.3)  # the paper's "almost quadratic"
    assert math.log2(errors[2] / errors[3]) == pytest.approx(3, abs=0.2)  # quadratic splines: h^3
    assert "radius" not in run(request(SHEET))["errors"]


def test_nodes_of_a_placed_sphere(tmp_path):
    """On a sphere of radius R, the integral of 1/r is 4 pi R."""
    geometry = {**sphere(1, 1), "radius": 2, "center": [5, 0, 1]}
    result = run(request(geometry, point=[9, 2, 2]), "--out", tmp_path)
    rows = table(tmp_path / "nodes.csv")
    places = np.array([[float(row[axis]) for axis in "xyz"] for row in rows])
    assert np.linalg.norm(places - [5, 0, 1], axis=1) == pytest.approx(2)
    assert result["point"]["node"] == np.argmin(np.linalg.norm(places - [9, 2, 2], axis=1))
    assert result["point"]["reference"] == pytest.approx(8 * math.pi, rel=1e-11)
    assert sum(int(row["points"]) for row in rows) == result["quadrature"]["total_points"]
    for name in "single_layer", "double_layer":
        assert np.mean([float(row[name]) for row in rows]) == pytest.approx(result["errors"][name])


def test_uploads_open_and_closed(daemon):
    plate = {"mesh": daemon.upload(PLATE)["id"], "level": 2}
    job = daemon.run(request(plate, n0=8, point=[0.5, 1.5, 0]))
    point = job["result"]["point"]
    assert point["position"] == pytest.approx([0.5, 1.5, 0])
    exact = rectangle_integral((0, 0), (2, 3), (0.5, 1.5))
    assert point["reference"] == pytest.approx(exact, rel=1e-12)
    assert job["result"]["errors"]["inverse_distance"] < 1e-9
    assert daemon.get(f"/jobs/{job['id']}/files/point.json").json["node"] == point["node"]

    pear = {"mesh": daemon.upload(PEAR)["id"], "level": 1}
    coarse, fine = (daemon.run(request(pear, n0=n0, node=40))["result"] for n0 in (3, 12))
    assert coarse["point"]["reference"] == pytest.approx(fine["point"]["reference"], rel=1e-12)
    assert fine["point"]["error"] < coarse["point"]["error"] / 100
    assert fine["errors"]["single_layer"] < coarse["errors"]["single_layer"] / 100


def test_many_points_are_left_out_of_the_file(tmp_path):
    _, detail = inspect(tmp_path, {"shape": "sheet", "level": 2}, n0=40, node=0)
    assert detail["regular_points_omitted"]
    assert all(("points" in each) == (each["role"] != "regular") for each in detail["elements"])


def test_bad_choice_of_a_point():
    assert "Give one" in refusal(request(SHEET, node=0, point=[0, 0, 0]))
    assert "(at /point)" in refusal(request(SHEET, point="corner"))
    done = submit(request(SHEET, node=36))
    assert done.returncode == 2 and "0 to 35" in done.stderr
