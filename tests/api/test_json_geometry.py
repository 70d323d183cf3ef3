"""Geometry in JSON, ours and geomdl's: areas and volumes from theory, and refusals by place."""

import json
import math
import re
import subprocess
import sys

import pytest

from cli import EXAMPLES, ROOT, answer, hybem

CORNERS = {3: [(0, 0), (1, 0), (0, 1)], 4: [(0, 0), (1, 0), (1, 1), (0, 1)]}
RECTANGLE, TETRAHEDRON, HERMITE = [
    json.loads(block) for block in
    re.findall(r"```json\n(.*?)```", (ROOT / "docs" / "json-geometry.md").read_text(), re.S)]
# A quarter of a cylinder's wall, of radius 1 and height 3. The curved direction is v.
GEOMDL = {"shape": {"type": "surface", "count": 1, "data": [{
    "degree_u": 1, "degree_v": 2, "size_u": 2, "size_v": 3,
    "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 0, 1, 1, 1],
    "control_points": {"points": [[x, y, z] for z in (0, 3) for x, y in CORNERS[4][1:]],
                       "weights": [1, 0.5 ** 0.5, 1] * 2}}]}}


@pytest.fixture(name="check")
def check_fixture(tmp_path):
    def check(content):
        path = tmp_path / "body"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return hybem("check", path)
    return check


def assert_measures(done, area, volume=None):
    report = answer(done)
    assert report["area"] == pytest.approx(area, rel=1e-10)
    assert report["closed"] == (volume is not None)
    if volume:
        assert report["volume"] == pytest.approx(volume, rel=1e-10)


def test_the_script_writes_a_torus(check):
    ring = subprocess.check_output([sys.executable, EXAMPLES / "make_ring.py"])
    assert_measures(check(ring), 8 * math.pi ** 2, 4 * math.pi ** 2)


def test_the_manuals_examples(check):
    assert_measures(check(RECTANGLE), 6)
    assert_measures(check(TETRAHEDRON), 1.5 + 3 ** 0.5 / 2, 1 / 6)
    assert_measures(check(HERMITE), 6)


def test_geomdl_runs_v_fastest(check):
    done = check(GEOMDL)
    assert_measures(done, 1.5 * math.pi)
    assert answer(done)["format"] == "geomdl"


@pytest.mark.parametrize("corners, order, centre, area", [
    (3, 2, [], 5 / 6), (3, 3, [(1 / 3, 1 / 3)], 5 / 6), (4, 2, [], 2), (4, 2, [(0.5, 0.5)], 2)])
def test_curved_elements(check, corners, order, centre, area):
    """(u, v) -> (u, v + 2 u v) has the Jacobian 1 + 2 u."""
    ends = CORNERS[corners]
    sides = [[a + (b - a) * k / order for a, b in zip(start, end)]
             for start, end in zip(ends, ends[1:] + ends[:1]) for k in range(1, order)]
    nodes = [[u, v + 2 * u * v, 0] for u, v in ends + sides + centre]
    assert_measures(check({"nodes": nodes, "elements": [list(range(len(nodes)))]}), area)


def test_hermite_derivatives(check):
    """The Jacobian of these cubics is (1 + v^3 / 2)(1 + u^2 / 2) - 3 u^2 v^3 / 2."""
    ends = CORNERS[4]
    assert_measures(check({
        "nodes": [[u + u * v ** 3 / 2, v + v * u * u / 2, 0] for u, v in ends],
        "du": [[1 + v ** 3 / 2, u * v, 0] for u, v in ends],
        "dv": [[1.5 * u * v * v, 1 + u * u / 2, 0] for u, v in ends],
        "duv": [[1.5 * v * v, u, 0] for u, v in ends],
        "elements": [[0, 1, 2, 3]]}), 9 / 8 * 7 / 6 - 1 / 8)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_encodings_and_letter_case(check, encoding):
    text = json.dumps(RECTANGLE, indent="\t").upper().replace("LID", "côté").replace("\n", "\r\n")
    assert_measures(check(text.encode(encoding)), 6)


@pytest.mark.parametrize("document, old, new, words", [
    (RECTANGLE, '"name"', '"wieghts"', '/patches/0: the member "wieghts" is unknown'),
    (RECTANGLE, '"name": "lid"', '"weights": [[1, 1], [0, 1]]', "/patches/0: weight 3 is 0"),
    (RECTANGLE, '"name": "lid"', '"knots": [[0, 1, 0, 1], [0, 0, 1, 1]]', "must not decrease"),
    (RECTANGLE, '"name": "lid"', '"knots": [[0, 0, 1, 1], [0, 1]]', "/patches/0/knots/1: "),
    (RECTANGLE, "[1, 1]", "[2, 1]", "degree 2 needs at least 3"),
    (RECTANGLE, ", [2, 3, 0]", "", "/patches/0/points/1: "),
    (RECTANGLE, "[2, 3, 0]", "[2, NaN, 0]", "line 1"),
    (RECTANGLE, "]}]}", "", "ends too early"),
    (TETRAHEDRON, "[0, 2, 1]", "[0, 2, 4]", "/groups/0/elements/0/2: "),
    (TETRAHEDRON, "[0, 1, 3]", "[0, 1, 3, 2, 1]", "/elements/0: the element has 5 nodes"),
    (TETRAHEDRON, "[0, 0, 1]", '[0, 0, "1"]', "/nodes/3/2: "),
    (HERMITE, '"dv"', '"duv"', "/dv: "),
    (GEOMDL, '"size_u": 2', '"size_u": 999999999', "/control_points/points: "),
    (GEOMDL, '"count": 1', '"count": 2', "/shape/count: "),
    (GEOMDL, '"surface"', '"curve"', "curve"),
    (GEOMDL, '"size_u"', '"trims": {"count": 1, "data": [{}]}, "size_u"', "trimmed"),
])
def test_refusals(check, document, old, new, words):
    done = check(json.dumps(document).replace(old, new).encode())
    assert done.returncode == 2
    assert words in json.loads(done.stdout or done.stderr)["detail"]
