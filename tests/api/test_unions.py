"""Meshes with a defect, solved as the surface that the medium reaches."""

import itertools
import json

import numpy as np
import pytest

from cli import hybem, refusal, run
from daemon import PATIENCE
from samples import FILES
from test_sheets import SQUARES, assert_matrix, converged

SLIP = {"slip": ["-y", "x", 0]}


def box(low, high, n=1, group=None):
    """The lines of an OBJ file for n by n squares a side; the last five are one square."""
    corners = np.array([c[::-1] for c in itertools.product(*zip(low[::-1], high[::-1]))], float)
    lines = [f"g {group}"] if group else []
    for square, i, j in itertools.product(SQUARES, range(n), range(n)):
        a, b, _, d = corners[list(square)]
        lines += ["v {} {} {}".format(*a + (b - a) * (i + s) / n + (d - a) * (j + t) / n)
                  for s, t in ((0, 0), (1, 0), (1, 1), (0, 1))] + ["f -4 -3 -2 -1"]
    return lines


def sample(name, **members):
    return {"file": str(FILES / f"{name}.obj"), **members}


def capacitance(geometry_, tolerance=3e-2):
    return converged({"kind": "capacitance", "geometry": geometry_, "tolerance": tolerance})


@pytest.mark.parametrize("name", ["shared-face", "inner-deck"])
def test_inner_faces_change_nothing(name):
    found, solid = (converged({"kind": "resistance", "geometry": geometry_, "tolerance": 1e-3})
                    for geometry_ in (sample(name, origin="centroid"),
                                      {"shape": "box", "size": [1, 1, 2]}))
    error = found["estimate"]["error"] + solid["estimate"]["error"]
    assert_matrix(found["resistance"], solid["resistance"], error)
    assert found["intrinsic_viscosity"] == pytest.approx(solid["intrinsic_viscosity"], rel=error)
    assert "does not reach" in found["mesh"]["repairs"][-1] and len(found["warnings"]) == 1


@pytest.mark.parametrize("name, outside", [("overlap", 0.75), ("part-of-a-face", 1)])
def test_parts_give_their_union(name, outside):
    """A post of side 0.5 sticks out of the top of the unit cube."""
    mesh = capacitance(sample(name, scale=2))["mesh"]
    volume = 1 + outside / 4
    assert (mesh["volume"], mesh["area"]) == pytest.approx((8 * volume, 4 * (6 + 2 * outside)))
    assert mesh["centroid"] == pytest.approx([0, 0, outside / 4 * (1 + outside) / volume])
    moved = capacitance(sample(name, origin="centroid"))["mesh"]
    assert moved["centroid"] == pytest.approx([0, 0, 0], abs=1e-12)


def test_a_stray_face_inside_is_no_hole():
    report = json.loads(hybem("check", FILES / "stray-triangle-inside.obj").stdout)
    assert "is open" in report["defect"] and "close the hole" not in report["defect"]
    result = capacitance(sample("stray-triangle-inside"))
    assert "dropped 1 face " in result["mesh"]["repairs"][-1] and "volume" in result["mesh"]
    assert len(result["warnings"]) == 1


def test_an_opening_is_given_as_it_is_placed():
    result = capacitance(sample("one-face-missing", scale=2, center=[5, 0, 0],
                                rotation={"axis": [0, 1, 0], "degrees": 180}))
    assert "1 opening, which is 2 wide about (5, 0, -1)" in result["warnings"][1]
    assert "volume" not in result["mesh"]


def test_a_fin_is_no_opening(geometry):
    fin = ["v 1 0.2 0.5", "v 2 0.2 0.5", "v 2 0.8 0.5", "v 1 0.8 0.5", "f -4 -3 -2 -1"]
    result = capacitance(geometry(box([0, 0, 0], [1, 1, 1]) + fin))
    assert (result["mesh"]["volume"], result["mesh"]["area"]) == pytest.approx((1, 6.6))
    assert "closed parts alone" in result["warnings"][1] and "opening" not in result["warnings"][1]


def test_regions_keep_their_groups_on_a_union(geometry):
    """Where the two coincide, a face is in both groups."""
    lines = box([0, 0, 0], [1, 1, 1], group="left") + box([0.75, 0, 0], [2, 1, 1], group="right")
    for group, area in (("left", 5), ("right", 6)):
        result = run({"physics": {"name": "laplace"}, "geometry": geometry(lines), "tolerance": 0.1,
                      "boundary": {"value": 1, "regions": [{"group": group, "value": 1}]}})
        assert result["bodies"][0]["regions"][0]["area"] == pytest.approx(area)


def test_a_small_hole_is_closed_for_a_slip(geometry):
    """This slip is a rigid turn, so the free body turns the other way."""
    result = converged({"geometry": geometry(box([-1, -1, -1], [1, 1, 1], 3)[:-5]),
                        "boundary": {**SLIP, "force": [0, 0, 0]}, "tolerance": 3e-2})
    assert result["bodies"][0]["angular_velocity"] == pytest.approx([0, 0, -1], abs=3e-2)
    assert result["mesh"]["volume"] == pytest.approx(8)
    assert "closed 1 hole" in result["mesh"]["repairs"][-1]
    assert "0.667 wide about (1, 0.6667, 0.6667)" in result["warnings"][1]
    assert "those of the closed body" in result["warnings"][1]


def test_what_cannot_have_sides_is_refused_with_the_reason(geometry):
    def why(geometry_, **members):
        return refusal({"bodies": [{"geometry": geometry_, **members}]})

    cube = box([0, 0, 0], [1, 1, 1])
    assert "opening 1 wide about (0, 0, 0.5)" in why(sample("one-face-missing"), boundary=SLIP)
    assert "both sides" in why(geometry(cube + ["v 2 0 0", "v 3 0 0", "v 2 1 0", "f -3 -2 -1"]),
                               boundary=SLIP)
    assert "touch along a line" in why(geometry(cube + box([1, 1, 0], [2, 2, 1])), boundary=SLIP)
    assert "inner faces" in why(sample("inner-deck"), container=True)
    assert "without a tolerance" in why(sample("overlap", level=0), boundary=SLIP)


def test_the_daemon_leaves_the_verdict_to_the_worker(daemon):
    def finish(name):
        mesh = daemon.upload((FILES / f"{name}.obj").read_bytes())
        assert mesh["defect"]
        job = daemon.submit({"geometry": {"mesh": mesh["id"]}, "boundary": SLIP, "tolerance": 0.1})
        return daemon.job(job, PATIENCE)

    assert finish("overlap")["result"]["mesh"]["volume"] == pytest.approx(1.1875)
    assert "too large to be closed" in finish("one-face-missing")["error"]["detail"]


def test_a_tetrahedron_needs_few_unknowns(geometry):
    """At most three times a cube's. The regular one of edge 1 has the radius 0.3697."""
    lines = ["v 0 0 0", "v 1 1 0", "v 1 0 1", "v 0 1 1", "f 1 2 3", "f 1 4 2", "f 1 3 4", "f 2 4 3"]
    found, cube = (converged({"kind": "resistance", "geometry": geometry_, "tolerance": 1e-3})
                   for geometry_ in (geometry(lines, origin="centroid"), {"shape": "box"}))
    assert found["mesh"]["unknowns"] <= 3 * cube["mesh"]["unknowns"]
    assert found["hydrodynamic_radius"] == pytest.approx(0.3697 * 2 ** 0.5, rel=1e-3)
