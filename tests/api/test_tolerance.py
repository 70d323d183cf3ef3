"""Asking for an accuracy: defaults, refusals, the estimate and its steps."""

import json
import math

import pytest

from cli import SPHERE, changed, plan, refusal, run
from daemon import until
from test_study import run_with_files, states, study
from theory import ELLIPSOID, ELLIPSOID_RESISTANCE

RISING = {"geometry": ELLIPSOID, "boundary": {"velocity": [0, 0, 1]}}
IDENTITIES = {"kind": "quadrature", "geometry": {"shape": "sphere", "patches": 6, "level": 2}}


def drag_error(result):
    return abs(result["bodies"][0]["force"][2] / -ELLIPSOID_RESISTANCE[2] - 1)


@pytest.mark.parametrize("changes, tolerance, level, scheme_tolerance", [
    ({}, 1e-3, None, None),
    ({"scheme.tolerance": 1e-8}, 1e-3, None, 1e-8),
    ({"geometry.level": 0}, None, 0, 1e-8),
    ({"geometry.degree": 4}, None, 0, 1e-8),
    ({"geometry.level": 0, "tolerance": 1e-5}, 1e-5, 0, None),
    ({"geometry.degree": 4, "tolerance": 1e-5}, 1e-5, None, None),
], ids=str)
def test_defaults(changes, tolerance, level, scheme_tolerance):
    planned = plan(changed(RISING, changes))
    echo = planned["request"]
    assert echo["scheme"]["name"] == "auto"
    assert (echo.get("tolerance"), echo["geometry"].get("level"), echo["geometry"].get("degree"),
            echo["scheme"].get("tolerance")) == (
                tolerance, level, changes.get("geometry.degree"), scheme_tolerance)
    assert plan(echo) == planned


@pytest.mark.parametrize("tolerance", [0, -1e-3, 9e-13, 1e-17, 1, 10])
def test_an_unusable_tolerance_is_refused_with_the_range(tolerance):
    for request in RISING, SPHERE, {"kind": "resistance", "geometry": ELLIPSOID}:
        reason = refusal({**request, "tolerance": tolerance})
        assert "at least 1e-12 and below 1" in reason and "(at /tolerance)" in reason


@pytest.mark.parametrize("base, changes, words", [
    (RISING, {"scheme.n0": 3}, 'Add "name": "DGr"'),
    (RISING, {"scheme": {"name": "auto", "n0": 3}}, "only to the schemes G, DG, DGr and DGw"),
    (RISING, {"scheme.rings": 2}, "only to the scheme DGr"),
    (RISING, {"scheme.tolerance": 0}, "at least 1e-14 and below 1"),
    (SPHERE, {"scheme.tolerance": 1e-6}, "only to the scheme auto"),
    (SPHERE, {"solver.max_unknowns": 1000}, 'Add "tolerance"'),
    (IDENTITIES, {"tolerance": 1e-6}, '"solve", "resistance" or "capacitance"'),
])
def test_refusals(base, changes, words):
    assert words in refusal(changed(base, changes))


def test_the_estimate_covers_the_error_and_its_steps_are_drawn(tmp_path):
    result = run({**RISING, "tolerance": 1e-7}, "--out", tmp_path)
    estimate = result["estimate"]
    assert estimate["converged"] and drag_error(result) <= estimate["error"] <= 1e-7
    assert estimate["traction"] > 0 and "estimate" in result["seconds"]
    steps = [(step["unknowns"], step["error"]) for step in estimate["steps"]]
    assert steps[-1] == (result["mesh"]["unknowns"], estimate["error"])
    data = json.loads((tmp_path / "plot.vl.json").read_text())["data"]["values"]
    assert [(at["x"], at["y"]) for at in data if at["series"] == "estimate"] == steps
    assert [at["y"] for at in data if at["series"] == "tolerance"] == [1e-7] * 2


def test_a_mesh_as_given_claims_no_estimate(tmp_path):
    assert run(SPHERE, "--out", tmp_path)["estimate"] == {"converged": True}
    assert not (tmp_path / "plot.vl.json").exists()


def test_steps_show_as_progress(daemon):
    job = daemon.submit({**RISING, "geometry": {**ELLIPSOID, "semi_axes": [30, 5, 1]},
                         "tolerance": 1e-12})
    until(lambda: "error so far" in daemon.job(job)["progress"]["stage"], "a later step")
    assert daemon.job(job)["progress"]["stage"].startswith("step ")


def test_a_limit_gives_the_best_result_and_says_so(daemon):
    result = daemon.run({**RISING, "tolerance": 1e-11, "solver": {"max_unknowns": 600}})["result"]
    assert result["estimate"]["converged"] is False
    assert result["mesh"]["unknowns"] <= 600
    assert drag_error(result) <= result["estimate"]["error"] < 1e-3
    assert any("solver.max_unknowns" in warning for warning in result["warnings"])


@pytest.mark.parametrize("most", [170, 300, 460])
def test_the_first_mesh_keeps_to_a_low_limit(most):
    result = run({**RISING, "tolerance": 1e-9, "solver": {"max_unknowns": most}})
    assert result["mesh"]["unknowns"] <= most
    assert drag_error(result) <= result["estimate"]["error"]


def test_a_paper_scheme_meets_a_tolerance():
    result = run({**RISING, "scheme": {"name": "DGr", "n0": 6}, "tolerance": 1e-2})
    assert result["estimate"]["converged"]
    assert drag_error(result) <= result["estimate"]["error"] <= 1e-2


@pytest.mark.parametrize("name, option", [("DGr", {"rings": 3}), ("DGw", {"weights": "curved"})])
def test_options_improve_on_the_papers_schemes(name, option):
    plain, improved = (run({**IDENTITIES, "scheme": {"name": name, **more}})["errors"]
                       for more in ({}, option))
    assert improved["single_layer"] < plain["single_layer"]
    assert improved["double_layer"] < plain["double_layer"]


def test_a_study_over_the_tolerance(tmp_path):
    tolerances = [1e-2, 1e-4, 1e-6]
    request = study(plan(RISING)["request"], {"tolerance": tolerances})
    result, rows, plot = run_with_files(request, tmp_path)
    estimates = [case["result"]["estimate"] for case in result["cases"]]
    assert [(at["x"], at["y"]) for at in plot["data"]["values"]] == [
        (tolerance, estimate["error"]) for tolerance, estimate in zip(tolerances, estimates)]
    assert [int(row["estimate.steps"]) for row in rows] == [len(e["steps"]) for e in estimates]
    for tolerance, row in zip(tolerances, rows):
        assert math.isclose(float(row["bodies.0.force.2"]), -ELLIPSOID_RESISTANCE[2],
                            rel_tol=tolerance)


@pytest.mark.parametrize("scheme", [{"name": "auto"}, {"name": "DGr"}], ids=str)
def test_an_echo_serves_as_a_base_for_every_scheme(scheme):
    base = plan({**SPHERE, "scheme": scheme})["request"]
    assert states(run(study(base, {"scheme.name": ["auto", "DG", "DGr"]}))) == ["done"] * 3


def test_a_study_over_n0_needs_a_named_scheme():
    assert 'Add "name": "DGr"' in refusal(study(RISING, {"scheme.n0": [3, 4]}))
