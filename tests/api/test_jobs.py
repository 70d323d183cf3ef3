"""The life of a job."""

import contextlib
import json
import math
import os
import signal
from urllib.parse import quote

import pytest

from daemon import API, PATIENCE, Reply, until
from samples import endless, quick, solve, start_endless


def test_a_rising_sphere_feels_stokes_drag(daemon):
    reply = daemon.post("/jobs", solve({"shape": "sphere", "patches": 6, "level": 3}, n0=4))
    assert reply.status == 202
    assert reply.headers["Location"] == f"{API}/jobs/{reply.json['id']}"
    job = daemon.finish(reply.json)
    assert job["result"]["bodies"][0]["force"][2] == pytest.approx(-6 * math.pi, rel=1e-3)
    assert job["request"]["viscosity"] == 1
    assert job["progress"]["fraction"] == 1
    assert job["created"] <= job["started"] <= job["finished"]


def test_files(daemon):
    reply = daemon.post(f"/jobs?wait={PATIENCE}", quick())
    assert (reply.status, reply.json["files"]) == (200, ["surface.vtu", "surface.bin"])
    files = f"/jobs/{reply.json['id']}/files/"
    (stored,) = daemon.data.glob("results/*/surface.vtu")
    served = daemon.get(files + "surface.vtu").body
    assert served == stored.read_bytes() and served.rstrip().endswith(b"</VTKFile>")
    for name in ("field.vtu", "..", "..%2F..%2Fhybem.db"):
        assert daemon.get(files + name).status == 404


def test_a_wait_runs_out(daemon):
    reply = daemon.post("/jobs?wait=0.05", endless())
    assert (reply.status, reply.json["state"]) == (202, "running")
    assert len(daemon.get("/jobs").json["jobs"]) == 1


def test_cancelling_answers_all_who_wait_and_ends_the_worker(daemon):
    job = start_endless(daemon)
    address = f"/jobs/{job['id']}"
    with contextlib.ExitStack() as stack:
        waiters = [stack.enter_context(contextlib.closing(daemon.connect())) for _ in range(200)]
        for waiter in waiters:
            waiter.request("GET", f"{API}{address}?wait=9999")
        assert daemon.post(address + "/cancel").json["state"] == "cancelled"
        assert {Reply(waiter.getresponse()).json["state"] for waiter in waiters} == {"cancelled"}
    until(lambda: not daemon.children(), "the worker to end")
    assert daemon.post(address + "/cancel").status == 200


def test_a_finished_job_can_be_deleted_but_not_cancelled(daemon):
    address = f"/jobs/{daemon.run(quick())['id']}"
    assert daemon.post(address + "/cancel").status == 409
    assert daemon.get(address).json["state"] == "done"
    assert daemon.delete(address).status == 204
    assert daemon.get(address).status == daemon.delete(address).status == 404
    assert os.listdir(daemon.data / "results") == []


def test_the_queue_is_first_come_first_served(start_daemon):
    daemon = start_daemon("--workers", "1")
    blocker = start_endless(daemon)
    first, second, third = (daemon.submit(quick(speed=speed)) for speed in (1, 2, 3))
    assert [job["queue_position"] for job in (blocker, first, second, third)] == [None, 1, 2, 3]
    daemon.post(f"/jobs/{first['id']}/cancel")
    assert daemon.job(third)["queue_position"] == 2
    assert daemon.delete(f"/jobs/{blocker['id']}").status == 204
    assert daemon.finish(second)["finished"] <= daemon.finish(third)["started"]
    assert daemon.job(first)["started"] is None


def test_a_killed_worker_fails_only_its_own_job(daemon):
    victim = start_endless(daemon)
    (worker,) = daemon.children()
    bystander = start_endless(daemon, speed=2)
    os.kill(worker, signal.SIGKILL)
    victim = daemon.job(victim, PATIENCE)
    assert (victim["state"], victim["result"]) == ("failed", None)
    assert "signal 9" in victim["error"]["detail"]
    daemon.run(quick())
    assert daemon.job(bystander)["state"] == "running"


def test_a_solve_that_does_not_converge_says_so(daemon):
    request = solve({"shape": "torus", "major_radius": 2, "minor_radius": 1, "level": 2},
                    solver={"method": "gmres", "max_iterations": 1})
    result = daemon.run(request)["result"]
    assert result["estimate"]["converged"] is False
    assert any("converge" in warning for warning in result["warnings"])


def test_paging_and_filters(daemon):
    label = "50% & 'more' = ü?"
    jobs = [daemon.run(quick(label=label if k % 2 else "other")) for k in range(8)]
    running = start_endless(daemon, label=label)
    address, pages = f"{API}/jobs?limit=2&state=done&kind=solve&label={quote(label)}", []
    while address:
        page = daemon.send("GET", address).json
        pages.append(page["jobs"])
        address = page["next"]
        daemon.run(quick(label=label))
    assert pages == [[jobs[7], jobs[5]], [jobs[3], jobs[1]]]
    assert [job["id"] for job in daemon.get("/jobs?state=running").json["jobs"]] == [running["id"]]
    assert daemon.get("/jobs?kind=quadrature").json == {"jobs": [], "next": None}


def sphere(**members):
    return solve({"shape": "sphere", "patches": 6, "level": 1, **members})


@pytest.mark.parametrize("body, status, pointer, words", [
    (b"", 400, "", "JSON"),
    (b'{"kind": "solve",', 400, "", "JSON"),
    (json.dumps(sphere(radius=math.nan)).encode(), 400, "/geometry/radius", "NaN"),
    (sphere(raduis=2), 422, "/geometry/raduis", '"radius"'),
    (sphere(radius="2"), 422, "/geometry/radius", "number"),
    (sphere(radius=0), 422, "/geometry/radius", "radius"),
    (sphere(level=12), 422, "/geometry/level", "memory"),
    (solve({"mesh": "0" * 64, "level": 0}), 422, "/geometry/mesh", "mesh"),
    (solve({"file": "pear.dat", "level": 0}), 422, "/geometry/file", "mesh"),
])
def test_bad_requests_make_no_job(daemon, body, status, pointer, words):
    reply = daemon.post("/jobs", body)
    assert (reply.status, reply.json["pointer"]) == (status, pointer), reply
    assert words in reply.json["detail"]
    assert daemon.get("/jobs").json["jobs"] == []
