"""Velocity, pressure and traction, against the exact flows."""

import math

import meshio
import numpy as np
import pytest

from cli import run

VISCOSITY = 3
UP = np.array([0, 0, 1.0])
SOURCE, FORCE = np.array([0.1, -0.2, 0.15]), np.array([1.0, 2, -1])
PROBES = [[0, 0, 2], [1.2, -0.5, -0.8], [0.606, 0, 0.808], [-30, 40, 20]]


def length(x):
    return np.linalg.norm(x, axis=1, keepdims=True)


def rising(x):
    """Velocity and pressure at the rows of x, about the unit sphere."""
    r, z = length(x), x[:, 2:]
    velocity = UP * (3 / r + 1 / r**3) / 4 + 3 * z * x * (1 / r**3 - 1 / r**5) / 4
    return velocity, (1.5 * VISCOSITY * z / r**3).ravel()


def rotating(x):
    return np.cross(UP, x) / length(x)**3, np.zeros(len(x))


def point_force(x):
    d = x - SOURCE
    r, along = length(d), d @ FORCE[:, None]
    return ((FORCE / r + d * along / r**3) / (8 * math.pi * VISCOSITY),
            (along / (4 * math.pi * r**3)).ravel())


BOUNDARIES = {
    rising: {"velocity": list(UP)},
    rotating: {"angular_velocity": list(UP)},
    point_force: {"point_force": {"position": list(SOURCE), "force": list(FORCE)}},
}


def request(flow, level=2, n0=6, patches=6, **more):
    return {"geometry": {"shape": "sphere", "patches": patches, "level": level},
            "scheme": {"name": "DGr", "n0": n0}, "viscosity": VISCOSITY,
            "boundary": BOUNDARIES[flow], **more}


def misfit(flow, points, velocity, pressure):
    """The worst errors, against the greatest speed U and against viscosity U / radius."""
    exact_velocity, exact_pressure = flow(np.array(points, dtype=float))
    speed = length(exact_velocity).max()
    return np.array([length(velocity - exact_velocity).max() / speed,
                     np.abs(np.ravel(pressure) - exact_pressure).max() / (VISCOSITY * speed)])


@pytest.mark.parametrize("flow", BOUNDARIES, ids=lambda flow: flow.__name__)
def test_probes_converge(flow):
    misfits, reported = [], []
    for level in 1, 3:
        result = run(request(flow, level, probes=PROBES))
        probes = result["probes"]
        assert [(each["point"], each["location"]) for each in probes] == \
            [(point, "fluid") for point in PROBES]
        misfits.append(misfit(flow, PROBES, [each["velocity"] for each in probes],
                              [each["pressure"] for each in probes]))
        reported.append([result["errors"]["velocity"], result["errors"]["pressure"]])
    # Quadratic fields converge at least as h^2, and two levels quarter h.
    assert all(misfits[1] < misfits[0] / 16) and all(misfits[1] < [1e-3, 1e-2]), misfits
    assert np.all(np.abs(np.log10(np.divide(reported, misfits))) < 1), (reported, misfits)


def test_body_surface_and_fluid(daemon):
    places = {(0, 0, 0): "fluid", (0, 0.99, 0): "fluid", (2, 0, 0): "body", (0, 1.01, 0): "body",
              (3, 0, 0): "surface", (0, 2, 1): "surface", (0, 2, 1.000001): "fluid",
              (0, 2, 0.999999): "body"}
    result = daemon.run({"geometry": {"shape": "torus", "major_radius": 2, "minor_radius": 1},
                         "boundary": {"velocity": [0, 0, 1]}, "probes": list(places)})["result"]
    assert {tuple(each["point"]): each["location"] for each in result["probes"]} == places
    for probe in result["probes"]:
        if probe["location"] == "body":
            assert (probe["velocity"], probe["pressure"]) == (None, None)
        elif probe["location"] == "surface":
            assert probe["velocity"] == pytest.approx([0, 0, 1])
    assert 0 < result["probes"][0]["velocity"][2] < 1  # the fluid in the hole lags behind


def test_no_probes():
    assert run(request(rising, 1, probes=[]))["probes"] == []
    assert "probes" not in run(request(rising, 1))


@pytest.mark.parametrize("low, high, count, cell, cells", [
    ([-2, -1.5, -2], [2, 1.5, 3], [6, 5, 4], "hexahedron", 60),
    ([-2, 0.1, -2], [2, 0.1, 2], [9, 1, 7], "quad", 48),
    ([0.3, 0.1, -3], [0.3, 0.1, 3], [1, 1, 12], "line", 11),
])
def test_field_file(tmp_path, low, high, count, cell, cells):
    run(request(rising, 3, 3, grid={"min": low, "max": high, "count": count}), "--out", tmp_path)
    field = meshio.read(tmp_path / "field.vtu")
    x, y, z = map(np.linspace, low, high, count)
    assert field.points == pytest.approx(np.array([(a, b, c) for c in z for b in y for a in x]))
    assert [(block.type, len(block.data)) for block in field.cells] == [(cell, cells)]
    velocity, pressure = field.point_data["velocity"], field.point_data["pressure"].ravel()
    inside = length(field.points).ravel() < 1
    assert inside.any() and np.array_equal(field.point_data["location"].ravel(), 2 * inside)
    assert np.isnan(velocity[inside]).all() and np.isnan(pressure[inside]).all()
    assert all(misfit(rising, field.points[~inside], velocity[~inside], pressure[~inside]) < 2e-3)


@pytest.mark.parametrize("flow", [rising, rotating], ids=lambda flow: flow.__name__)
def test_surface_file(tmp_path, flow):
    run(request(flow, 2, 12, patches=1), "--out", tmp_path)
    surface = meshio.read(tmp_path / "surface.vtu")
    normal, data = surface.points, surface.point_data
    traction = VISCOSITY * (-1.5 * UP + 0 * normal if flow is rising else -3 * np.cross(UP, normal))
    across = np.sum(traction * normal, axis=1, keepdims=True)
    velocity, pressure = flow(normal)
    for name, exact in {"normal": normal, "velocity": velocity}.items():
        assert np.abs(data[name] - exact).max() < 1e-6, name
    for name, exact in {"traction": traction, "normal_traction": across, "pressure": pressure,
                        "tangential_traction": traction - across * normal}.items():
        assert np.abs(data[name].reshape(exact.shape) - exact).max() < 1e-2 * VISCOSITY, name
    error = length(data["traction"] - traction).ravel() / length(traction).max()
    # At a pole, the fields are those 2e-8 from it.
    assert data["traction_error"].ravel() == pytest.approx(error, abs=5e-8)


def test_six_patch_traction_floor_at_level_2():
    """The geometry's own error, near 1e-3 in the paper, which no n0 removes."""
    errors = [run(request(rotating, 2, n0))["errors"]["traction_l2"] for n0 in (8, 16)]
    assert 3e-4 < errors[1] < 3e-3 and errors[0] == pytest.approx(errors[1], rel=0.01)


def test_dgr_converges_at_rate_near_1_5_in_the_nodes():
    coarse, fine = (run(request(rotating, level, 3)) for level in (1, 3))
    rate = math.log(coarse["errors"]["traction_l2"] / fine["errors"]["traction_l2"],
                    fine["mesh"]["nodes"] / coarse["mesh"]["nodes"])
    assert rate == pytest.approx(1.5, abs=0.3)
