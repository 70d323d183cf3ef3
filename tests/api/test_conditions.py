"""Formulas and boundary conditions: what they mean, and how each fault is refused."""

import math

import pytest

from cli import changed, plan, refusal, run, submit
from samples import named_cube

BALL = {"shape": "sphere"}
REST = {"velocity": [0, 0, 0]}


def with_boundary(boundary, geometry=BALL):
    """The body in question is the second."""
    return {"bodies": [{"geometry": {**BALL, "center": [9, 0, 0]}, "boundary": REST},
                       {"geometry": geometry, "boundary": boundary}]}


def key(formula):
    return plan({"geometry": BALL, "boundary": {"velocity": [0, 0, formula]}})["key"]


@pytest.mark.parametrize("formula, words", [
    ("2 x", "syntax error at character 3"),
    ("x ** 2", "syntax error at character 4"),
    ("sin(x", "closing bracket"),
    ("x +", "ends too early"),
    ("atan2(x)", "number of arguments"),
    ("1 + theta", 'unknown name "theta" at character 5'),
    ("X", 'unknown name "X"'),
    ("1,5", "comma at character 2"),
    ("x = 5", "assignment at character 3"),
    ("max(x=5, 1)", "assignment at character 6"),
    ("0 < z < 1", "chain of comparisons at character 7"),
    ("0 <= abs(z) <= 1", "chain of comparisons"),
    ("x²", "character 2"),
    (" ", "is empty"),
    ("1/0", "not finite"),
    ("1e999 * x", "not finite"),
    ("sqrt(z)", "finite"),
    ("x+" * 1000 + "x", "at most 2000"),
    (True, "a number, or a formula"),
], ids=lambda value: str(value)[:20])
def test_bad_formula(formula, words):
    reason = refusal(with_boundary({"slip": [0, formula, 0]}))
    assert words in reason and "(at /bodies/1/boundary/slip/1)" in reason


@pytest.mark.parametrize("formula, value", [
    ("pi", math.pi), ("_pi", math.pi), ("-2^2", -4), ("pow(2, 3)", 8), ("log(e)", 1),
    ("asinh(-1e9)", math.asinh(-1e9)), ("0 < 1 && (2 >= 1) == 1 ? max(1, 5) : 0", 5), ("-0", 0)])
def test_a_constant_formula_is_its_value(formula, value):
    assert key(formula) == key(value) != key(value + 1)


def test_formulas_are_echoed_and_keyed():
    request = with_boundary({"torque": [0, 0, 1], "slip": ["nx * nz", "pi / 2", 0]})
    planned = plan(request)
    assert planned["request"]["bodies"][1]["boundary"] == {
        "force": [0, 0, 0], "torque": [0, 0, 1], "slip": ["nx * nz", "pi / 2", 0]}
    assert plan(planned["request"]) == planned
    assert key("x") != key("y")


def test_formulas_are_measured_from_the_center():
    """A spin about z, written in the position on one axis and in the normal on the other."""
    (body,) = run({"geometry": {**BALL, "radius": 2, "center": [5, 6, 7]},
                   "boundary": {"velocity": ["-y", "2 * nx", 0]}})["bodies"]
    assert body["torque"] == pytest.approx([0, 0, -64 * math.pi], abs=0.2)
    assert body["force"] == pytest.approx([0, 0, 0], abs=0.1)
    assert set(body) == {"force", "torque", "stresslet", "regions", "errors"}


@pytest.mark.parametrize("boundary, place, words", [
    ({**REST, "force": [0, 0, 1]}, "/velocity", "contradict"),
    ({"angular_velocity": [0, 0, 1], "torque": [0, 0, 1]}, "/angular_velocity", "contradict"),
    ({**REST, "traction": [0, 0, 1]}, "/velocity", "contradict"),
    ({"slip": [0, 0, 1], "traction": [0, 0, 1]}, "/slip", "contradict"),
    ({"force": [0, 0, 1], "traction": [0, 0, 1]}, "/traction", "contradict"),
    ({"force": [0, 0, 1], "regions": [REST]}, "/regions", "contradict"),
    ({"force": ["x", 0, 1]}, "/force/0", "a number"),
    ({}, "", "is empty"),
    ({"regions": []}, "/regions", "0 items"),
    ({"regions": [{**REST, "traction": [0, 0, 1]}]}, "/regions/0/velocity", "contradict"),
    ({"regions": [REST, {"where": "z > 0"}]}, "/regions/1", "no condition"),
    ({"regions": [{**REST, "where": "1 > 2"}]}, "/regions/0/where", "empty"),
    ({"regions": [{**REST, "where": "top"}]}, "/regions/0/where", "unknown name"),
    ({"regions": [{"traction": [0, 0, "z +"]}]}, "/regions/0/traction/2", "syntax"),
    ({"regions": [{**REST, "where": "z > 0"}]}, "/regions", "condition"),
], ids=str)
def test_bad_boundary(boundary, place, words):
    reason = refusal(with_boundary(boundary))
    assert words in reason and f"(at /bodies/1/boundary{place})" in reason


PAIR = with_boundary(REST)


@pytest.mark.parametrize("changes, pointer", [
    ({"geometry": BALL}, "/geometry"),
    ({"boundary": REST}, "/boundary"),
    ({"bodies": []}, "/bodies"),
    ({"bodies": [{"geometry": BALL}]}, "/bodies/0/boundary"),
    ({"bodies": [{"geometry": BALL, "container": 1}]}, "/bodies/0/container"),
    ({"kind": "resistance"}, "/bodies/0/boundary"),
    ({"kind": "resistance", "bodies": [{"geometry": BALL}] * 201}, "/bodies"),
    ({"kind": "quadrature"}, "/bodies"),
    ({"wall.normal": [0, 0, 0]}, "/wall/normal"),
    ({"ambient.gradient": [0, 0, 1]}, "/ambient/gradient"),
    ({"ambient.gradient": [[0, 0, 1], [0, 0, 0], [0, "x", 0]]}, "/ambient/gradient/2/1"),
], ids=lambda value: str(value)[:40])
def test_bad_request(changes, pointer):
    assert f"(at {pointer})" in refusal(changed(PAIR, changes))


@pytest.fixture
def cube(tmp_path):
    (tmp_path / "cube.obj").write_bytes(named_cube())
    return {"file": str(tmp_path / "cube.obj")}


@pytest.mark.parametrize("choice, place, words", [
    ({"group": "lid"}, "group", 'groups are "top", "sides", "7".'),
    ({"where": "lid"}, "where", 'groups are "top", "sides", "7".'),
    ({"where": "7"}, "where", "both a formula and a group"),
], ids=str)
def test_bad_group(cube, choice, place, words):
    reason = refusal(with_boundary({**REST, "regions": [{**choice, **REST}]}, cube))
    assert words in reason and f"(at /bodies/1/boundary/regions/0/{place})" in reason


def test_a_fault_that_needs_the_mesh_is_still_a_refusal(cube):
    done = submit(with_boundary({"regions": [{"group": "top", **REST}]}, cube))
    assert done.returncode == 2 and "(at /bodies/1/boundary/regions)" in done.stderr


def pressed(pressure):
    return {"traction": [f"-{pressure} * n{axis}" for axis in "xyz"]}


def test_a_high_pressure_in_a_container_costs_no_accuracy():
    """A shell between the radii 1 and 2 under the pressure difference 7 has u = 1/r² and p = -1
    above the outer pressure, at the viscosity 2."""
    result = run({"viscosity": 2, "tolerance": 1e-2, "probes": [[0, 0, 1.5]], "bodies": [
        {"geometry": BALL, "boundary": pressed(100007)},
        {"geometry": {**BALL, "radius": 2}, "container": True, "boundary": pressed(100000)}]})
    (probe,) = result["probes"]
    assert result["estimate"]["converged"]
    assert probe["velocity"] == pytest.approx([0, 0, 1 / 1.5**2], abs=1e-2)
    assert probe["pressure"] == pytest.approx(99999, abs=0.07)


def test_a_bubble_in_a_rigid_container_only_sets_the_pressure():
    result = run({"viscosity": 2, "probes": [[0, 0, 1.5], [0, 0, 2]], "bodies": [
        {"geometry": BALL, "boundary": pressed(3)},
        {"geometry": {**BALL, "radius": 2}, "container": True}]})
    assert result["estimate"]["converged"]
    for probe in result["probes"]:
        assert [*probe["velocity"], probe["pressure"]] == pytest.approx([0, 0, 0, 3], abs=1e-9)


def test_a_cap_is_met_exactly_and_its_force_and_motion_are_both_estimated():
    """By reciprocity with a rising sphere's uniform traction, F = -6π times the mean velocity."""
    result = run({"geometry": BALL, "tolerance": 1e-2, "solver": {"max_unknowns": 2000},
                  "boundary": {"velocity": [0, 0, 1],
                               "regions": [{"where": "z > 0.3", "traction": [0, 0, 0]}]}})
    (body,) = result["bodies"]
    assert result["estimate"]["converged"]
    assert body["force"][2] == pytest.approx(-6 * math.pi * body["velocity"][2],
                                             rel=result["estimate"]["error"])


def test_a_thin_band_is_met_and_a_thousand_are_accepted(daemon):
    """A band of height h holds h/2 of the sphere, so a unit traction on it gives the force 2πh."""
    band = {"where": "z > -0.68 && z <= -0.66", "traction": [0, 0, 1]}
    result = run({"geometry": {**BALL, "level": 0, "degree": 6},
                  "boundary": {"traction": [0, 0, 0], "regions": [band]}})
    assert result["bodies"][0]["force"][2] == pytest.approx(2 * math.pi * 0.02, rel=1e-7)
    bands = [{"where": f"z > {k / 500 - 1:.3f} && z <= {(k + 1) / 500 - 1:.3f}", **REST}
             for k in range(1000)]
    reply = daemon.post("/jobs", {"geometry": BALL, "boundary": {**REST, "regions": bands}})
    assert reply.status == 202


def test_a_small_net_force_of_a_large_traction_is_within_the_estimate():
    """The integral of z² over the sphere is 4π/3, and the pressure adds nothing to it."""
    result = run({"geometry": {**BALL, "rotation": {"axis": [1, 2, 0], "degrees": 25}},
                  "tolerance": 1e-3,
                  "boundary": {"traction": ["-1e4 * nx", "-1e4 * ny", "z^2 - 1e4 * nz"]}})
    assert result["bodies"][0]["force"][2] == pytest.approx(4 * math.pi / 3,
                                                            rel=result["estimate"]["error"])
