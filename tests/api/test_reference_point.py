"""geometry.origin, where a geometry lies, and the results that must not depend on a file's
origin."""

import csv
import json
import math

import numpy as np
import pytest

from cli import ROOT, answer, hybem, plan, refusal, run
from samples import BOX_FACES, PLATE, TWISTED_BAR, UNIT_CUBE, obj_file, sphere_file
from test_pictures import decode
from theory import CUBE_DRAG, ELLIPSOID, ELLIPSOID_RESISTANCE, rotation_matrix

ROTATION = {"axis": [1, 2, 2], "degrees": 50}
SINKING = {"force": [0, 0, -1]}
COARSE = {"level": 0, "degree": 1}


@pytest.fixture
def save(tmp_path):
    """Gives the geometry of a file with this content."""
    def saved(content):
        path = tmp_path / f"body-{len(list(tmp_path.iterdir()))}"
        path.write_bytes(content)
        return {"file": str(path)}
    return saved


def cube_at(middle):
    return obj_file(UNIT_CUBE - 0.5 + middle, BOX_FACES)


def far_warnings(result):
    return [warning for warning in result["warnings"] if "centroid" in warning]


def assert_lies(report, centroid, low, high):
    assert np.array([report["centroid"], *report["bounds"]]) == pytest.approx(
        np.array([centroid, low, high]), abs=1e-10, rel=0)


def distance(first, second):
    first, second = np.array(first), np.array(second)
    return abs((first - second) / np.sqrt(np.outer(first.diagonal(), first.diagonal()))).max()


def test_a_far_cube_warns_and_its_advice_makes_it_sink_straight(save):
    cube = save(cube_at([20, 20, 20]))
    [warning] = far_warnings(run({"geometry": cube, "boundary": SINKING, "tolerance": 0.1}))
    assert f"{20 * math.sqrt(3):.3g} from the body's centroid" in warning
    assert '"origin": "centroid", and "center": [20, 20, 20]' in warning
    result = run({"geometry": {**cube, "origin": "centroid", "center": [20, 20, 20]},
                  "boundary": SINKING})
    body = result["bodies"][0]
    assert body["velocity"] + body["angular_velocity"] == pytest.approx(
        [0, 0, -1 / CUBE_DRAG, 0, 0, 0], abs=1e-3 / CUBE_DRAG)
    assert_lies(result["mesh"], [20] * 3, [19.5] * 3, [20.5] * 3)
    assert far_warnings(result) == []


# The sphere with the unit cube's volume has the radius 0.62.
@pytest.mark.parametrize("offset, more, warns", [
    (0.06, {}, False), (0.064, {}, True), (0.064, {"scale": 1e-9}, True),
    (0.06, {"scale": 1e3, "center": [1e6, 0, 0]}, False), (20, {"origin": [0, 0, 0]}, False)])
def test_only_a_default_origin_past_a_tenth_of_the_radius_warns(save, offset, more, warns):
    geometry = {**save(cube_at([0, offset, 0])), **COARSE, **more}
    assert len(far_warnings(run({"kind": "resistance", "geometry": geometry}))) == warns


def test_one_warning_names_the_farthest_of_several_bodies(save):
    bodies = [{"geometry": {**save(cube_at([x, 0, 0])), **COARSE}} for x in (0, 9, 3)]
    [warning] = far_warnings(run({"kind": "resistance", "bodies": bodies}))
    assert "9 from body 1's centroid (and so for 1 more body)" in warning


def test_the_origin_is_scaled_and_turned_and_lands_at_the_center():
    origin, center, scale = np.array([3, 0, 0.5]), np.array([1, -2, 7]), 2
    result = run({"kind": "resistance", "tolerance": 1e-5, "geometry": {
        **ELLIPSOID, "origin": origin.tolist(), "center": center.tolist(), "scale": scale,
        "rotation": ROTATION}})
    turn = rotation_matrix(**ROTATION)
    arm = -scale * turn @ origin
    reach = scale * np.linalg.norm(turn * ELLIPSOID["semi_axes"], axis=1)
    assert_lies(result["mesh"], center + arm, center + arm - reach, center + arm + reach)
    assert result["center_of_mobility"] == pytest.approx(center + arm, abs=1e-4)
    both = np.kron(np.eye(2), turn)
    own = both @ np.diag(ELLIPSOID_RESISTANCE * np.repeat([scale, scale**3], 3)) @ both.T
    carry = np.eye(6)
    carry[:3, 3:] = -np.cross(np.eye(3), arm)
    assert distance(carry.T @ own @ carry, result["resistance"]) < 1e-5
    assert distance(own, result["at_center_of_mobility"]["resistance"]) < 1e-5
    assert distance(np.linalg.inv(own), result["at_center_of_mobility"]["mobility"]) < 1e-5
    assert result.get("errors", {}).get("resistance", 0) < 1e-5


def test_a_file_a_million_sizes_away_gives_the_same_results(save):
    """The nodes are multiples of 1/64, so moving them is exact."""
    nodes, faces = TWISTED_BAR
    shift = np.array([3e6, -2e6, 4e6])
    near, far = ({**save(obj_file(nodes + by, faces)), **COARSE} for by in (0, shift))
    first, second, centred, named = (
        run({"kind": "resistance", "geometry": geometry}) for geometry in (
            near, far, {**far, "origin": "centroid"}, {**far, "origin": shift.tolist()}))
    centroid, center = np.array(first["mesh"]["centroid"]), np.array(first["center_of_mobility"])
    assert np.linalg.norm(center - centroid) > 0.01
    for other, moved in (second, shift), (centred, -centroid), (named, 0):
        assert other["center_of_mobility"] == pytest.approx(center + moved, abs=1e-8, rel=0)
        for name in "resistance", "mobility":
            assert distance(first["at_center_of_mobility"][name],
                            other["at_center_of_mobility"][name]) < 1e-10
        for name in "hydrodynamic_radius", "intrinsic_viscosity", "intrinsic_viscosity_brownian":
            assert other[name] == pytest.approx(first[name], rel=1e-10)
    assert distance(first["resistance"], named["resistance"]) < 1e-10
    one, other = (run({"geometry": {**file, "origin": "centroid"}, "boundary": SINKING})
                  for file in (near, far))
    for name in "velocity", "angular_velocity", "stresslet":
        assert np.array(other["bodies"][0][name]) == pytest.approx(
            np.array(one["bodies"][0][name]), abs=1e-11)


def test_the_matrices_at_the_centre_are_those_with_the_origin_there(save):
    bar = {**save(obj_file(*TWISTED_BAR)), **COARSE}
    first = run({"kind": "resistance", "geometry": bar, "viscosity": 2})
    there = run({"kind": "resistance", "viscosity": 2,
                 "geometry": {**bar, "origin": first["center_of_mobility"]}})
    for name in "resistance", "mobility":
        assert distance(there[name], first["at_center_of_mobility"][name]) < 1e-10
    mobility = np.array(first["at_center_of_mobility"]["mobility"])
    assert np.trace(mobility[:3, :3]) == pytest.approx(
        1 / (4 * math.pi * first["hydrodynamic_radius"]), rel=1e-10)
    coupling = mobility[:3, 3:] + mobility[3:, :3].T
    assert coupling == pytest.approx(coupling.T, abs=1e-12)


PYRAMID = ([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [0, 0, 4]],
           [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
# A unit cube, and one of side 2 whose faces point inward.
TWO_CUBES = (np.vstack([UNIT_CUBE, 2 * UNIT_CUBE + [4, 0, 0]]),
             [*BOX_FACES, *(np.array(BOX_FACES)[:, ::-1] + 8)])


@pytest.mark.parametrize("content, centroid, low, high", [
    (obj_file(*PYRAMID), [0.75, 0.75, 1], [0, 0, 0], [2, 2, 4]),
    (obj_file(*TWO_CUBES), [40.5 / 9, 8.5 / 9, 8.5 / 9], [0, 0, 0], [6, 2, 2]),
    (obj_file(UNIT_CUBE, BOX_FACES[1:]), [0.5, 0.5, 0.4], [0, 0, 0], [1, 1, 1]),
    (sphere_file([1, -2, 5], top=3), [1, -2, 5.75], [0, -3, 4], [2, -1, 8]),
    (PLATE, [1, 1.5, 0], [0, 0, 0], [2, 3, 0]),
], ids=["pyramid", "two cubes", "open box", "egg", "plate"])
def test_an_upload_says_where_it_lies(daemon, content, centroid, low, high):
    mesh = daemon.upload(content)
    assert_lies(mesh, centroid, low, high)
    assert mesh["unit"] is None


def test_a_preview_has_the_bounds_of_the_surface_and_not_of_its_control_points(daemon):
    geometry = {"mesh": daemon.upload(sphere_file([1, -2, 5]))["id"], "origin": "centroid",
                "scale": 2, "rotation": ROTATION, "center": [0, 0, 9]}
    header, arrays = decode(daemon.post("/preview", {"geometry": geometry}).body)
    assert_lies(header, [0, 0, 9], [-2, -2, 7], [2, 2, 11])
    assert np.linalg.norm(arrays["position"] - [0, 0, 9], axis=1) == pytest.approx(2, abs=1e-5)


@pytest.mark.parametrize("shape", [
    {"shape": "sphere", "radius": 2}, ELLIPSOID, {"shape": "box", "size": [3, 2, 1]},
    {"shape": "torus", "major_radius": 2, "minor_radius": 0.5}, {"shape": "sheet", "size": 3},
    {"shape": "cylinder", "length": 4}], ids=lambda shape: shape["shape"])
def test_a_shapes_bounds_are_those_of_its_picture(tmp_path, shape):
    (tmp_path / "request").write_text(json.dumps({"geometry": {**shape, "rotation": ROTATION}}))
    report = answer(hybem("preview", tmp_path / "request", "--out", tmp_path / "picture"))
    points = decode((tmp_path / "picture").read_bytes())[1]["position"]
    assert np.array(report["bounds"]) == pytest.approx(
        np.array([points.min(axis=0), points.max(axis=0)]), abs=5e-3)


def test_the_centroid_of_several_bodies_leaves_out_the_container():
    shapes = [{"shape": "sphere", "radius": 30}, {"shape": "box", "size": [1, 2, 3]},
              {"shape": "cylinder", "length": 2}, ELLIPSOID, {"shape": "sphere", "radius": 2},
              {"shape": "torus", "major_radius": 2, "minor_radius": 0.5}]
    volumes = [0, 6, 2 * math.pi, 8 * math.pi, 32 * math.pi / 3, math.pi**2]
    heights = [1, -12, -6, 0, 7, 14]
    mesh = run({"bodies": [
        {"geometry": {**shape, "center": [0, 0, z], "level": 0}, "container": not volume,
         "boundary": {"velocity": [0, 0, 0]}}
        for shape, z, volume in zip(shapes, heights, volumes)]})["mesh"]
    assert_lies(mesh, [0, 0, np.average(heights, weights=volumes)], [-30, -30, -29], [30, 30, 31])


def test_the_unit_is_the_files_until_the_geometry_is_scaled():
    sheet = ROOT / "tests" / "fuzz" / "surface" / "iges" / "sheet.igs"
    assert answer(hybem("check", sheet))["unit"] == "mm"
    assert [run({"kind": "quadrature", "geometry": {"file": str(sheet), "level": 0, "scale": scale}}
                )["mesh"]["unit"] for scale in (1, 1e-3)] == ["mm", None]


@pytest.mark.parametrize("origin", ["middle", 0, [1, 2], None])
def test_a_wrong_origin_is_told_both_forms(origin):
    assert 'geometry.origin must be "centroid" or a point of the file, [x, y, z]' in refusal(
        {"kind": "resistance", "geometry": {**ELLIPSOID, "origin": origin}})


def test_each_origin_is_echoed_and_has_its_own_key():
    geometries = [ELLIPSOID, *({**ELLIPSOID, "origin": origin}
                               for origin in ("centroid", [0, 0, 0], [1, 0, 0]))]
    plans = [plan({"kind": "resistance", "geometry": geometry}) for geometry in geometries]
    assert [one["request"]["geometry"].get("origin") for one in plans] == [
        geometry.get("origin") for geometry in geometries]
    assert len({one["key"] for one in plans}) == 4


def test_a_study_varies_the_origin_and_plots_the_mobility_at_the_centre(tmp_path):
    path = "at_center_of_mobility.mobility.0.0"
    run({"base": {"kind": "resistance", "geometry": {"shape": "sphere", "origin": [0, 0, 0]}},
         "vary": {"geometry.origin.2": [0, 2]}, "plot": {"y": path}}, "--out", tmp_path)
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert [float(row["mobility.0.0"]) for row in rows] == pytest.approx(
        [1 / (6 * math.pi) + z * z / (8 * math.pi) for z in (0, 2)], rel=1e-3)
    assert [float(row["mesh.centroid.2"]) for row in rows] == [0, -2]
    plot = json.loads((tmp_path / "plot.vl.json").read_text())
    assert [point["y"] for point in plot["data"]["values"]] == pytest.approx(
        [1 / (6 * math.pi)] * 2, rel=1e-3)
