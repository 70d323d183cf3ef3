"""Uploads, and jobs on them."""

import hashlib
import math
import os
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import API, until
from samples import PEAR, PLATE, solve, start_endless


# Stokes' law, and the reference drag of this torus.
@pytest.mark.parametrize("name, drag, tolerance", [
    ("sphere.dat", 6 * math.pi, 1e-4), ("torus.dat", 40.745774, 1e-3)])
def test_drag_of_public_files(daemon, shared_geometry, name, drag, tolerance):
    mesh = daemon.upload((shared_geometry / "geopdes" / name).read_bytes())
    job = daemon.run(solve({"mesh": mesh["id"], "level": 2}, n0=6))
    assert job["result"]["bodies"][0]["force"][2] == pytest.approx(-drag, rel=tolerance)


def test_the_same_bytes_are_one_mesh(daemon):
    first, second = daemon.post("/meshes", PLATE), daemon.post("/meshes", PLATE)
    assert (first.status, second.status) == (201, 200)
    mesh = first.json
    assert mesh["id"] == hashlib.sha256(PLATE).hexdigest()
    assert (mesh["closed"], mesh["volume"], mesh["bytes"]) == (False, None, len(PLATE))
    assert mesh["area"] == pytest.approx(6, rel=1e-12)
    daemon.restart()
    assert daemon.send("GET", first.headers["Location"]).json == second.json == mesh
    assert daemon.get("/meshes").json == {"meshes": [mesh], "next": None}


def test_many_uploads_at_once_and_their_pages(daemon):
    with ThreadPoolExecutor(12) as pool:
        meshes = list(pool.map(daemon.upload, (PLATE + b"\n" * k for k in range(12))))
    first = daemon.get("/meshes?limit=7").json
    second = daemon.send("GET", first["next"]).json
    listed = [mesh["id"] for mesh in first["meshes"] + second["meshes"]]
    assert sorted(listed) == sorted(mesh["id"] for mesh in meshes)
    assert second["next"] is None


@pytest.mark.parametrize("content", [b"", PLATE[:-12], bytes(range(256))],
                         ids=["empty", "truncated", "binary"])
def test_a_bad_file_leaves_nothing(daemon, content):
    assert daemon.post("/meshes", content).status == 422
    assert daemon.get("/meshes").json["meshes"] == []
    until(lambda: not list(daemon.data.glob("*/*")), "the upload to be removed")


def test_a_broken_off_upload_leaves_nothing(daemon):
    with socket.create_connection(("127.0.0.1", daemon.port)) as client:
        client.sendall(f"POST {API}/meshes HTTP/1.0\r\nContent-Length: 999\r\n\r\n#".encode())
        until(lambda: os.listdir(daemon.data / "work"), "the upload to begin")
    until(lambda: not os.listdir(daemon.data / "work"), "the upload to be removed")


def test_an_open_surface_cannot_be_solved(daemon):
    reply = daemon.post("/jobs", solve({"mesh": daemon.upload(PLATE)["id"], "level": 1}))
    assert reply.status == 422 and "closed" in reply.json["detail"]
    assert reply.json["pointer"].startswith("/geometry")


def test_a_mesh_in_use_cannot_be_deleted(start_daemon):
    daemon = start_daemon("--workers", "1")
    mesh = daemon.upload(PEAR)["id"]
    blocker = start_endless(daemon)
    request = solve({"mesh": mesh, "level": 0})
    job = daemon.submit(request)
    cancelled = daemon.submit(solve({"mesh": mesh, "level": 1}))
    daemon.post(f"/jobs/{cancelled['id']}/cancel")
    assert daemon.delete(f"/meshes/{mesh}").status == 409
    daemon.delete(f"/jobs/{blocker['id']}")
    job = daemon.finish(job)
    assert daemon.delete(f"/meshes/{mesh}").status == 204
    assert daemon.get(f"/meshes/{mesh}").status == daemon.delete(f"/meshes/{mesh}").status == 404
    assert os.listdir(daemon.data / "meshes") == []
    assert daemon.job(job) == job
    assert daemon.post("/jobs", request).status == 422
