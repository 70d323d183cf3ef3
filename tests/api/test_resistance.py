"""Resistance jobs against Oberbeck's and Jeffery's ellipsoid, and against symmetry."""

import math

import numpy as np
import pytest

from cli import PEAR, refusal, run
from samples import sphere_file
from theory import ELLIPSOID, ELLIPSOID_RESISTANCE, rotation_matrix

CENTER = [5, -40, 300]
ROTATION = {"axis": [1, 2, 2], "degrees": 30}


def resistance(geometry, **more):
    return {"kind": "resistance", "geometry": geometry, **more}


def worst_entry(matrix, exact):
    return np.max(np.abs(matrix - exact) / np.sqrt(np.outer(np.diag(exact), np.diag(exact))))


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
def test_a_turned_and_moved_ellipsoid(daemon, tolerance):
    job = daemon.run(resistance({**ELLIPSOID, "rotation": ROTATION, "center": CENTER},
                                tolerance=tolerance, viscosity=2))
    result = job["result"]
    turn = np.kron(np.eye(2), rotation_matrix(**ROTATION))
    exact = 2 * turn @ np.diag(ELLIPSOID_RESISTANCE) @ turn.T
    error = worst_entry(result["resistance"], exact)
    assert result["estimate"]["converged"] and error <= result["estimate"]["error"] <= tolerance
    assert result["errors"]["resistance"] == pytest.approx(error, rel=1e-2)
    assert worst_entry(result["mobility"], np.linalg.inv(exact)) <= tolerance
    radius = 1 / (2 * math.pi * sum(1 / drag for drag in ELLIPSOID_RESISTANCE[:3]))
    assert result["hydrodynamic_radius"] == pytest.approx(radius, rel=tolerance)
    assert result["center_of_mobility"] == pytest.approx(CENTER, abs=tolerance, rel=0)
    assert sorted(job["files"]) == ["plot.vl.json", "surface.bin", "surface.vtu"]


def test_an_upload_off_its_origin_has_its_centre_of_mobility_in_its_middle(daemon):
    middle = [1, -2, 0.5]
    mesh = daemon.upload(sphere_file(middle))["id"]
    result = daemon.run(resistance({"mesh": mesh}, tolerance=1e-5))["result"]
    assert result["center_of_mobility"] == pytest.approx(middle, abs=1e-4)
    assert result["hydrodynamic_radius"] == pytest.approx(1, rel=1e-4)
    # Spinning about the origin carries the sphere along at Omega x middle.
    carry = np.eye(6)
    carry[:3, 3:] = -np.cross(np.eye(3), middle)
    exact = carry.T @ np.diag([6 * math.pi] * 3 + [8 * math.pi] * 3) @ carry
    assert worst_entry(result["resistance"], exact) <= 1e-5


def test_the_pear_couples_only_what_its_mirror_allows():
    pear = {"file": str(PEAR)}
    matrix = np.array(run(resistance(pear))["resistance"])
    scaled = matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    # The mirror y -> -y reverses U_y, Omega_x and Omega_z.
    parity = np.array([1, -1, 1, -1, 1, -1])
    assert np.abs(scaled[np.outer(parity, parity) < 0]).max() < 1e-3
    assert min(abs(scaled[0, 4]), abs(scaled[2, 4])) > 1e-2
    assert np.abs(scaled - scaled.T).max() < 1e-3
    body = run({"geometry": pear, "boundary": {"velocity": [0, 0, 1]}})["bodies"][0]
    assert body["force"] + body["torque"] == pytest.approx(-matrix[:, 2], abs=2e-3 * matrix[2, 2])


@pytest.mark.parametrize("name, value", [
    ("boundary", {"velocity": [0, 0, 1]}), ("probes", [[0, 0, 2]]),
    ("grid", {"min": [0, 0, 0], "max": [1, 1, 1], "count": [2, 2, 2]}),
])
def test_a_flows_fields_do_not_apply(name, value):
    assert f"{name} applies only to" in refusal(resistance(ELLIPSOID, **{name: value}))
