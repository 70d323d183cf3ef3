"""The commands that need no daemon: run, check and worker."""

import hashlib
import json
import math
import os
import shutil

import meshio
import numpy as np
import pytest

from cli import PEAR, SPHERE, SQUARE, answer, changed, hybem, run, submit

FINE_SPHERE = changed(SPHERE, {"geometry.level": 3})


def test_a_new_processor_does_not_get_the_oldest_blas_kernels(monkeypatch):
    if "portable" in hybem("--version").stdout or "OPENBLAS_CORETYPE" in os.environ:
        pytest.skip("no vector kernels here, or the environment names OpenBLAS's")
    monkeypatch.setenv("OPENBLAS_VERBOSE", "2")
    done = submit(SPHERE)
    assert answer(done)["bodies"][0]["force"][2] == pytest.approx(-6 * math.pi, rel=0.01)
    assert done.stderr.split("Core:")[1:][-1].strip() != "Prescott"


def test_result_and_files(tmp_path):
    out = tmp_path / "new" / "folder"
    request = changed(FINE_SPHERE, {"geometry.radius": 2, "viscosity": 3})
    done = submit(request, "--out", out, "--threads", 1)
    result = answer(done)
    assert done.stderr == ""
    assert sorted(path.name for path in out.iterdir()) == [
        "result.json", "surface.bin", "surface.vtu"]
    assert json.loads((out / "result.json").read_text()) == result
    assert result["mesh"] == {
        "elements": 384, "nodes": 488, "unknowns": 1464, "degree": 2,
        "area": pytest.approx(16 * math.pi, rel=1e-4),
        "volume": pytest.approx(32 * math.pi / 3, rel=1e-4),
        "centroid": [0, 0, 0], "bounds": [[-2, -2, -2], [2, 2, 2]], "unit": None}
    assert result["bodies"] == [{
        "force": pytest.approx([0, 0, -36 * math.pi], abs=1e-3),
        "torque": pytest.approx([0, 0, 0], abs=1e-3),
        "velocity": [0, 0, 1], "angular_velocity": [0, 0, 0],
        "stresslet": [pytest.approx([0, 0, 0], abs=1e-3)] * 3, "regions": []}]
    assert result["estimate"] == {"converged": True}
    assert result["warnings"] == []

    # On a rising sphere the traction is -3 eta U / (2 a) everywhere.
    surface = meshio.read(out / "surface.vtu")
    assert np.linalg.norm(surface.points, axis=1) == pytest.approx(2, rel=1e-3)
    assert np.abs(surface.point_data["traction"] - [0, 0, -2.25]).max() < 1e-2
    assert np.abs(surface.point_data["velocity"] - [0, 0, 1]).max() < 1e-6


def test_quadrature_surface(tmp_path):
    result = run({"kind": "quadrature", "geometry": {"shape": "sheet", "size": 4}},
                 "--out", tmp_path)
    assert result["mesh"] == {"elements": 64, "nodes": 100, "degree": 2, "area": pytest.approx(16),
                              "centroid": [0, 0, 0], "bounds": [[-2, -2, 0], [2, 2, 0]],
                              "unit": None}
    surface = meshio.read(tmp_path / "surface.vtu")
    assert surface.points.max(axis=0) == pytest.approx([2, 2, 0])
    assert surface.point_data and all(np.isfinite(v).all() for v in surface.point_data.values())


def test_errors_only_where_the_solution_is_known():
    result = run({**SPHERE, "geometry": {"file": str(PEAR), "level": 0}})
    assert "errors" not in result


def test_body_at_rest_feels_nothing():
    result = run(changed(SPHERE, {"boundary.velocity": [0, 0, 0]}))
    assert result["bodies"][0]["force"] == [0, 0, 0]
    assert result["solver"]["converged"]


def test_solve_that_does_not_converge_says_so():
    done = submit({**FINE_SPHERE, "solver": {"method": "gmres", "max_iterations": 2}})
    result = answer(done)
    assert result["solver"]["converged"] is result["estimate"]["converged"] is False
    assert result["solver"]["iterations"] == 2
    assert result["warnings"][0] in done.stderr


def test_force_beyond_doubles_is_no_result():
    done = submit(changed(SPHERE, {"boundary.velocity": [0, 0, 1e308], "viscosity": 1e30}))
    assert done.returncode in (1, 2) and done.stdout == "" and done.stderr


def test_file_is_sought_in_the_working_directory_first(tmp_path):
    (tmp_path / "requests").mkdir()
    request = tmp_path / "requests" / "request.json"
    request.write_text(json.dumps({"kind": "quadrature", "geometry": {"file": "square.dat"}}))
    for folder, side in (request.parent, 2), (tmp_path, 3):
        (folder / "square.dat").write_text(SQUARE.replace("0 1 0 1", f"0 {side} 0 {side}"))
        assert answer(hybem("run", request, cwd=tmp_path))["mesh"]["area"] == pytest.approx(side)


def test_output_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert submit(SPHERE, "--out", tmp_path / "file").returncode == 2
    (tmp_path / "surface.vtu").mkdir()
    done = submit(SPHERE, "--out", tmp_path)
    assert done.returncode == 1 and "surface.vtu" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "surface.vtu"]


@pytest.mark.parametrize("arguments, words", [
    ([], "Usage"),
    (["rnu"], 'Did you mean "run"'),
    (["--verbose"], "unknown flag"),
    (["token"], "Usage"),
    (["run"], "one request file"),
    (["run", "a", "b"], "one request file"),
    (["run", "absent.json"], "absent.json"),
    (["run", "-", "--treads", "2"], "Did you mean --threads"),
    (["run", "-", "--threads", "0"], "from 1 to"),
    (["run", "-", "--threads=2x"], "whole number"),
    (["run", "-", "--out"], "needs a value"),
], ids=str)
def test_wrong_usage(arguments, words):
    done = hybem(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize("command", ["serve", "run", "check", "worker"])
def test_help(command):
    assert f"  {command} " in hybem("--help").stdout
    for done in hybem(command, "--help"), hybem("help", command):
        assert done.returncode == 0 and f"hybem {command}" in done.stdout


def test_version():
    assert hybem("--version").stdout.startswith("hybem 0.")


def test_check(tmp_path):
    path = tmp_path / "square.dat"
    path.write_text(SQUARE)
    report = answer(hybem("check", path))
    assert report["id"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert (report["format"], report["closed"], report["volume"]) == ("geopdes", False, None)
    assert report["area"] == pytest.approx(1)
    path.write_text(SQUARE[:-12])
    done = hybem("check", path)
    assert done.returncode == 2 and json.loads(done.stdout)["status"] == 422


def work(folder, request, *flags):
    (folder / "request.json").write_text(json.dumps(request))
    done = hybem("worker", folder, *flags)
    outcome = json.loads((folder / "outcome.json").read_text())
    assert done.returncode == ("error" in outcome)
    return outcome


def test_worker_hands_back_rules_and_uses_those_given(tmp_path):
    first = work(tmp_path, SPHERE)
    count = first["rules"]["computed"]
    assert count > 0 and first["rules"]["cached"] == 0
    assert first["files"] == ["surface.vtu", "surface.bin"]
    assert (tmp_path / "files" / "surface.vtu").exists()
    assert set(json.loads((tmp_path / "progress.json").read_text())) == {"stage", "fraction"}

    rules = (tmp_path / "new-rules.bin").rename(tmp_path / "rules.bin")
    second = work(tmp_path, SPHERE)
    assert second["rules"] == {"cached": count, "computed": 0}
    assert not (tmp_path / "new-rules.bin").exists()

    rules.write_bytes(rules.read_bytes()[:-1])
    third = work(tmp_path, SPHERE)
    assert third["rules"] == {"cached": count - 1, "computed": 1}
    forces = [outcome["result"]["bodies"][0]["force"] for outcome in (first, second, third)]
    assert forces[1:] == [pytest.approx(forces[0], abs=1e-11)] * 2


def test_worker_keeps_to_its_memory(tmp_path):
    assert "memory" in work(tmp_path, FINE_SPHERE, "--memory", 100000)["error"]["detail"]


def test_worker_notices_a_damaged_mesh(tmp_path):
    mesh = hashlib.sha256(PEAR.read_bytes()).hexdigest()
    (tmp_path / "meshes").mkdir()
    stored = shutil.copy(PEAR, tmp_path / "meshes" / mesh)
    request = {**SPHERE, "geometry": {"mesh": mesh, "level": 0}}
    assert "result" in work(tmp_path, request)
    stored.write_text(SQUARE)
    assert "damaged" in work(tmp_path, request)["error"]["detail"]
