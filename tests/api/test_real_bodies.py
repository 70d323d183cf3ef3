"""Bodies of many or crossing faces, which are solved on agglomerates."""

import json
import math

import meshio
import numpy as np
import pytest

import rough_bodies
from cli import ROOT, run, submit
from test_sheets import assert_matrix, converged
from test_unions import box

BODIES = ROOT.parent / "shared" / "bodies"
CUBE_DRAG = 12.7165  # graded panels, extrapolated
CUBE_CAPACITANCE = 0.66067815  # Helsing and Perfekt 2013
HALF = [0.5] * 3
# A speck that just breaks the surface makes a soup of the unit sphere.
SOUP_SPHERE = {"spheres": [[0, 0, 0, 1], [0.5, 0, 0, 0.50001]]}
WALL = {"point": [0, 0, 0], "normal": [0, 0, 1]}


def agglomerated(request):
    result = converged({"tolerance": 1e-2, **request})
    assert result["solver"]["method"] == "cg"
    return result


def cube(n=10):
    return box(np.negative(HALF), HALF, n)


def junk(rng):
    return [line for _ in range(30)
            for line in ["v {} {} {}".format(*rng.uniform(-0.45, 0.45, 3)) for _ in range(3)]
            + ["f -3 -2 -1"]]


def some_faces(lines, rng, new):
    return [new if line[0] == "f" and rng.random() < 0.3 else line for line in lines]


CHANGES = {
    "subdivided": lambda rng: cube(25),
    "inner junk": lambda rng: cube() + junk(rng),
    "doubled": lambda rng: some_faces(cube(), rng, "f -4 -3 -2 -1\nf -3 -2 -1\nf -4 -3 -1"),
    "flipped": lambda rng: some_faces(cube(), rng, "f -1 -2 -3 -4"),
    "overlapping parts": lambda rng: (box([-0.5] * 3, [0.21, 0.5, 0.5], 7)
                                      + box([-0.13, -0.5, -0.5], HALF, 6)),
    "a tiny face missing": lambda rng: cube(25)[:-1],
    "junk behind a hole": lambda rng: cube(25)[:-1] + junk(rng),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_mesh_of_a_cube_does_not_matter(geometry, change):
    result = agglomerated({"kind": "resistance",
                           "geometry": geometry(CHANGES[change](np.random.default_rng(1)))})
    assert_matrix(np.array(result["resistance"])[:3, :3], CUBE_DRAG * np.eye(3),
                  result["estimate"]["error"])


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_a_capacitance_in_any_unit_and_place(geometry, scale):
    result = agglomerated({"kind": "capacitance", "tolerance": 1e-3,
                           "geometry": geometry(cube(), scale=scale, center=[1e6 * scale, 0, 0])})
    assert result["capacitance"][0][0] / scale == pytest.approx(CUBE_CAPACITANCE,
                                                                result["estimate"]["error"])


def test_the_tolerance_chooses_the_mesh(geometry):
    result = agglomerated({"kind": "resistance", "tolerance": 0.03, "geometry": geometry(cube(50))})
    assert result["mesh"]["solved_faces"] < 6 * 50 ** 2 / 5
    assert (result["mesh"]["area"], result["mesh"]["volume"]) == pytest.approx((6, 1))


@pytest.mark.parametrize("seed", [100, 110, 111, 112, 113, 114])
def test_the_estimate_covers_rough_bodies(tmp_path, seed):
    _, few, many = rough_bodies.requests(seed, tmp_path)
    reference = converged({**few, "tolerance": 2e-3})
    assert reference["solver"]["method"] != "cg"
    assert rough_bodies.error_ratio(agglomerated(many), reference) <= 1


def test_a_long_thin_spike_is_kept(geometry):
    """A body that holds another resists more (Hill and Power 1956). This one holds a spheroid."""
    length, radius = 3, 5e-4
    spike = box([-radius, -radius, 0.4], [radius, radius, 0.4 + 2 * length])
    result = agglomerated({"kind": "resistance", "geometry": geometry(cube() + spike)})
    across = 8 * math.pi * length / (math.log(2 * length / radius) + 0.5)
    assert result["resistance"][3][3] > across * (0.4 + length) ** 2 > 20 * CUBE_DRAG / 4


def test_a_fine_sieve_is_kept(geometry):
    """Strips of width w and pitch p lag behind the mean flow by p |ln sin(pi w / 2p)| / 4 pi times
    their load per area (Hasimoto 1958). In a disc, that adds to the whole disc's mobility, which
    lies between that for its best load and that for an even one."""
    count, share = 40, 0.02
    pitch, lines = 2 / count, []
    for k in range(count):
        x = -1 + (k + 0.5) * pitch
        y, half = math.sqrt(1 - x * x), share * pitch / 2
        lines += [f"v {x + s * half} {t * y} 0" for s, t in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        lines.append("f -4 -3 -2 -1")
    result = agglomerated({"kind": "resistance", "tolerance": 0.02, "geometry": geometry(lines)})
    layer = pitch * abs(math.log(math.sin(math.pi * share / 2))) / (4 * math.pi) / math.pi
    even, best = 2 / (3 * math.pi ** 2), 1 / 16
    error = result["estimate"]["error"]
    assert (1 - error) / (even + layer) < result["resistance"][2][2] < (1 + error) / (best + layer)


def test_a_soup_near_a_wall():
    """Brenner's series, 1961."""
    alpha = math.acosh(1.1)
    factor = 4 / 3 * math.sinh(alpha) * sum(
        n * (n + 1) / ((2 * n - 1) * (2 * n + 3))
        * ((2 * math.sinh((2 * n + 1) * alpha) + (2 * n + 1) * math.sinh(2 * alpha))
           / (4 * math.sinh((n + 0.5) * alpha) ** 2 - ((2 * n + 1) * math.sinh(alpha)) ** 2) - 1)
        for n in range(1, 80))
    result = agglomerated({"kind": "resistance", "wall": WALL,
                           "geometry": {**SOUP_SPHERE, "center": [0, 0, 1.1]}})
    assert result["resistance"][2][2] == pytest.approx(6 * math.pi * factor,
                                                       result["estimate"]["error"])


def test_a_soup_in_a_container():
    result = agglomerated({"kind": "solve", "tolerance": 0.03, "probes": [[0, 1.5, 0]], "bodies": [
        {"geometry": SOUP_SPHERE, "boundary": {"velocity": [1, 0, 0]}},
        {"geometry": {"shape": "sphere", "radius": 2}, "container": True}]})
    body, probe = result["bodies"][0], result["probes"][0]
    assert abs(body["force"][0] + 6 * math.pi * 124 / 17) <= body["errors"]["force"]
    assert abs(probe["pressure"]) <= probe["errors"]["pressure"]


def test_soups_among_other_bodies_move_as_spheres_do():
    def request(first):
        return {"kind": "solve", "wall": WALL, "probes": [[1.5, 0, 1]], "bodies": [
            {"geometry": {**({"shape": "sphere"} if k else first), "center": [3 * k, k * k, 3]},
             "boundary": {"force": [0, k, -1]}} for k in range(3)]}
    reference = converged({**request({"shape": "sphere"}), "tolerance": 1e-4})
    assert rough_bodies.error_ratio(agglomerated(request(SOUP_SPHERE)), reference) <= 1


def test_a_free_soup_in_a_strain_has_einsteins_stresslet():
    body = agglomerated({"kind": "solve", "geometry": SOUP_SPHERE, "boundary": {"force": [0, 0, 0]},
                         "ambient": {"gradient": [[0, 1, 0], [0, 0, 0], [0, 0, 0]]}})["bodies"][0]
    assert abs(body["stresslet"][0][1] - 10 * math.pi / 3) <= body["errors"]["stresslet"]
    assert abs(body["angular_velocity"][2] + 0.5) <= body["errors"]["angular_velocity"]


def test_pictures_and_probes(tmp_path):
    """On a sphere the traction is -3/2 U."""
    result = run({"kind": "solve", "tolerance": 2e-3, "geometry": SOUP_SPHERE,
                  "boundary": {"velocity": [0, 0, 1]}, "probes": [[0, 0.3, 0]],
                  "grid": {"min": [0, 0, -3], "max": [0, 0, 3], "count": [1, 1, 5]}},
                 "--out", tmp_path)
    assert result["probes"][0]["location"] == "body"
    surface, field = (meshio.read(tmp_path / name) for name in ("surface.vtu", "field.vtu"))
    assert np.linalg.norm(surface.points, axis=1) == pytest.approx(1, 0.01)
    misses = np.linalg.norm(surface.point_data["traction"] - [0, 0, -1.5], axis=1)
    assert np.median(misses) < 0.1
    speeds = field.point_data["velocity"][:, 2]
    assert np.isnan(speeds[2])
    assert speeds[3:] == pytest.approx([1.5 / z - 0.5 / z ** 3 for z in (1.5, 3)], abs=0.01)


def test_a_probe_on_a_sound_mesh_keeps_its_pressure(geometry):
    result = run({"kind": "solve", "tolerance": 0.3, "geometry": geometry(cube()),
                  "boundary": {"velocity": [0, 0, 1]}, "probes": [[0.03, 0.04, 0.5]]})
    assert result["probes"][0]["location"] == "surface" and result["probes"][0]["pressure"] > 0


@pytest.mark.parametrize("height", [1e-2, 1e-4])
def test_the_gradient_at_a_close_probe_is_covered(geometry, height):
    """Over the middle of a face, the gradient has no part along it."""
    probe = converged({"kind": "solve", "physics": {"name": "laplace"}, "tolerance": 0.03,
                       "geometry": geometry(cube()), "boundary": {"value": 1},
                       "probes": [[0, 0, 0.5 + height]]})["probes"][0]
    assert math.hypot(*probe["gradient"][:2]) <= probe["errors"]["gradient"] < 0.2


def test_a_needle_of_few_faces_is_left_to_panels(geometry):
    result = converged({"kind": "resistance", "tolerance": 1e-2,
                        "geometry": geometry(box([0, 0, 0], [1e-3, 1e-3, 1], 2))})
    assert result["solver"]["method"] != "cg"


def test_sheets_may_cross(geometry):
    """Two crossed squares hold one, and lie within the cube."""
    squares = [[f"v {a} {b} 0" for a, b in ((-.5, -.5), (.5, -.5), (.5, .5), (-.5, .5))],
               [f"v {a} 0.01 {b}" for a, b in ((-.5, -.5), (.5, -.5), (.5, .5), (-.5, .5))]]
    drags = [converged({"kind": "resistance", "tolerance": 1e-2, "geometry": geometry(
        [line for square in squares[:count] for line in square + ["f -4 -3 -2 -1"]])})
        ["resistance"][1][1] for count in (1, 2)]
    assert 1.3 * drags[0] < drags[1] < CUBE_DRAG


@pytest.mark.parametrize("others, words", [
    ({"bodies": [{"geometry": SOUP_SPHERE}, {"geometry": {**SOUP_SPHERE, "center": [1.5, 0, 0]}}]},
     "overlap"),
    ({"bodies": [{"geometry": SOUP_SPHERE}, {"geometry": {"shape": "box", "scale": 0.1}}]},
     "one lies inside the other"),
    ({"geometry": {**SOUP_SPHERE, "center": [0, 0, 0.9]}, "wall": WALL}, "the wall")])
def test_bodies_that_meet_are_refused(others, words):
    done = submit({"kind": "resistance", "tolerance": 1e-2, **others})
    assert done.returncode != 0 and words in done.stderr


def test_a_limit_is_named():
    result = run({"kind": "resistance", "tolerance": 1e-4, "geometry": SOUP_SPHERE,
                  "solver": {"max_unknowns": 1500}})
    assert not result["estimate"]["converged"] and result["mesh"]["unknowns"] <= 1500
    assert "max_unknowns" in result["warnings"][0]
    assert result["hydrodynamic_radius"] == pytest.approx(1, result["estimate"]["error"])


def public_files():
    index = BODIES / "index.json"
    rows = json.loads(index.read_text()) if index.exists() else []
    return [row for row in rows if "radius" in row and row["file"][-4:] not in (".pdb", ".bod")]


@pytest.mark.skipif(not BODIES.is_dir(), reason=f"{BODIES} is missing")
@pytest.mark.parametrize("row", public_files(), ids=lambda row: row["file"])
def test_public_files(row):
    result = agglomerated({"kind": "resistance", "geometry": {"file": str(BODIES / row["file"])}})
    assert result["hydrodynamic_radius"] == pytest.approx(
        row["radius"], result["estimate"]["error"] + row["uncertainty"])
