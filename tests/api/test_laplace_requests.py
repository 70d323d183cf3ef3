"""Requests for Laplace's equation: their fields, their keys, and the other physics' fields."""

import pytest

from cli import SPHERE, changed, plan, refusal

BALL = {"shape": "sphere"}
LAPLACE = {"physics": {"name": "laplace"}, "geometry": BALL, "boundary": {"value": 1}}
CAPACITANCE = {"kind": "capacitance", "geometry": BALL}
FOR_LAPLACE = "For Laplace's equation, "


def test_stokes_flow_is_the_default_and_keeps_its_key():
    assert "physics" not in plan(SPHERE)["request"]
    assert plan({**SPHERE, "physics": {"name": "stokes"}})["key"] == plan(SPHERE)["key"]


def test_a_capacitance_may_name_its_physics():
    assert plan({**CAPACITANCE, "physics": {"name": "laplace"}}) == plan(CAPACITANCE)


def test_each_change_has_its_own_key_and_its_echo_the_same():
    shell = {"geometry": {**BALL, "radius": 2}, "container": True}
    requests = [
        CAPACITANCE, LAPLACE, {**LAPLACE, "ambient": {"field": [0, 0, 1]}},
        {"physics": {"name": "laplace"}, "bodies": [shell]},
        *({**LAPLACE, "boundary": boundary} for boundary in [
            {"value": 2}, {"value": "z"}, {"flux": 1}, {"point_source": {"position": [0, 0, 0]}},
            {"value": 1, "regions": [{"where": "z > 0", "flux": 0}]},
            {"value": 1, "regions": [{"where": "z > 0", "value": 0}]},
            {"regions": [{"where": "z > 0", "value": 1}, {"flux": 0}]}])]
    plans = [plan(request) for request in requests]
    assert len({one["key"] for one in plans}) == len(requests)
    assert [plan(one["request"]) for one in plans] == plans
    assert plan(changed(LAPLACE, {"boundary.value": "3 - 2"}))["key"] == plans[1]["key"]


@pytest.mark.parametrize("base, path, value, words", [
    (LAPLACE, "boundary.velocity", [0, 0, 1], FOR_LAPLACE + "use value, flux, regions or point_s"),
    (LAPLACE, "boundary.point_force", {}, "point_source"),
    (LAPLACE, "ambient.gradient", [], FOR_LAPLACE + "use field."),
    (LAPLACE, "viscosity", 1, FOR_LAPLACE + "leave it out"),
    (LAPLACE, "wall", {}, "only to Stokes flow"),
    (CAPACITANCE, "wall", {}, "only to Stokes flow"),
    (CAPACITANCE, "boundary", {"value": 1}, 'only to a job of kind "solve"'),
    (CAPACITANCE, "physics", {"name": "stokes"}, 'use the kind "solve" or "resistance"'),
    ({"kind": "resistance", "geometry": BALL}, "physics", {"name": "laplace"}, '"capacitance"'),
    ({"kind": "kernel"}, "physics", {"name": "laplace"}, 'only to a job of kind "solve"'),
    (SPHERE, "boundary.value", 1, '"physics": {"name": "laplace"}'),
    (SPHERE, "ambient.field", [0, 0, 1], "For Stokes flow, use velocity or gradient"),
    (LAPLACE, "physics", "laplace", 'such as {"name": "laplace"}'),
    (LAPLACE, "physics.name", "laplase", 'Did you mean "laplace"'),
    (LAPLACE, "physics.name", "helmholtz", "one of stokes, laplace"),
    (LAPLACE, "physics.wavenumber", 1, "not a known field"),
    (LAPLACE, "boundary", {}, "Give value, flux"),
    (LAPLACE, "boundary.value", [1, 0, 0], "a number, or a formula"),
    (LAPLACE, "boundary.value", "1 + w", '"w"'),
    ({**LAPLACE, "boundary": {"flux": 1}}, "boundary.value", 1, "contradict"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_a_refusal_names_the_field_and_what_to_use(base, path, value, words):
    reason = refusal(changed(base, {path: value}))
    assert f"(at /{path.replace('.', '/')})" in reason and words in reason


@pytest.mark.parametrize("boundary, place, words", [
    (None, "", '{"value": 1}'),
    ({"regions": [{"traction": [0, 0, 0]}]}, "/regions/0/traction", "value or flux"),
    ({"regions": [{"where": "z > 0"}]}, "/regions/0", "a value or a flux"),
    ({"regions": [{"value": 1, "flux": 0}]}, "/regions/0/value", "contradict"),
    ({"regions": [{"flux": "1 +"}]}, "/regions/0/flux", "1 +"),
])
def test_a_fault_in_a_listed_body(boundary, place, words):
    body = {"geometry": BALL, **({"boundary": boundary} if boundary else {})}
    reason = refusal({"physics": {"name": "laplace"}, "bodies": [body]})
    assert f"(at /bodies/0/boundary{place})" in reason and words in reason


def test_a_study_may_cross_the_physics():
    """The echoed viscosity is a default, so it does not rule the capacitance out."""
    base = plan({"kind": "resistance", "geometry": BALL})["request"]
    cases = plan({"base": base, "vary": {"kind": ["resistance", "capacitance"]}})["cases"]
    assert [case["state"] for case in cases] == ["queued", "queued"]
