"""Turns, cores, memory and a job's limits."""

import contextlib
import json
import sqlite3
import subprocess
from pathlib import Path
from statistics import median

import pytest

from daemon import API, HYBEM, PATIENCE, until
from samples import PLATE, endless, quick, start_endless

RING = {"kind": "resistance",
        "geometry": {"shape": "torus", "major_radius": 2, "minor_radius": 1.9}}


def user(daemon, name):
    """Makes a token, and returns a function that sends with it."""
    token = subprocess.check_output([HYBEM, "token", "add", name, "--data", daemon.data], text=True)
    headers = {"Authorization": f"Bearer {token.strip()}"}
    return lambda method, path, body=None: daemon.send(method, API + path, body, headers)


def sheet(size):
    return {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 1, "size": size}}


def study(*sizes):
    return {"kind": "study", "base": sheet(1), "vary": {"geometry.size": list(sizes)}}


def metric(daemon, name):
    lines = daemon.send("GET", "/metrics").body.decode().splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith(name + " "))


def busy_threads(daemon):
    states = [path.read_text().split()[2] for worker in daemon.children()
              for path in Path(f"/proc/{worker}/task").glob("*/stat")]
    return states.count("R")


def test_users_take_turns(start_daemon):
    daemon = start_daemon("--workers", "1")
    ann, bob = user(daemon, "ann"), user(daemon, "bob")
    blocker = ann("POST", "/jobs", endless()).json
    cases = ann("POST", "/jobs", study(1, 2, 3, 4)).json["result"]["cases"]
    own = ann("POST", "/jobs", sheet(5)).json["id"]
    others = [bob("POST", "/jobs", sheet(size)).json["id"] for size in (4, 6)]  # a twin, a new one
    order = [others[0], own, others[1]] + [case["job"] for case in cases[:3]]
    positions = [ann("GET", f"/jobs/{job}").json["queue_position"] for job in order]
    assert positions == [1, 2, 3, 4, 5, 6]
    ann("POST", f"/jobs/{blocker['id']}/cancel")
    starts = [ann("GET", f"/jobs/{job}?wait={PATIENCE}").json["started"] for job in order]
    assert starts == sorted(starts)


def test_nobody_takes_what_is_shared(daemon):
    ann, bob = user(daemon, "ann"), user(daemon, "bob")
    mesh = "/meshes/" + ann("POST", "/meshes", PLATE).json["id"]
    assert bob("DELETE", mesh).status == 403
    bob("POST", "/meshes", PLATE)
    assert [ann("DELETE", mesh).status, ann("DELETE", mesh).status] == [204, 403]
    assert [bob(method, mesh).status for method in ("GET", "DELETE", "GET")] == [200, 204, 404]
    first, twin = ("/jobs/" + send("POST", f"/jobs?wait={PATIENCE}", quick()).json["id"]
                   for send in (ann, bob))
    assert [bob("DELETE", first).status, ann("DELETE", first).status] == [403, 204]
    assert bob("GET", twin + "/files/surface.vtu").status == 200


def test_a_lone_job_has_all_cores_and_gives_some_up(daemon):
    cores = daemon.get("/health").json["cores"]
    if cores < 2:
        pytest.skip("one core cannot be shared")
    start_endless(daemon)
    until(lambda: busy_threads(daemon) >= cores, "the lone job to use all cores")
    newcomer = start_endless(daemon, speed=2)
    assert metric(daemon, "hybem_busy_threads") == cores
    until(lambda: median(busy_threads(daemon) for _ in range(50)) <= cores, "the first to shrink")
    daemon.delete(f"/jobs/{newcomer['id']}")
    assert metric(daemon, "hybem_busy_threads") == cores


def test_the_queue_is_bounded(start_daemon):
    daemon = start_daemon("--workers", "1", "--max-queued", "2")
    daemon.submit(endless())
    assert daemon.post("/jobs", study(1, 2, 3)).status == 429
    statuses = [daemon.post("/jobs", sheet(size)).status for size in (1, 2, 3, 1)]
    assert statuses == [202, 202, 429, 202]
    assert len(daemon.get("/jobs").json["jobs"]) == 4


def test_a_job_past_its_time_fails_with_that_reason(start_daemon):
    daemon = start_daemon("--job-time", "0.2")
    job = daemon.job(daemon.submit(endless()), PATIENCE)
    assert job["state"] == "failed" and "time limit of 0.2 s" in job["error"]["detail"]
    assert f"job id={job['id']} state=failed" in daemon.log()


def test_a_worker_past_its_memory_fails_with_that_reason(tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(endless()))
    (tmp_path / "limits.json").write_text(json.dumps({"bytes": 1e6}))
    assert subprocess.run([HYBEM, "worker", tmp_path], timeout=PATIENCE).returncode == 1
    assert "memory limit" in json.loads((tmp_path / "outcome.json").read_text())["error"]["detail"]


def test_growing_jobs_together_stay_within_the_memory(start_daemon):
    daemon = start_daemon("--workers", "2", "--memory", "2000000000")
    reserved = []
    for tolerance in (1e-9, 2e-9):
        assert daemon.submit({**RING, "tolerance": tolerance})["state"] == "running"
        reserved.append(metric(daemon, "hybem_reserved_bytes"))
    assert reserved == [1e9, 2e9]


def test_a_job_cramped_by_its_share_runs_again_with_all(start_daemon):
    meshes, repeated = [], []
    for workers in ("1", "2"):
        daemon = start_daemon("--workers", workers, "--memory", "66000000")
        # With no estimate, a job is given just its share.
        with contextlib.closing(sqlite3.connect(daemon.data / "hybem.db")) as db:
            db.execute("CREATE TRIGGER underestimate AFTER INSERT ON computations"
                       " BEGIN UPDATE computations SET memory = 0; END")
        meshes.append(daemon.run({**RING, "tolerance": 1e-9})["result"]["mesh"])
        repeated.append("state=queued" in daemon.log())
    assert repeated == [False, True] and meshes[0] == meshes[1]
