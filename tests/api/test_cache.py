"""Jobs that ask for the same thing share one computation."""

import os
import signal

import pytest

from daemon import PATIENCE
from samples import endless, quick, start_endless

RESPELT = b"""{"label": "again", "viscosity": 1.0, "boundary": {"velocity": [0.0, 0, 1e0]},
  "scheme": {"n0": 3, "name": "dgr"},
  "geometry": {"level": 1, "radius": 10e-1, "patches": 6, "shape": "sphere"}, "kind": "solve"}"""


def withdraw(daemon, how, job):
    address = f"/jobs/{job['id']}"
    reply = daemon.post(address + "/cancel") if how == "cancel" else daemon.delete(address)
    assert reply.status in (200, 204)


def surface(daemon, job):
    reply = daemon.get(f"/jobs/{job['id']}/files/surface.vtu")
    assert reply.status == 200
    return reply.body


def test_a_hit_is_a_new_job_with_its_own_label(daemon):
    first = daemon.run(quick(label="first"))
    daemon.restart()
    reply = daemon.post("/jobs", RESPELT)
    hit = reply.json
    assert (reply.status, hit["state"]) == (200, "done")
    assert (first["cached"], hit["cached"]) == (False, True)
    assert hit["id"] != first["id"] and hit["result"] == first["result"]
    assert hit["request"] == {**first["request"], "label": "again"}
    assert surface(daemon, hit) == surface(daemon, first)
    assert daemon.job(first) == first
    assert daemon.submit(first["request"])["cached"] is True


def test_the_least_change_is_a_miss(daemon):
    daemon.run(quick())
    assert daemon.run(quick(speed=1 + 2 ** -52))["cached"] is False


def test_equal_requests_are_computed_once(start_daemon):
    daemon = start_daemon("--workers", "1")
    blocker = start_endless(daemon)
    equals = [daemon.submit(quick(label=label)) for label in "ab"]
    assert [job["queue_position"] for job in equals] == [1, 1]
    withdraw(daemon, "cancel", blocker)
    first, second = map(daemon.finish, equals)
    assert (first["cached"], second["cached"]) == (False, True)
    assert first["result"] == second["result"]
    assert len(os.listdir(daemon.data / "results")) == 1


@pytest.mark.parametrize("how", ["cancel", "delete"])
def test_a_running_equal_job_keeps_the_worker(daemon, how):
    first = start_endless(daemon)
    workers = daemon.children()
    second = daemon.submit(endless())
    withdraw(daemon, how, first)
    assert daemon.job(second, 0.1)["state"] == "running"
    assert daemon.children() == workers


@pytest.mark.parametrize("how", ["cancel", "delete"])
def test_a_queued_equal_job_still_finishes(start_daemon, how):
    daemon = start_daemon("--workers", "1")
    blocker = start_endless(daemon)
    first, second = daemon.submit(quick()), daemon.submit(quick())
    withdraw(daemon, how, first)
    withdraw(daemon, how, blocker)
    surface(daemon, daemon.finish(second))
    assert daemon.get(f"/jobs/{first['id']}/files/surface.vtu").status == 404


def test_a_result_lives_as_long_as_one_of_its_jobs(daemon):
    first, second = daemon.run(quick()), daemon.run(quick())
    picture = surface(daemon, first)
    withdraw(daemon, "delete", first)
    assert daemon.job(second) == second and surface(daemon, second) == picture
    withdraw(daemon, "delete", second)
    assert daemon.run(quick())["cached"] is False


def test_failures_and_cancellations_are_not_cached(daemon):
    equals = [start_endless(daemon), daemon.submit(endless())]
    os.kill(*daemon.children(), signal.SIGKILL)
    assert [daemon.job(job, PATIENCE)["state"] for job in equals] == ["failed", "failed"]
    for _ in range(2):
        again = start_endless(daemon)
        assert again["cached"] is False
        withdraw(daemon, "cancel", again)
