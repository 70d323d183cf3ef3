"""Checking a request before it runs, and naming and finding things afterwards."""

from urllib.parse import quote

import pytest

from samples import PEAR, PLATE, quick

MARKUP = "<img src=x onerror=alert(1)> 100% 'ü'"


def test_check_agrees_with_the_job_and_queues_nothing(daemon):
    check = daemon.post("/jobs/check", quick()).json
    assert check["size"] == {"elements": 24, "nodes": 56, "unknowns": 168}
    assert not check["cached"] and daemon.get("/jobs").json["jobs"] == []
    job = daemon.run(quick())
    assert check["request"] == job["request"]
    assert check["size"].items() <= job["result"]["mesh"].items()
    assert daemon.post("/jobs/check", quick()).json["cached"]


def test_check_gives_the_first_step_toward_a_tolerance(daemon):
    request = {"kind": "resistance", "geometry": {"shape": "sphere"}}
    size = daemon.post("/jobs/check", request).json["size"]
    step = daemon.run(request)["result"]["estimate"]["steps"][0]
    assert (size["elements"], size["unknowns"]) == (step["elements"], step["unknowns"])


def test_check_of_a_study(daemon):
    study = {"base": quick(), "vary": {"geometry.level": [1, 2, 0, 12]}}
    check = daemon.post("/jobs/check", study).json
    assert (check["cases"], check["counts"]) == (4, {"skipped": 0, "failed": 1})
    assert (check["size"]["elements"], check["cached"]) == (96, False)
    study["vary"]["geometry.level"] = [0, 1]
    daemon.run(quick())
    assert not daemon.post("/jobs/check", study).json["cached"]
    daemon.run(study)
    assert daemon.post("/jobs/check", study).json["cached"]


def test_check_without_a_mesh_and_of_a_fault(daemon):
    assert "size" not in daemon.post("/jobs/check", {"kind": "kernel"}).json
    checked, posted = (daemon.post(path, quick(viscosity=-1)) for path in ("/jobs/check", "/jobs"))
    assert (checked.status, checked.json) == (422, posted.json)


def test_relabel(daemon):
    job, twin = daemon.run(quick(label="old")), daemon.run(quick(label="twin"))
    path = f"/jobs/{job['id']}"
    expected = {**job, "label": MARKUP, "request": {**job["request"], "label": MARKUP}}
    assert daemon.patch(path, {"label": MARKUP}).json == expected
    for body, pointer in [({}, "/label"), ({"label": 3}, "/label"), ({"state": "done"}, "/state"),
                          ({"label": "x" * 1001}, "/label")]:
        reply = daemon.patch(path, body)
        assert (reply.status, reply.json["pointer"]) == (422, pointer)
    assert daemon.patch("/jobs/none", {"label": "x"}).status == 404
    daemon.restart()
    assert (daemon.job(job), daemon.job(twin)) == (expected, twin)
    assert "label" not in daemon.patch(path, {"label": ""}).json["request"]


def test_search(daemon):
    mesh = daemon.post("/meshes?name=Plate.dat", PLATE).json["id"]
    sphere, plate, study = (daemon.submit(request)["id"] for request in [
        quick(label=MARKUP),
        {"kind": "quadrature", "geometry": {"mesh": mesh}},
        {"base": {"kind": "quadrature", "geometry": {"level": 1}},
         "vary": {"geometry.shape": ["sheet", "sphere"]}}])
    for text, expected in [("<IMG", [sphere]), ("%", [sphere]), ("'ü'", [sphere]), ("_", []),
                           ("Sphere", [study, sphere]), ("sheet", [study]), ("quad", [plate]),
                           ("plate.", [plate]), (plate[2:12], [plate]), ("radius", []),
                           ("", [study, plate, sphere])]:
        found = daemon.get(f"/jobs?q={quote(text)}").json["jobs"]
        assert [job["id"] for job in found] == expected, text
    following = daemon.get("/jobs?q=sphere&limit=1").json["next"]
    assert [job["id"] for job in daemon.send("GET", following).json["jobs"]] == [sphere]


def test_mesh_names(daemon):
    assert daemon.upload(PEAR)["name"] is None
    assert daemon.post(f"/meshes?name={quote(MARKUP)}", PEAR).json["name"] == MARKUP
    assert daemon.upload(PEAR)["name"] == daemon.get("/meshes").json["meshes"][0]["name"] == MARKUP


@pytest.mark.parametrize("name", ["%FF", "x" * 256])
def test_bad_mesh_names(daemon, name):
    reply = daemon.post(f"/meshes?name={name}", PLATE)
    assert (reply.status, reply.json["pointer"]) == (422, "/name")
    assert daemon.get("/meshes").json["meshes"] == []
