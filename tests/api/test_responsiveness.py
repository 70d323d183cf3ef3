"""Work whose cost a request decides is off the thread that answers clients.

No test here times anything. Each stops that work, or counts the daemon's own cost.
"""

import concurrent.futures
import contextlib
import json
import os
import signal
import sqlite3
from pathlib import Path

import pytest

from daemon import API, PATIENCE, Reply, until
from large_requests import SQUIRMERS, bands, long_formula
from samples import PLATE, quick, start_endless

RULE = {"kind": "rule", "rule": "gauss", "point": "corner", "n": 2}


def clerks(daemon):
    found = []
    for child in daemon.children():
        with contextlib.suppress(OSError):
            if b"\0clerk\0" in Path(f"/proc/{child}/cmdline").read_bytes():
                found.append(child)
    return found


def peak_megabytes(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


@contextlib.contextmanager
def sent(daemon, method, path, body=None):
    """Gives a function that waits for the reply."""
    with contextlib.closing(daemon.connect()) as connection:
        connection.request(method, API + path, body and json.dumps(body))
        yield lambda: Reply(connection.getresponse())


@pytest.mark.parametrize("path", ["/jobs", "/jobs/check"])
@pytest.mark.parametrize("body", [SQUIRMERS, {"base": bands(200), "vary": {"viscosity": [1] * 500}},
                                  {"base": long_formula(), "vary": {"viscosity": [1] * 500}}],
                         ids=["cases", "regions", "formulas"])
def test_others_are_served_while_a_check_stands_still(daemon, path, body):
    with sent(daemon, "POST", path, body) as reply:
        (clerk,) = until(lambda: clerks(daemon), "a clerk")
        os.kill(clerk, signal.SIGSTOP)
        assert daemon.get("/health").json["status"] == "ok"
        daemon.upload(PLATE)
        job = daemon.run(RULE)
        os.kill(clerk, signal.SIGKILL)
        answer = reply()
    assert answer.status == 500 and "signal 9" in answer.json["detail"]
    assert daemon.get("/jobs").json["jobs"] == [job]


def test_reads_are_served_while_writes_wait(daemon):
    done, running = daemon.run(RULE), start_endless(daemon)
    with contextlib.ExitStack() as stack:
        db = stack.enter_context(contextlib.closing(sqlite3.connect(daemon.data / "hybem.db")))
        db.execute("BEGIN IMMEDIATE")
        replies = [stack.enter_context(sent(daemon, *request)) for request in (
            ("POST", f"/jobs/{running['id']}/cancel"), ("POST", "/jobs", RULE),
            ("POST", f"/jobs?wait={PATIENCE}", quick()))]
        until(lambda: clerks(daemon), "a clerk")
        assert daemon.job(done) == done and daemon.job(running)["state"] == "running"
        db.rollback()
        assert [reply().json["state"] for reply in replies] == ["cancelled", "done", "done"]


def test_limits_come_before_the_work(start_daemon):
    daemon = start_daemon("--max-cases", "9999", "--read-memory", "64M")
    broken = {"base": {"geometry": {"shape": "no such shape"}}, "vary": SQUIRMERS["vary"]}
    assert "limit is 9999" in daemon.post("/jobs", broken).json["detail"]
    empty = b'{"bodies": [' + b"{}," * 2_700_000 + b"{}]}"
    for path in ("/jobs", "/jobs/check", "/preview"):
        assert "2700002 objects" in daemon.post(path, empty).json["detail"]
    assert peak_megabytes(daemon) < 40


def test_a_check_has_a_time_limit(start_daemon):
    daemon = start_daemon("--read-time", "0.01")
    reply = daemon.post("/jobs", SQUIRMERS)
    assert reply.status == 503 and "--read-time" in reply.json["detail"]
    assert not daemon.children() and daemon.get("/jobs").json["jobs"] == []


def test_a_crowd_waits_in_line_for_few_clerks(start_daemon):
    daemon = start_daemon("--max-clerks", "2")
    with concurrent.futures.ThreadPoolExecutor(30) as pool:
        jobs = list(pool.map(lambda k: daemon.submit({**RULE, "label": str(k)}), range(30)))
    assert [job["label"] for job in jobs] == [str(k) for k in range(30)]
    assert sum(not job["cached"] for job in jobs) == 1


def test_a_repeated_body_is_still_its_own_job(daemon):
    first = daemon.run({**RULE, "label": "as sent"})
    daemon.patch(f"/jobs/{first['id']}", {"label": "changed"})
    for _ in range(2):
        again = daemon.submit({**RULE, "label": "as sent"})
        assert (again["label"], again["request"], again["result"], again["cached"]) \
            == ("as sent", first["request"], first["result"], True)


def test_a_repeated_body_still_needs_its_mesh(daemon):
    mesh = daemon.upload(PLATE)["id"]
    request = {"kind": "quadrature", "geometry": {"mesh": mesh, "level": 0}}
    assert [daemon.run(request)["cached"] for _ in range(2)] == [False, True]
    daemon.delete(f"/meshes/{mesh}")
    assert daemon.post("/jobs", request).status == 422


def test_large_jobs_never_pass_through_the_daemons_memory(daemon):
    daemon.observer = None
    probes = [[100 + k / 7, 1 / 3, 1 / 7] for k in range(20_000)]
    request = {**quick(probes=probes), "geometry": {"shape": "sphere", "patches": 6, "level": 0}}
    job = daemon.run(request)
    assert [probe["point"] for probe in job["result"]["probes"]] == probes
    equals = [daemon.submit(request)["id"] for _ in range(5)]
    pages = [daemon.get("/jobs").json]
    while pages[-1]["next"]:
        pages.append(daemon.send("GET", pages[-1]["next"]).json)
    listed = [entry for page in pages for entry in page["jobs"]]
    assert len(pages) > 1 and [entry["id"] for entry in listed] == equals[::-1] + [job["id"]]
    assert listed[-1] == job
    assert len(daemon.get("/jobs?view=summary").body) < 4000
    study = daemon.run({"base": request, "vary": {"viscosity": [1]},
                        "plot": {"x": "viscosity", "y": "probes.19999.velocity.2"}})
    assert study["result"]["cases"][0]["result"] == job["result"]
    (point,) = daemon.get(f"/jobs/{study['id']}/files/plot.vl.json").json["data"]["values"]
    assert point["y"] == job["result"]["probes"][-1]["velocity"][2]
    assert b"probes.0" not in daemon.get(f"/jobs/{study['id']}/files/table.csv").body
    assert peak_megabytes(daemon) < 40


def test_a_summary_says_what_a_list_needs(daemon):
    mesh = daemon.upload(PLATE)["id"]
    pair = [{"geometry": {"shape": "sphere", "center": [0, 0, z]}, "boundary": {"force": [0, 0, 1]}}
            for z in (3, 9)]
    jobs = [daemon.run(request) for request in (
        {"base": RULE, "vary": {"n": [2, -1]}},
        {"kind": "quadrature", "geometry": {"mesh": mesh, "level": 0}},
        {"bodies": pair, "wall": {"point": [0, 0, 0], "normal": [0, 0, 1]}, "tolerance": 1e-2})]
    nothing = {"bodies": 0, "shape": None, "mesh": None, "rule": None, "wall": False,
               "converged": None, "counts": None}
    expected = [{"rule": "gauss", "counts": jobs[0]["result"]["counts"]},
                {"bodies": 1, "mesh": mesh},
                {"bodies": 2, "shape": "sphere", "wall": True, "converged": True}]
    first = daemon.get("/jobs?view=summary&limit=2").json
    listed = first["jobs"] + daemon.send("GET", first["next"]).json["jobs"]
    for entry, job, summary in zip(listed[::-1], jobs, expected, strict=True):
        del job["request"], job["result"]
        assert entry == {**job, "summary": {**nothing, **summary}}
    assert daemon.get("/jobs?view=short").status == 422
