"""The binary pictures: surface.bin, field.bin and previews."""

import json
import math
import struct

import meshio
import numpy as np
import pytest

from cli import SPHERE, changed, hybem, run
from samples import PLATE

FAST = {"shape": "sphere", "patches": 6, "level": 1}


def decode(data):
    """The header, and each array's true values."""
    magic, length = struct.unpack_from("<8sI", data)
    assert magic == b"HYBEMPIC" and length % 4 == 0
    header = json.loads(data[12:12 + length])
    arrays, end = {}, 12 + length
    for array in header["arrays"]:
        assert 12 + length + array["offset"] == end
        stored = np.frombuffer(data, "<f4", array["count"] * array["components"], end)
        end += stored.nbytes
        values = stored.reshape(array["count"], -1).astype(float) * array["scale"]
        placed = array["name"] in ("position", "nodes")
        arrays[array["name"]] = values + header["origin"] if placed else values
    assert end == len(data)
    return header, arrays


def preview(daemon, geometry):
    reply = daemon.post("/preview", {"geometry": geometry})
    assert reply.status == 200, reply
    return decode(reply.body)


@pytest.mark.parametrize("viscosity, speed", [(1, 1), (1e30, 1e20), (1e-30, 1e-20)])
def test_both_formats_hold_the_same_fields_in_any_units(tmp_path, viscosity, speed):
    grid = {"min": [-2, 0, -3], "max": [2, 0, 3], "count": [5, 1, 4]}
    run(changed(SPHERE, {"grid": grid, "viscosity": viscosity, "boundary.velocity": [0, 0, speed]}),
        "--out", tmp_path)
    for stem in ("surface", "field"):
        header, arrays = decode((tmp_path / f"{stem}.bin").read_bytes())
        vtu = meshio.read(tmp_path / f"{stem}.vtu")
        expected = {"position": vtu.points, **vtu.point_data}
        assert set(arrays) == set(expected)
        for name, values in expected.items():
            np.testing.assert_allclose(arrays[name], values.reshape(header["points"], -1), rtol=0,
                                       atol=2e-7 * np.nanmax(np.abs(values)), err_msg=name)
    assert header["count"] == [5, 1, 4]


def test_nodes_are_listed_by_number(tmp_path):
    run({"kind": "quadrature", "geometry": {**FAST, "center": [5, 0, 0]}}, "--out", tmp_path)
    header, arrays = decode((tmp_path / "surface.bin").read_bytes())
    table = np.loadtxt(tmp_path / "nodes.csv", delimiter=",", skiprows=1)
    assert header["nodes"] == 56
    np.testing.assert_allclose(arrays["nodes"], table[:, 1:4], atol=1e-6)


def test_preview_of_a_small_sphere_far_away(daemon):
    radius, center = 1e-6, np.array([3, -2, 1])
    header, arrays = preview(daemon, {"shape": "sphere", "radius": radius, "level": 1,
                                      "center": center.tolist()})
    side = header["parts"] + 1
    assert (header["level"], header["points"]) == (1, header["elements"] * side ** 2)
    unit = (arrays["position"] - center) / radius
    np.testing.assert_allclose(unit, arrays["normal"], atol=1e-6)
    np.testing.assert_allclose(np.linalg.norm(arrays["nodes"] - center, axis=1), radius, rtol=1e-6)
    # With xi fastest, the cells' diagonals give outward areas, which add up to the sphere's.
    x = unit.reshape(-1, side, side, 3)
    areas = np.cross(x[:, 1:, 1:] - x[:, :-1, :-1], x[:, 1:, :-1] - x[:, :-1, 1:]) / 2
    assert np.sum(areas * x[:, 1:, 1:]) == pytest.approx(4 * math.pi, rel=1e-2)


def test_preview_levels(daemon):
    header, _ = preview(daemon, {**FAST, "level": 12})
    assert (header["level"], header["elements"]) == (5, 6 * 4 ** 5)
    header, arrays = preview(daemon, {"shape": "sphere", "patches": 6})
    assert (header["level"], header["elements"]) == (0, 6)
    np.testing.assert_allclose(np.linalg.norm(arrays["position"], axis=1), 1, rtol=1e-6)


def test_preview_of_an_open_upload_leaves_nothing_behind(daemon):
    header, arrays = preview(daemon, {"mesh": daemon.upload(PLATE)["id"]})
    assert header["elements"] == 1
    np.testing.assert_allclose(arrays["position"].max(axis=0), [2, 3, 0], atol=1e-6)
    assert daemon.get("/jobs").json["jobs"] == []
    assert not list((daemon.data / "work").glob("upload*"))


@pytest.mark.parametrize("body, status, pointer", [
    (b"", 400, ""),
    ([], 422, "/geometry"),
    ({"geometry": FAST, "scheme": {}}, 422, "/scheme"),
    ({"geometry": {"file": "pear.dat"}}, 422, "/geometry/file"),
    ({"geometry": {"mesh": "0" * 64}}, 422, "/geometry/mesh"),
    ({"geometry": {"shape": "torus", "major_radius": 1, "minor_radius": 2}}, 422,
     "/geometry/minor_radius"),
])
def test_preview_refusals(daemon, body, status, pointer):
    reply = daemon.post("/preview", body)
    assert (reply.status, reply.json.get("pointer", "")) == (status, pointer)


def test_preview_command(tmp_path):
    (tmp_path / "request.json").write_text(json.dumps({"geometry": FAST}))
    assert hybem("preview", "request.json", cwd=tmp_path).returncode == 2
    assert hybem("preview", "request.json", "--out", "body.bin", cwd=tmp_path).returncode == 0
    assert decode((tmp_path / "body.bin").read_bytes())[0]["elements"] == 24
