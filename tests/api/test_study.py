"""Studies in `hybem run`: cases, refusals, rates, the table and the plot."""

import csv
import json
import math
import statistics

import pytest

from cli import PEAR, SPHERE, changed, plan, refusal, run, submit

SHEET = {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 1},
         "scheme": {"name": "DGr"}}


def study(base, vary, **more):
    return {"kind": "study", "base": base, "vary": vary, **more}


# Only the computation finds that the mesh has no such nodes.
DOOMED = study(SHEET, {"node": [10**6, 10**7]})


def states(result):
    return [case["state"] for case in result["cases"]]


def run_with_files(request, folder):
    result = run(request, "--out", folder)
    with open(folder / "table.csv", newline="") as file:
        return result, list(csv.DictReader(file)), json.loads((folder / "plot.vl.json").read_text())


def test_cases_follow_stokes_law_with_the_last_key_fastest():
    vary = {"geometry.radius": [1, 2], "boundary.velocity[2]": [1, 3, -2]}
    cases = run(study(changed(SPHERE, {"geometry.level": 2}), vary))["cases"]
    pairs = [(a, u) for a in (1, 2) for u in (1, 3, -2)]
    assert [tuple(case["parameters"].values()) for case in cases] == pairs
    assert [case["result"]["bodies"][0]["force"][2] for case in cases] \
        == pytest.approx([-6 * math.pi * a * u for a, u in pairs], rel=1e-2)


def test_paths_start_from_defaults_and_objects_replace():
    vary = {"boundary.angular_velocity.0": [2], "geometry": [{"shape": "sphere", "level": 1}]}
    result = run(study(changed(SPHERE, {"geometry.radius": 5}), vary))["cases"][0]["result"]
    assert result["bodies"][0]["angular_velocity"] == [2, 0, 0]
    assert result["mesh"]["area"] == pytest.approx(4 * math.pi, rel=1e-3)


def test_files_can_vary():
    result = run(study({"kind": "quadrature", "geometry": {"level": 0}},
                       {"geometry.file": [str(PEAR), "absent.dat"]}))
    assert states(result) == ["done", "failed"]


def test_key_covers_the_order_but_not_the_plot():
    vary = {"scheme.n0": [2, 3], "geometry.level": [1, 2]}
    key = plan(study(SHEET, vary))["key"]
    assert plan(study(SHEET, vary, label="a", plot={"x": "time"}))["key"] == key
    assert plan(study(SHEET, dict(reversed(vary.items()))))["key"] != key


def test_skipped_and_failed_cases_leave_the_rest():
    base = changed(SHEET, {"scheme.weights": "simple"})
    result = run(study(base, {"scheme.name": ["DG", "DGw"], "scheme.n0": [3, 999]}))
    assert states(result) == ["skipped", "failed", "done", "failed"]
    assert [case.get("error", {}).get("pointer") for case in result["cases"]] \
        == ["/scheme/weights", "/scheme/n0", None, "/scheme/n0"]
    assert "2 of 4 cases failed" in result["warnings"][0]


def test_rules_that_do_not_exist_are_skipped():
    vary = {"rule": ["gauss", "duffy"], "region": ["singular", "ring"]}
    assert states(run(study({"kind": "rule", "n": 4}, vary))) == ["done"] * 3 + ["skipped"]


def test_an_echo_serves_as_a_base():
    echo = plan({**SPHERE, "geometry": {"shape": "sphere"}, "scheme": {"name": "DGw"}})["request"]
    vary = {"scheme.name": ["DG", "DGw"], "kind": ["quadrature"], "geometry.shape": ["sheet"]}
    del echo["boundary"]
    assert states(plan(study(echo, vary))) == ["queued", "queued"]


@pytest.mark.parametrize("request_, pointer, words", [
    (study(SHEET, {}), "/vary", "is empty"),
    ({"kind": "study", "vary": {"n": [1]}}, "/base", "is missing"),
    (study(SHEET, {"scheme.n0": []}), "/vary/scheme.n0", "is empty"),
    (study(SHEET, {"scheme.n0": 3}), "/vary/scheme.n0", "an array"),
    (study(SHEET, {"geometry.levle": [1]}), "/vary/geometry.levle", 'mean "level"'),
    (study(SHEET, {"geomtry.level": [1]}), "/vary/geomtry.level", 'mean "geometry"'),
    (study(SHEET, {"n0": [1]}), "/vary/n0", 'mean "scheme.n0"'),
    (study(SHEET, {"scheme..n0": [1]}), "/vary/scheme..n0", "not a path"),
    (study(SHEET, {"geometry.level.x": [1]}), "/vary/geometry.level.x", "no fields"),
    (study(SHEET, {"geometry.center.3": [1]}), "/vary/geometry.center.3", "array of 3"),
    (study(SHEET, {"scheme.n0": [3, "4"]}), "/vary/scheme.n0/1", "whole number"),
    (study(SHEET, {"scheme.name": ["G", "DGx"]}), "/vary/scheme.name/1", "one of"),
    (study(SHEET, {"scheme": [{}, {"no": 1}]}), "/vary/scheme/1/no", "not a known"),
    (study(SHEET, {"scheme": [{}], "scheme.n0": [3]}), "/vary/scheme.n0", "overlaps"),
    (study({**SHEET, "shceme": {}}, {"scheme.n0": [3]}), "/base/shceme", "not a known"),
    (study(study(SHEET, {"scheme.n0": [3]}), {"label": ["a"]}), "/base/kind", "study itself"),
    (study(SHEET, {"kind": ["quadrature", "study"]}), "/vary/kind/1", "study itself"),
    (study(SHEET, {"viscosity": [1, 2]}), "/vary/viscosity/0", "No case"),
    (study(SHEET, {"geometry.size": [1] * 10001}), "/vary", "10001 cases; the limit is 10000"),
    (study({**SPHERE, "probes": [[0, 0, 2]] * 1000}, {"viscosity": [1] * 9999}), "/vary", "MiB"),
    (study(SHEET, {"scheme.n0": [3]}, plot={"y": "eror"}), "/plot/y", "one of"),
    (study(SHEET, {"scheme.n0": [3]}, scheme={}), "/scheme", 'goes in "base"'),
    ({**SHEET, "vary": {"scheme.n0": [3]}}, "/vary", 'kind "study"'),
])
def test_refusals(request_, pointer, words):
    reason = refusal(request_)
    assert words in reason and f"(at {pointer})" in reason


def test_a_study_without_any_result_fails():
    done = submit(DOOMED)
    assert done.returncode == 1
    assert states(json.loads(done.stdout)) == ["failed", "failed"]


def test_classical_gauss_converges_at_one_half():
    """The error of n x n Gauss points on 1/r falls as 1/n."""
    result = run(study({"kind": "rule", "rule": "gauss"}, {"n": [128, 32, 64]}))
    (rate,) = result["rates"]
    assert (rate["over"], rate["x"], rate["error"]) == ("n", "points", "inverse_distance")
    assert [rate["rate"], *rate["steps"]] == pytest.approx([0.5] * 3, abs=0.02)


def test_rates_leave_out_rounding_and_unconverged_cases():
    assert run(study({"kind": "rule", "rule": "duffy"}, {"n": [30, 40, 50]}))["rates"] == []
    base = changed(SPHERE, {"solver": {"method": "gmres", "max_iterations": 1}})
    result = run(study(base, {"geometry.level": [1, 2]}))
    assert result["rates"] == [] and "have warnings" in result["warnings"][0]


def test_rates_table_and_plot_agree_with_the_cases(tmp_path):
    vary = {"geometry.level": [1, 2, 3], "scheme.name": ["G", "dgr"], "label": ["=1+1"]}
    result, rows, plot = run_with_files(study(SHEET, vary), tmp_path)
    points = [(c["result"]["mesh"]["nodes"], c["result"]["errors"]["inverse_distance"])
              for c in result["cases"]]
    for first, name in enumerate(vary["scheme.name"]):
        (rate,) = [r["rate"] for r in result["rates"] if r["error"] == "inverse_distance"
                   and r["parameters"]["scheme.name"] == name]
        logs = [(math.log(x), -math.log(y)) for x, y in points[first::2]]
        assert rate == pytest.approx(statistics.linear_regression(*zip(*logs)).slope)
    assert list(rows[0])[:4] == [*vary, "state"] and rows[0]["label"] == "'=1+1"
    assert [(int(r["mesh.nodes"]), float(r["errors.inverse_distance"])) for r in rows] == points
    assert [(d["x"], d["y"]) for d in plot["data"]["values"]] == points
    assert [plot["encoding"][axis]["scale"]["type"] for axis in "xy"] == ["log", "log"]
    assert plot["encoding"]["color"]["scale"]["range"] == ["#0072b2", "#009e73"]


@pytest.mark.parametrize("x, column, lines", [
    ("nodes", "mesh.nodes", 3), ("points", "quadrature.total_points", 2),
    ("time", "seconds.total", 3), ("scheme.n0", "scheme.n0", 2)])
def test_plot_axes(x, column, lines, tmp_path):
    vary = {"geometry.level": [1, 2], "scheme.n0": [2, 3, 4]}
    _, rows, plot = run_with_files(study(SHEET, vary, plot={"x": x}), tmp_path)
    assert [d["x"] for d in plot["data"]["values"]] == [float(row[column]) for row in rows]
    assert len({d["series"] for d in plot["data"]["values"]}) == lines
