"""Studies in the daemon: the cache, partial results, cancelling and restarts."""

import os
import signal

from cli import SPHERE, changed
from daemon import until
from test_study import DOOMED, SHEET, states, study

# Far longer than any test waits; it is always cancelled or killed.
SLOW = {"shape": "sphere", "patches": 6, "level": 5}
QUICK = {"shape": "sheet", "level": 1}
QUADRATURE = {"kind": "quadrature", "scheme": {"name": "DGr", "n0": 24}}


def stuck(daemon, *geometries):
    """A study on one worker whose first case is done, and whose second is slow and running."""
    job = daemon.submit(study(QUADRATURE, {"geometry": [QUICK, SLOW, *geometries]}))
    until(lambda: states(daemon.job(job)["result"])[:2] == ["done", "running"])
    until(daemon.children, "the worker")  # a job is marked as running before its worker starts
    return daemon.job(job)


def case_job(job, index):
    return {"id": job["result"]["cases"][index]["job"]}


def test_cases_are_cached_jobs_outside_the_list(daemon):
    equal = daemon.run(changed(SHEET, {"scheme.n0": 2}))
    job = daemon.run(study(SHEET, {"scheme.n0": [2, 3, 3]}))
    assert [case["cached"] for case in job["result"]["cases"]] == [True, False, True]
    assert not job["cached"] and job["progress"]["fraction"] == 1
    assert job["created"] <= job["started"] <= job["finished"]
    case = daemon.job(case_job(job, 0))
    assert (case["parent"], case["result"]) == (job["id"], equal["result"])
    assert daemon.get(f"/jobs/{case['id']}/files/surface.vtu").status == 200
    assert daemon.get(f"/jobs/{job['id']}/files/surface.vtu").status == 404
    assert [j["id"] for j in daemon.get("/jobs").json["jobs"]] == [job["id"], equal["id"]]
    assert [j["id"] for j in daemon.get(f"/jobs?parent={job['id']}").json["jobs"]] \
        == [case_job(job, k)["id"] for k in (2, 1, 0)]

    assert daemon.delete(f"/jobs/{case['id']}").status == 409
    assert daemon.delete(f"/jobs/{job['id']}").status == 204
    assert daemon.get(f"/jobs/{case['id']}").status == 404
    assert daemon.get(f"/jobs/{equal['id']}/files/surface.vtu").status == 200
    assert len(list((daemon.data / "results").iterdir())) == 1


def test_partial_results_and_cancel(start_daemon):
    daemon = start_daemon("--workers", "1")
    job = stuck(daemon, {**QUICK, "size": 2}, {**QUICK, "size": 3})
    assert (job["state"], job["progress"]["fraction"]) == ("running", 0.25)
    assert len(daemon.get(f"/jobs/{job['id']}/files/plot.vl.json").json["data"]["values"]) == 1
    assert daemon.get(f"/jobs/{job['id']}/files/table.csv").body.count(b",queued,") == 2
    equal = daemon.submit({**QUADRATURE, "geometry": {**QUICK, "size": 3}})
    assert equal["queue_position"] == 1
    job = daemon.post(f"/jobs/{job['id']}/cancel").json
    assert (job["state"], states(job["result"])) == ("cancelled", ["done"] + ["cancelled"] * 3)
    daemon.finish(equal)
    assert daemon.job(job) == job


def test_a_single_job_does_not_wait_for_a_whole_study(start_daemon):
    daemon = start_daemon("--workers", "1")
    stuck(daemon, *[{**QUICK, "size": size} for size in range(2, 9)])
    assert daemon.submit(SPHERE)["queue_position"] == 1


def test_a_repeat_computes_only_the_failed_case(start_daemon):
    daemon = start_daemon("--workers", "1")
    job = stuck(daemon, {**QUICK, "size": 2})
    os.kill(daemon.children()[0], signal.SIGKILL)
    job = daemon.finish(job)
    assert states(job["result"]) == ["done", "failed", "done"]
    again = daemon.submit(job["request"])
    assert (states(again["result"]), again["cached"]) == (["done", "running", "done"], False)


def test_a_study_without_any_result_fails(daemon):
    job = daemon.post("/jobs?wait=60", DOOMED).json
    assert job["state"] == "failed" and "No case" in job["error"]["detail"]


def test_a_crash_loses_no_finished_case(start_daemon):
    daemon = start_daemon("--workers", "1")
    job = stuck(daemon, {**QUICK, "size": 2})
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert daemon.job(job)["result"] == job["result"]
    assert daemon.post(f"/jobs/{case_job(job, 1)['id']}/cancel").status == 200
    assert states(daemon.finish(job)["result"]) == ["done", "cancelled", "done"]


def test_a_thousand_cases_and_their_repeat(daemon):
    request = study({"kind": "rule", "rule": "gauss", "point": "corner"},
                    {"degree": list(range(1, 11)), "n": list(range(1, 101))})
    first = daemon.run(request)
    assert first["result"]["counts"]["done"] == 1000
    reply = daemon.post("/jobs", {**request, "plot": {"x": "time"}})
    assert (reply.status, reply.json["state"], reply.json["cached"]) == (200, "done", True)
    assert [case["result"] for case in reply.json["result"]["cases"]] \
        == [case["result"] for case in first["result"]["cases"]]


def test_refusal_has_a_pointer_and_leaves_nothing(daemon):
    reply = daemon.post("/jobs", study(SHEET, {"scheme.n0": [3, True]}))
    assert (reply.status, reply.json["pointer"]) == (422, "/vary/scheme.n0/1")
    assert daemon.get("/jobs").json["jobs"] == []
