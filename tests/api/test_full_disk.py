"""A full disk harms nothing, shows in the health, and can be freed with hybem itself."""

import itertools
import signal

import pytest

from daemon import PATIENCE, until
from samples import PLATE, quick, start_endless
from small_disk import small_disk
from tokens import holder

RULE = {"kind": "rule", "rule": "gauss", "point": "corner", "n": 2}


@pytest.fixture
def disk(daemon, monkeypatch):
    with small_disk(daemon, monkeypatch, "6m") as small:
        yield small


def picture(daemon, job):
    return daemon.get(f"/jobs/{job['id']}/files/surface.vtu")


def health(daemon):
    reply = daemon.get("/health")
    return reply.status, reply.json["status"]


def fill_with_jobs(daemon, make):
    """Returns those that were stored."""
    jobs = []
    for number in itertools.count(1):
        reply = daemon.post(f"/jobs?wait={PATIENCE}", make(number))
        if reply.status == 507:
            return jobs
        jobs.append(reply.json)
        if reply.json["state"] == "failed":
            return jobs


def test_a_full_disk_fails_the_job_and_harms_nothing(daemon, disk):
    done = daemon.run(quick())
    expected = picture(daemon, done).body
    grid = {"min": [2, 2, 2], "max": [3, 3, 3], "count": [50, 50, 50]}
    failed = daemon.job(daemon.submit(quick(grid=grid)), PATIENCE)
    assert failed["state"] == "failed" and "No space left" in failed["error"]["detail"]
    assert daemon.job(done) == done and picture(daemon, done).body == expected
    daemon.run(quick(speed=2))
    assert health(daemon) == (200, "ok")


@pytest.mark.parametrize("way", ["delete", "prune", "prune after a kill", "delete after a kill"])
def test_a_disk_full_of_results_can_be_freed(daemon, disk, way):
    jobs = fill_with_jobs(daemon, lambda number: quick(speed=number))
    assert health(daemon) == (503, "disk_full")
    disk.fill()
    assert daemon.post("/jobs", RULE).status == daemon.post("/meshes", PLATE).status == 507
    assert daemon.post("/jobs/check", RULE).status == picture(daemon, jobs[0]).status == 200
    if "kill" in way:
        daemon.stop(signal.SIGKILL)
        disk.fill()
    if "prune" in way:
        pruned = disk.hybem("prune", "--megabytes", "1")
        assert pruned.returncode == 0, pruned.stderr
    if "kill" in way:
        daemon.start()
    if "delete" in way:
        assert [daemon.delete(f"/jobs/{job['id']}").status for job in jobs[:3]] == [204] * 3
    assert health(daemon) == (200, "ok")
    daemon.run(quick(speed=-1))
    assert disk.hybem("verify").returncode == 0


def test_a_disk_full_of_rows_can_be_freed(daemon, disk):
    daemon.observer = None
    daemon.run(RULE)
    studies = fill_with_jobs(daemon, lambda number: {"base": RULE, "vary": {"n": [2] * 800}})
    assert len(studies) > 1
    for study in studies:
        until(lambda: disk.fill() or health(daemon) == (503, "disk_full"), "a full disk")
        assert daemon.delete(f"/jobs/{study['id']}").status == 204
    (disk.folder / "ballast").unlink()
    assert (disk.folder / "hybem.db").stat().st_size < 500_000
    daemon.run(quick())


def test_all_that_frees_or_closes_works_with_no_byte_free(daemon, disk):
    token = disk.hybem("token", "add", "ann").stdout.strip()
    ann = holder(daemon, token)
    mesh = ann.upload(PLATE)
    running = start_endless(ann)
    for how in (signal.SIGKILL, signal.SIGTERM):
        daemon.stop(how)
        disk.fill()
        daemon.start()
    for method, path, status in (("POST", f"/jobs/{running['id']}/cancel", 200),
                                 ("DELETE", f"/meshes/{mesh['id']}", 204)):
        disk.fill()
        assert ann.send(method, "/api/v1" + path).status == status
    disk.fill()
    assert disk.hybem("token", "revoke", "ann").returncode == 0
    assert ann.get("/jobs").status == 401
