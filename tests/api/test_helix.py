"""The built-in helix, against closed forms and slender-body theory."""

import math

import numpy as np
import pytest

from cli import refusal, run

HELIX = {"shape": "helix", "radius": 1, "pitch": 4, "turns": 1.3, "wire_radius": 0.25}


def centre_line(helix, count):
    """At the middles of equal parts: the points, the unit tangents, and the whole length."""
    radius, rise, end = helix["radius"], helix["pitch"] / (2 * math.pi), math.pi * helix["turns"]
    t, speed = end * ((2 * np.arange(count) + 1) / count - 1), math.hypot(radius, rise)
    return (np.stack([radius * np.cos(t), radius * np.sin(t), rise * t], 1),
            np.stack([-radius * np.sin(t), radius * np.cos(t), rise + 0 * t], 1) / speed,
            2 * end * speed)


@pytest.mark.parametrize("changes", [{}, {"turns": 0.01}, {"pitch": 50, "wire_radius": 2}])
def test_area_volume_and_bounds(changes):
    """Pappus' theorems hold for any tube; the two ends make a ball."""
    helix = {**HELIX, **changes, "rotation": {"axis": [0, 1, 0], "degrees": 40}}
    mesh = run({"kind": "capacitance", "geometry": helix, "tolerance": 0.1})["mesh"]
    (points, _, length), wire = centre_line(helix, 400000), helix["wire_radius"]
    assert mesh["area"] == pytest.approx(2 * math.pi * wire * (length + 2 * wire), rel=1e-8)
    assert mesh["volume"] == pytest.approx(math.pi * wire**2 * (length + 4 * wire / 3), rel=1e-8)
    cos, sin = math.cos(math.radians(40)), math.sin(math.radians(40))
    turned = points @ np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
    assert np.allclose(mesh["bounds"], [turned.min(0) - wire, turned.max(0) + wire], atol=1e-4)


def test_the_centroid_is_that_of_the_points_near_the_centre_line():
    helix = {**HELIX, "turns": 0.6, "pitch": 2, "wire_radius": 0.7}
    grid = np.mgrid[-1.1:1.8:0.06, -1.8:1.8:0.06, -1.4:1.4:0.06].reshape(3, -1).T
    inside = np.zeros(len(grid), bool)
    for point in centre_line(helix, 200)[0]:
        inside |= ((grid - point)**2).sum(1) < 0.7**2
    job = {"kind": "capacitance", "geometry": helix, "tolerance": 0.1}
    assert np.allclose(run(job)["mesh"]["centroid"], grid[inside].mean(0), atol=4e-3)
    job["geometry"]["origin"] = "centroid"
    assert np.allclose(run(job)["mesh"]["centroid"], 0, atol=1e-12)


def slender_resistance(helix, count=60):
    """Lighthill's theory: Stokeslets along the centre line beyond a sqrt(e) / 2 on either side, and
    a local drag across it. Within its own part of length h the line counts as straight."""
    points, tangents, length = centre_line(helix, count)
    part = length / count
    r = points[:, None] - points
    distance = (np.linalg.norm(r, axis=2) + np.eye(count))[..., None, None]
    blocks = part * (np.eye(3) / distance + r[..., None] * r[..., None, :] / distance**3)
    along = tangents[:, :, None] * tangents[:, None]
    logarithm = math.log(part / (helix["wire_radius"] * math.sqrt(math.e)))
    blocks[range(count), range(count)] = 2 * (logarithm * (np.eye(3) + along) + np.eye(3) - along)
    motions = np.hstack([np.tile(np.eye(3), (count, 1)),
                         np.stack([np.cross(axis, points).ravel() for axis in np.eye(3)], 1)])
    matrix = blocks.transpose(0, 2, 1, 3).reshape(3 * count, -1) / (8 * math.pi)
    return part * motions.T @ np.linalg.solve(matrix, motions)


def test_a_thin_helix_follows_slender_body_theory_and_is_right_handed():
    """A right-handed screw that is pushed along its axis turns with it."""
    helix = {**HELIX, "turns": 1, "wire_radius": 0.03}
    result = run({"kind": "resistance", "geometry": helix, "tolerance": 1e-3})
    found, theory = np.array(result["resistance"]), slender_resistance(helix)
    assert result["estimate"]["converged"] and result["mobility"][5][2] > 0 > found[2, 5]
    assert np.diag(found) == pytest.approx(np.diag(theory), rel=0.03)
    assert found[2, 5] == pytest.approx(theory[2, 5], rel=0.05)


def test_a_point_source_inside_is_met_to_six_digits():
    result = run({"physics": {"name": "laplace"}, "geometry": {**HELIX, "turns": 0.4},
                  "boundary": {"point_source": {"position": [1, 0, 0]}}, "tolerance": 1e-6})
    assert result["estimate"]["converged"]
    assert abs(result["bodies"][0]["flux"]) == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("changes, words", [
    ({"pitch": 0.5}, "coils touch or cross"),
    ({"pitch": 0.01, "turns": 0.95}, "coils touch or cross"),
    ({"turns": 0.3, "wire_radius": 1.5}, "inside its bend"),
    ({"turns": 0}, "turns must be"), ({"wire_radius": 1e-5}, "differ too much")])
def test_refusals(changes, words):
    assert words in refusal({"kind": "resistance", "geometry": {**HELIX, **changes}})
