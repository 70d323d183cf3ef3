"""`hybem paper` at small levels, against the paper and tests/data/hybrid.json."""

import csv
import json
import math
import shutil
import subprocess

import pytest

from cli import EXAMPLES, HYBEM, ROOT, answer, hybem
from daemon import until

REQUESTS = sorted((EXAMPLES / "paper").glob("*.json"))


def paper(folder, level):
    return answer(hybem("paper", "--out", folder, "--max-level", level))


def table(folder, name):
    with open(folder / f"{name}.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def findings_of(folder):
    return {row["id"]: row for row in table(folder, "findings")}


def finished(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("cases/*/result.json")}


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """The one long run, killed once on its way: its folder, the cases until then, its summary."""
    folder = tmp_path_factory.mktemp("paper")
    with subprocess.Popen([HYBEM, "paper", "--out", folder, "--max-level", "3"],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        until(lambda: len(finished(folder)) >= 5, "five cases")
        process.kill()
    assert not (folder / "index.html").exists()
    return folder, finished(folder), paper(folder, 3)


@pytest.fixture(scope="module")
def report(resumed):
    folder, _, summary = resumed
    assert summary["failed"] == 0
    return folder


@pytest.mark.parametrize("path", REQUESTS, ids=lambda path: path.stem)
def test_each_request_gives_its_table(report, path):
    vary = json.loads(path.read_text())["vary"]
    if "geometry.level" in vary:
        vary["geometry.level"] = [level for level in vary["geometry.level"] if level <= 3]
    cases = math.prod(map(len, vary.values()))
    rows = table(report, path.stem) if cases else []
    assert (report / f"{path.stem}.csv").exists() == (cases > 0)
    assert len(rows) == cases * (49 if path.stem == "kernels" else 1)
    assert all(row["state"] == "done" and int(row.get("geometry.level", 0)) <= 3 for row in rows)


def test_hybem_run_gives_the_same_numbers(report):
    cases = answer(hybem("run", EXAMPLES / "paper" / "rules-ring.json"))["cases"]
    assert ([case["result"]["errors"]["inverse_distance"] for case in cases]
            == [float(row["errors.inverse_distance"]) for row in table(report, "rules-ring")])


def test_the_ellipsoid_is_that_of_the_reference(report):
    bodies = json.loads((ROOT / "tests" / "data" / "hybrid.json").read_text())["bodies"]
    expected = {(body["scheme"], str(body["level"])): body["rising_traction_l2"]
                for body in bodies if body["semi_axes"][0] != 1}
    for row in table(report, "ellipsoid-levels"):
        assert float(row["errors.traction_l2"]) == pytest.approx(
            expected[row["scheme.name"], row["geometry.level"]], rel=0.05)


@pytest.mark.parametrize("name, low, high", [
    ("gauss-rate", 0.45, 0.55), ("modified-rate", 0.95, 1.05), ("gauss-largest", 2.5e-6, 3.5e-6),
    ("duffy-precision", 201, 300), ("ring-precision", 0, 1e-14), ("weights-table", 0, 1e-14),
    ("sheet-order-DGw-DGr", 1, math.inf), ("single-order-DGr-DGw", 1, math.inf),
    ("six-order-DGr-DGw", 1, math.inf), ("single-n0-G", 5e-4, 2e-3),
    ("single-n0-DG", 1.5e-9, 6e-9), ("floor-2", 5e-4, 2e-3), ("rotating-rate", 1.35, 1.65),
    ("rising-rate", 1.35, 1.65), ("single-patch-points", 0, 0.5), ("six-patch-points", 0, 0.5),
    ("six-patch-nodes", 0, 0), ("kernel-sphere-Tn", 0.99, 1.01),
])
def test_finding_agrees(report, name, low, high):
    finding = findings_of(report)[name]
    assert low <= float(finding["ours"]) <= high
    assert (finding["verdict"], finding["why"]) == ("agrees", "")


def test_auto_meets_each_tolerance_in_the_closing_section(report):
    rows = [row for row in table(report, "beyond-identities") if row["scheme.name"] == "auto"]
    assert len(rows) == 18
    for row in rows:
        for error in "errors.single_layer_max", "errors.double_layer_max":
            assert float(row[error]) < float(row["scheme.tolerance"]), row


def test_dgr_reaches_the_papers_rounding_level(report):
    assert 0 < float(findings_of(report)["single-n0-DGr"]["ours"]) < 3 * 6e-14


def test_what_does_not_agree_says_why(report):
    findings = findings_of(report)
    # In tests/data/hybrid.json, e_SL at level 1 is 6.0e-4 for DGw and 3.1e-4 for DG.
    assert findings["six-order-DGw-DG"]["verdict"] == "differs"
    assert all(row["why"] for row in findings.values() if row["verdict"] == "differs")
    assert not [name for name, row in findings.items() if row["verdict"] == "no result"]
    # Its experiment ran at level 3 in place of 4, which must not pass for the paper's.
    assert (findings["floor-4"]["verdict"], findings["floor-4"]["ours"]) == (
        "not run at this level", "")


def test_resumes_after_a_kill(resumed):
    folder, before, summary = resumed
    after = finished(folder)
    assert before.items() <= after.items()
    assert summary["computed"] == len(after) - len(before)
    assert (folder / "index.html").exists()


def test_damaged_cases_are_computed_again(report, tmp_path):
    folder = shutil.copytree(report, tmp_path / "copy")
    for name, file in [("rules-ring", "result.json"), ("rotating-maps", "surface.vtu")]:
        path = folder / "cases" / table(folder, name)[0]["key"] / file
        path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])
    assert paper(folder, 3)["computed"] == 2
    assert paper(folder, 3)["computed"] == 0


def test_a_failed_case_spares_the_rest(report, tmp_path):
    folder = shutil.copytree(report, tmp_path / "copy")
    case = folder / "cases" / table(folder, "rising-single-patch")[1]["key"]
    shutil.rmtree(case)
    case.write_text("in the way")
    done = hybem("paper", "--out", folder, "--max-level", 3)
    # The closing section has the same case.
    assert done.returncode == 1 and json.loads(done.stdout)["failed"] == 2
    assert [row["key"] for row in table(folder, "beyond-traction")
            if row["state"] == "failed"] == [case.name]
    rows = table(folder, "rising-single-patch")
    assert [row["state"] for row in rows[:4]] == ["done", "failed", "stopped", "done"]
    assert case.name in rows[1]["reason"]
    assert rows[1]["reason"] in (folder / "index.html").read_text(encoding="utf-8")


def test_an_unconverged_solve_is_no_result(report, tmp_path):
    folder = shutil.copytree(report, tmp_path / "copy")
    path = folder / "cases" / table(folder, "rotating-six-patch")[7]["key"] / "result.json"
    result = json.loads(path.read_text())
    result["solver"]["converged"] = False
    path.write_text(json.dumps(result))
    paper(folder, 3)
    rows = [row for row in table(folder, "rotating-six-patch") if row["scheme.name"] == "DGr"]
    assert [row["state"] for row in rows] == ["done", "unconverged", "stopped"]
    assert findings_of(folder)["rotating-rate"]["verdict"] == "no result"


@pytest.mark.parametrize("arguments, words", [
    ([], "--out DIR"),
    (["--out", "x", "--max-level", "7"], "from 1 to 6"),
    (["--out", "x", "extra"], '"extra"'),
    (["--out", "file/x"], "Cannot write"),
])
def test_refusals(arguments, words, tmp_path):
    (tmp_path / "file").touch()
    done = hybem("paper", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr
