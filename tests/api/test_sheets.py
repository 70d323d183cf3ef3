"""Surfaces that enclose nothing, against closed forms and against solids."""

import math
import random

import numpy as np
import pytest

from cli import refusal, run

DISC = {"shape": "disc"}
SQUARES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]


def converged(request):
    result = run(request)
    assert result["estimate"]["converged"]
    return result


def assert_matrix(found, exact, error):
    scale = np.sqrt(np.outer(np.diag(exact), np.diag(exact)))
    assert np.max(np.abs(np.subtract(found, exact)) / scale) <= error


def boxes(path, heights, faces):
    """Unit squares at these heights, as the ends of boxes that have some of their faces."""
    lines = [f"v {x - 0.5} {y - 0.5} {z}" for z in heights for y in (0, 1) for x in (0, 1)]
    for k, chosen in enumerate(faces):
        lines += ["f " + " ".join(str(4 * k + n + 1) for n in SQUARES[f]) for f in chosen]
    path.write_text("\n".join(lines) + "\n")
    return {"file": str(path)}


def revolved(path, arc, width=1):
    """Three control points of radius, height and weight, turned about z and scaled along y."""
    circle = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    net = [(r * x, r * y * width, z, w * (math.sqrt(0.5) if k % 2 else 1))
           for r, z, w in arc for k, (x, y) in enumerate(circle)]
    rows = [[point[c] * (point[3] if c < 3 else 1) for point in net] for c in range(4)]
    head = "2 3 1\nPATCH 1\n2 2\n9 3\n0 0 0 1 1 2 2 3 3 4 4 4\n0 0 0 1 1 1\n"
    path.write_text(head + "".join(" ".join(map(repr, row)) + "\n" for row in rows))
    return {"file": str(path), "origin": [0, 0, 0]}


def test_the_resistance_of_a_disc():
    result = converged({"kind": "resistance", "geometry": {**DISC, "radius": 2}, "tolerance": 1e-5})
    exact = np.diag([2 * 32 / 3, 2 * 32 / 3, 2 * 16, *[8 * 32 / 3] * 3])
    assert_matrix(result["resistance"], exact, result["estimate"]["error"])
    assert result["warnings"] == []
    assert "intrinsic_viscosity" not in result and "volume" not in result["mesh"]


def test_the_capacitance_of_a_disc():
    result = converged({"kind": "capacitance", "geometry": DISC, "tolerance": 1e-6})
    error = result["estimate"]["error"]
    assert result["capacitance"][0][0] == pytest.approx(2 / math.pi, rel=error)
    assert np.array(result["polarizability"]) == pytest.approx(np.diag([16 / 3, 16 / 3, 0]),
                                                               abs=16 / 3 * error)


def test_the_flow_on_the_axis_of_a_disc():
    """Broadside: v = (2 / pi) (arccot z + z / (1 + z^2)) and p = (4 / pi) / (1 + z^2) for z > 0."""
    heights = [0.5, 1e-8, -1e-8, -2]
    result = converged({"geometry": DISC, "boundary": {"velocity": [0, 0, 1]}, "tolerance": 1e-3,
                        "probes": [[0, 0, z] for z in heights] + [[0.3, 0.2, 0]]})
    for z, probe in zip(heights, result["probes"]):
        speed = 2 / math.pi * (math.atan2(1, abs(z)) + abs(z) / (1 + z * z))
        assert probe["velocity"][2] == pytest.approx(speed, abs=probe["errors"]["velocity"])
        assert probe["pressure"] == pytest.approx(math.copysign(4 / math.pi / (1 + z * z), z),
                                                  abs=probe["errors"]["pressure"])
    assert result["probes"][-1]["pressure"] is None
    assert "probe 4 " in result["warnings"][0]


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_covers_elliptic_discs(tmp_path, seed):
    """The limit of Oberbeck's and Jeffery's ellipsoids, with s = b tan^2 t in their integrals."""
    generator = random.Random(seed)
    b, tolerance = 10 ** generator.uniform(-1.5, 0), 10 ** generator.uniform(-6, -1.5)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    t = math.pi / 4 * (nodes + 1)
    squares = np.array([1, b * b, 0])
    sums = squares[:2, None] + b * np.tan(t) ** 2
    element = math.pi / 2 * math.sqrt(b) * weights / np.cos(t) ** 2 / np.sqrt(sums.prod(axis=0))
    m = np.append(squares[:2] * (element / sums).sum(axis=1), 0)
    exact = 16 * math.pi * np.append(1 / (m.sum() + m),
                                     (squares.sum() - squares) / (m.sum() - m) / 3)
    geometry = revolved(tmp_path / "disc.dat", [(0, 0, 1), (0.5, 0, 1), (1, 0, 1)], b)
    result = converged({"kind": "resistance", "geometry": geometry, "tolerance": tolerance})
    assert_matrix(result["resistance"], np.diag(exact), result["estimate"]["error"])


@pytest.mark.parametrize("degrees", [60, 150])
def test_a_spherical_cap(tmp_path, degrees):
    """Collins 1963: the drag along its axis is 6 a + 8 sin a + sin 2a for the half-angle a."""
    a = math.radians(degrees)
    arc = [(0, 1, 1), (math.tan(a / 2), 1, math.cos(a / 2)), (math.sin(a), math.cos(a), 1)]
    result = converged({"geometry": revolved(tmp_path / "cap.dat", arc),
                        "boundary": {"velocity": [0, 0, 1]}, "tolerance": 1e-5})
    [body] = result["bodies"]
    assert -body["force"][2] == pytest.approx(6 * a + 8 * math.sin(a) + math.sin(2 * a),
                                              abs=body["errors"]["force"])
    [warning] = result["warnings"]
    assert f"1 opening, which is {2 * math.sin(a):.3g} wide" in warning


def test_an_open_box_lies_between_its_bottom_and_the_closed_box(tmp_path):
    """A body that contains another has the greater resistance (Hill and Power 1956)."""
    results = [converged({"kind": "resistance", "tolerance": 1e-3,
                          "geometry": boxes(tmp_path / "box.obj", [-0.5, 0.5], [faces])})
               for faces in ([0], [0, 2, 3, 4, 5], range(6))]
    for inner, outer in zip(results, results[1:]):
        difference = np.subtract(outer["resistance"], inner["resistance"])
        assert np.linalg.eigvalsh(difference + difference.T).min() > -0.04
        assert np.trace(difference) > 0.1
    assert "1 opening, which is 1 wide about (0, 0, 0.5)" in " ".join(results[1]["warnings"])


def test_a_free_disc_by_a_wall_and_a_sphere_is_the_limit_of_thin_cylinders():
    def motion(geometry):
        result = converged({
            "bodies": [{"geometry": {**geometry, "rotation": {"axis": [1, 0, 0], "degrees": 160}},
                        "boundary": {"force": [1, 0, -1]}},
                       {"geometry": {"shape": "sphere", "center": [2.6, 0, 0.5]},
                        "boundary": {"force": [0, 0, 0]}}],
            "wall": {"point": [0, 0, -1], "normal": [0, 0, 1]}, "tolerance": 1e-2})
        return result["bodies"][0]["velocity"] + result["bodies"][0]["angular_velocity"]

    thin = motion({"shape": "cylinder", "length": 0.004})
    assert np.linalg.norm(np.subtract(motion(DISC), thin)) < 0.025 * np.linalg.norm(thin)


@pytest.mark.parametrize("request_, words", [
    ({"geometry": {**DISC, "level": 1}}, "without a tolerance"),
    ({"geometry": DISC, "scheme": {"name": "DG"}}, "paper's schemes"),
    ({"geometry": DISC, "boundary": {"slip": ["y", 0, 0]}}, "varies over the body"),
    ({"bodies": [{"geometry": DISC, "container": True}]}, "container needs a closed surface"),
    ({"bodies": [{"geometry": DISC}, {"geometry": {"shape": "sphere", "center": [1.5, 0, 0]}}]},
     "overlap"),
    ({"bodies": [{"geometry": DISC}, {"geometry": {"shape": "sphere", "radius": 2}}]}, "overlap"),
    ({"bodies": [{"geometry": DISC},
                 {"geometry": {**DISC, "center": [0.1, 0.3, 0.2],
                               "rotation": {"axis": [1, 2, 0], "degrees": 70}}}]}, "overlap")])
def test_what_needs_a_side_or_a_gap_is_refused(request_, words):
    assert words in refusal({"kind": "solve" if "boundary" in request_ else "resistance",
                             **request_})
