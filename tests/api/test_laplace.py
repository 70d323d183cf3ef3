"""Laplace's equation through the service, against closed forms and published values."""

import json
import math

import numpy as np
import pytest

from cli import run
from test_pictures import decode
from theory import (CUBE_CAPACITANCE, CUBE_POLARIZABILITY, ELLIPSOID, conducting_ellipsoid,
                    rotation_matrix, two_sphere_capacitance)

BALL = {"shape": "sphere"}
SHELL = {"geometry": {**BALL, "radius": 2}, "container": True}
LAPLACE = {"physics": {"name": "laplace"}}


def converged(daemon, request, warning=None):
    result = daemon.run(request)["result"]
    assert result["estimate"]["converged"]
    assert len(result["warnings"]) == bool(warning), result["warnings"]
    assert not warning or warning in result["warnings"][0]
    assert result["estimate"]["error"] <= request["tolerance"]
    return result


def capacitance(daemon, tolerance, **subject):
    return converged(daemon, {"kind": "capacitance", "tolerance": tolerance, **subject})


def assert_matrix(result, name, exact, slack=1e-13):
    """Entry ij is within the estimate's share of sqrt(A_ii A_jj); `slack` is the reference's."""
    scale = np.sqrt(np.outer(np.diag(exact), np.diag(exact)))
    assert np.max(np.abs(result[name] - np.array(exact)) / scale) <= \
        result["estimate"]["error"] + slack


def assert_within_errors(found, **exact):
    for name, value in exact.items():
        error = np.linalg.norm(np.subtract(found[name], value))
        assert error <= found["errors"][name] + 1e-12, (name, found)


def picture(daemon, job, name):
    return decode(daemon.get(f"/jobs/{job['id']}/files/{name}.bin").body)[1]


@pytest.mark.parametrize("radius, center", [(1, [0, 0, 0]), (1e-6, [1, 2, 3])])
def test_a_sphere_has_its_radius_and_three_times_its_volume(daemon, radius, center):
    result = capacitance(daemon, 1e-8, geometry={**BALL, "radius": radius, "center": center})
    assert_matrix(result, "capacitance", [[radius]])
    assert_matrix(result, "polarizability", 4 * math.pi * radius**3 * np.eye(3))


def test_the_cube(daemon):
    result = capacitance(daemon, 1e-5, geometry={"shape": "box"})
    assert_matrix(result, "capacitance", [[CUBE_CAPACITANCE]], 2e-8)
    assert_matrix(result, "polarizability", CUBE_POLARIZABILITY * np.eye(3), 2e-7)


def test_a_turned_ellipsoid(daemon):
    turn = {"axis": [1, 2, 3], "degrees": 40}
    result = capacitance(daemon, 1e-7, geometry={**ELLIPSOID, "rotation": turn})
    exact, principal = conducting_ellipsoid(ELLIPSOID["semi_axes"])
    axes = rotation_matrix(**turn)
    assert_matrix(result, "capacitance", [[exact]])
    assert_matrix(result, "polarizability", axes @ np.diag(principal) @ axes.T)
    assert result["errors"]["capacitance"] <= 1e-7


@pytest.mark.parametrize("distance", [2.1, 4])
def test_two_spheres(daemon, distance):
    bodies = [{"geometry": {**BALL, "center": [x, 0, 0]}} for x in (0, distance)]
    result = capacitance(daemon, 1e-6, bodies=bodies)
    assert_matrix(result, "capacitance", two_sphere_capacitance(distance))
    assert "polarizability" not in result


def test_concentric_spheres(daemon):
    """u = 2 / r - 1 between the radii 1 and 2."""
    result = capacitance(daemon, 1e-7, bodies=[SHELL, {"geometry": BALL}])
    assert_matrix(result, "capacitance", [[2]])
    assert "polarizability" not in result
    result = converged(daemon, {
        **LAPLACE, "bodies": [{"geometry": BALL, "boundary": {"value": 1}}, SHELL],
        "probes": [[0, 1.5, 0], [0, 0, 0], [0, 0, 3]], "tolerance": 1e-6})
    assert_within_errors(result["bodies"][0], flux=-8 * math.pi, value=1)
    assert_within_errors(result["bodies"][1], flux=8 * math.pi, value=0)
    between, *beyond = result["probes"]
    assert_within_errors(between, value=1 / 3, gradient=[0, -2 / 1.5**2, 0])
    assert {(p["location"], p["value"], p["gradient"]) for p in beyond} == {("body", None, None)}


def test_a_mixed_problem(daemon):
    """u = 1 / r + z / r^3 about a unit sphere, whose formulas are measured from its centre."""
    regions = [{"where": "z > 0", "value": "1 + z"}, {"flux": "-1 - 2*nz"}]
    result = converged(daemon, {
        **LAPLACE, "geometry": {**BALL, "center": [5, 0, 0]}, "boundary": {"regions": regions},
        "probes": [[5, 0, -2], [5, 0, -1]], "tolerance": 1e-5})
    (body,) = result["bodies"]
    assert_within_errors(body, flux=-4 * math.pi, value=1)
    assert_within_errors(body["regions"][0], flux=-4 * math.pi, value=1.5)
    assert_within_errors(body["regions"][1], flux=0, value=0.5)
    assert [part["area"] / math.pi for part in [body, *body["regions"]]] == pytest.approx([4, 2, 2])
    assert body["errors"]["flux"] <= 1e-5 * 4 * math.pi
    assert_within_errors(result["probes"][0], value=1 / 4, gradient=[0, 0, 0])
    assert_within_errors(result["probes"][1], value=0, gradient=[0, 0, -1])
    assert [probe["location"] for probe in result["probes"]] == ["fluid", "surface"]


@pytest.mark.parametrize("boundary, dipole", [({"value": 0}, 1), ({"flux": 0}, -0.5)])
def test_a_sphere_in_a_field_and_its_pictures(daemon, boundary, dipole):
    """u = -z + dipole z / r^3."""
    job = daemon.run({**LAPLACE, "geometry": BALL, "boundary": boundary, "tolerance": 1e-6,
                      "ambient": {"field": [0, 0, 1]}, "probes": [[0, 0, 2]],
                      "grid": {"min": [0, 0, 0], "max": [0, 0, 4], "count": [1, 1, 3]}})
    assert_within_errors(job["result"]["probes"][0], value=-2 + dipole / 4,
                         gradient=[0, 0, -1 - dipole / 4])
    surface, field = picture(daemon, job, "surface"), picture(daemon, job, "field")
    z = surface["position"][:, 2]
    # The tolerance does not cover the pictures.
    assert surface["value"][:, 0] == pytest.approx((dipole - 1) * z, abs=0.01)
    assert surface["flux"][:, 0] == pytest.approx(
        (-1 - 2 * dipole) * z, abs=abs(1 + 2 * dipole) * job["result"]["estimate"]["flux"])
    assert field["value"][:, 0] == pytest.approx(
        [math.nan, -2 + dipole / 4, -4 + dipole / 16], abs=1e-5, nan_ok=True)
    assert field["gradient"][2] == pytest.approx([0, 0, -1 - dipole / 32], abs=1e-5)


def test_a_jump_of_the_value_leaves_the_regions_without_a_flux(daemon):
    """By symmetry, the whole flux is half that of a sphere at the value 1."""
    regions = [{"where": "z > 0", "value": 1}, {"value": 0}]
    (body,) = converged(daemon, {**LAPLACE, "geometry": BALL, "boundary": {"regions": regions},
                                 "tolerance": 1e-3}, "jumps")["bodies"]
    assert_within_errors(body, flux=-2 * math.pi, value=0.5)
    assert [region["flux"] for region in body["regions"]] == [None, None]


def test_fluxes_alone_in_a_container_give_the_mean_zero(daemon):
    """u = z."""
    result = converged(daemon, {**LAPLACE, "bodies": [{**SHELL, "boundary": {"flux": "nz"}}],
                                "probes": [[0.3, 0, 1]], "tolerance": 1e-6}, "set to zero")
    assert_within_errors(result["probes"][0], value=1, gradient=[0, 0, 1])


def test_fluxes_that_do_not_balance_are_refused(daemon):
    request = {**LAPLACE, "bodies": [{**SHELL, "boundary": {"flux": 1}}]}
    reply = daemon.post("/jobs?wait=60", request)
    assert "flux" in (reply.json.get("error") or reply.json)["detail"]


@pytest.mark.parametrize("name, position, probe", [
    ("geopdes/torus.dat", [2, 0, 0.1], [0, 0, 1]),
    ("geopdes/cube.dat", [0.4, 0.5, 0.6], [2, 0, 0]),
    ("msh/msh_tetra.msh", None, None),
    ("gismo/egg.xml", None, None),
])
def test_a_point_source_in_public_files(daemon, shared_geometry, name, position, probe):
    mesh = daemon.upload((shared_geometry / name).read_bytes())
    position = position or mesh["centroid"]
    probe = probe or list(2 * np.array(mesh["bounds"][1]) - position)
    result = converged(daemon, {**LAPLACE, "geometry": {"mesh": mesh["id"]}, "probes": [probe],
                                "boundary": {"point_source": {"position": position}},
                                "tolerance": 1e-3}, "flat faces" if mesh["faceted"] else None)
    r = np.subtract(probe, position)
    value = 1 / (4 * math.pi * np.linalg.norm(r))
    assert_within_errors(result["bodies"][0], flux=-1)
    assert_within_errors(result["probes"][0], value=value, gradient=-value * r / (r @ r))
    assert result["errors"]["flux"] == pytest.approx(abs(result["bodies"][0]["flux"] + 1), abs=1e-9)


def test_every_scheme_converges_in_a_study(daemon):
    schemes = ["G", "DG", "DGr", "DGw", "auto"]
    job = daemon.run({"base": {"kind": "capacitance", "geometry": {**BALL, "patches": 6}},
                      "vary": {"scheme.name": schemes, "geometry.level": [1, 3]}})
    errors = np.reshape([abs(case["result"]["capacitance"][0][0] - 1)
                         for case in job["result"]["cases"]], (5, 2))
    assert np.all(errors[:, 1] < errors[:, 0] / 2) and np.all(errors[1:, 1] < 1e-3), errors
    assert [rate["parameters"]["scheme.name"] for rate in job["result"]["rates"]
            if rate["error"] == "capacitance"] == schemes


@pytest.mark.parametrize("operator", ["dense", "sum", "fast"])
def test_a_mesh_as_given_has_no_estimate(operator):
    result = run({**LAPLACE, "geometry": {**BALL, "level": 2}, "boundary": {"flux": -1},
                  "solver": {"operator": operator}})
    assert result["solver"]["operator"] == operator
    assert result["mesh"]["unknowns"] == result["mesh"]["nodes"]
    assert result["bodies"][0]["value"] == pytest.approx(1, abs=1e-6)
    assert "errors" not in result["bodies"][0] and result["estimate"] == {"converged": True}


@pytest.mark.parametrize("base, plot, title, exact", [
    ({"kind": "capacitance"}, {}, "capacitance.0.0", CUBE_CAPACITANCE * np.array([1, 2])),
    ({"kind": "capacitance"}, {"y": "polarizability.2.2"}, "polarizability.2.2",
     CUBE_POLARIZABILITY * np.array([1, 8])),
    ({**LAPLACE, "boundary": {"value": 1}}, {}, "bodies.0.flux",
     -4 * math.pi * CUBE_CAPACITANCE * np.array([1, 2])),
])
def test_a_study_plots_the_response(tmp_path, base, plot, title, exact):
    run({"base": {**base, "geometry": {"shape": "box"}}, "vary": {"geometry.scale": [1, 2]},
         "plot": plot}, "--out", tmp_path)
    drawn = json.loads((tmp_path / "plot.vl.json").read_text())
    assert drawn["encoding"]["y"]["title"] == title
    assert [point["y"] for point in drawn["data"]["values"]] == pytest.approx(exact, rel=1e-3)


def test_a_probe_on_an_edge_has_a_value_and_no_gradient(daemon):
    result = converged(daemon, {**LAPLACE, "geometry": {"shape": "box"}, "tolerance": 1e-2,
                                "boundary": {"value": "1 + abs(z - 0.1)"},
                                "probes": [[0.5, 0.5, 0.1], [0.5, -0.5, 0.5]]}, "sharp edge")
    assert [probe["value"] for probe in result["probes"]] == pytest.approx([1, 1.4], abs=1e-9)
    assert [probe["gradient"] for probe in result["probes"]] == [None, None]


@pytest.mark.parametrize("height", [0, 1000])
def test_the_gradient_at_the_pole_of_an_insulator_wherever_it_stands(daemon, height):
    """On the unit sphere it is -3/2 times the part of the ambient field along the surface."""
    result = converged(daemon, {**LAPLACE, "geometry": {**BALL, "patches": 1,
                                                        "center": [0, 0, height]},
                                "boundary": {"flux": 0}, "ambient": {"field": [0.6, 0, 0.8]},
                                "tolerance": 1e-3, "probes": [[0, 0, height + 1]]})
    [probe] = result["probes"]
    assert_within_errors(probe, gradient=[-0.9, 0, 0])
    assert probe["errors"]["gradient"] < 1e-3
