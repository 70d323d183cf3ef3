"""A database that does not match its folder, and files that are lost or damaged."""

import contextlib
import os
import shutil
import signal
import sqlite3

import pytest

from cli import hybem
from daemon import PATIENCE, Daemon, until
from samples import PEAR, PLATE, named_cube, quick, solve, start_endless
from tokens import add_token, holder, sign_up

BOX = {"geometry": {"shape": "box"}, "boundary": {"velocity": [0, 0, 1]}, "tolerance": 1e-12}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def picture(daemon, job):
    return daemon.get(f"/jobs/{job['id']}/files/surface.vtu")


def remove_log(data):
    for path in data.glob("hybem.db-*"):
        path.unlink()


def another_database(data):
    with Daemon() as other:
        for speed in (1, 2):
            other.run(quick(speed=speed))
        assert other.stop() == 0
        shutil.copy(other.data / "hybem.db", data)


def overwrite(path, start, size):
    with open(path, "r+b") as file:
        file.seek(start)
        file.write(b"\xff" * size)


ACCIDENTS = {
    "emptied": (signal.SIGTERM, lambda data: os.truncate(data / "hybem.db", 0)),
    "emptied beside its log": (signal.SIGKILL, lambda data: os.truncate(data / "hybem.db", 0)),
    "removed": (signal.SIGKILL, lambda data: (data / "hybem.db").unlink()),
    "without its log": (signal.SIGKILL, remove_log),
    "replaced": (signal.SIGTERM, another_database),
    "replaced beside its log": (signal.SIGKILL, another_database),
    "cut": (signal.SIGTERM, lambda data: os.truncate(data / "hybem.db", 20000)),
    "overwritten": (signal.SIGTERM, lambda data: overwrite(data / "hybem.db", 0, 4096)),
}


def refuse_start(data):
    before = contents(data)
    for command in (["serve", "--listen", "127.0.0.1:0"], ["verify"]):
        done = hybem(*command, "--data", data)
        assert done.returncode == 1 and "To restore" in done.stderr, done.stderr
    assert contents(data) == before


@pytest.mark.parametrize("accident", ACCIDENTS)
def test_a_database_that_does_not_match_is_refused(daemon, accident, tmp_path):
    ann = sign_up(daemon, "ann")
    ann.upload(PLATE)
    job = ann.run(quick())
    how, damage = ACCIDENTS[accident]
    daemon.stop(how)
    for path in daemon.data.glob("hybem.db*"):
        shutil.copy(path, tmp_path)
    damage(daemon.data)
    refuse_start(daemon.data)
    assert hybem("token", "add", "eve", "--data", daemon.data).returncode == 1
    for path in tmp_path.glob("hybem.db*"):
        shutil.copy(path, daemon.data)
    daemon.start()
    assert ann.job(job) == job and picture(ann, job).status == 200


def test_an_older_copy_cannot_open_a_closed_service(daemon, tmp_path):
    assert hybem("backup", tmp_path / "old", "--data", daemon.data).returncode == 0
    add_token(daemon.data, "ann")
    assert daemon.stop() == 0
    shutil.copy(tmp_path / "old" / "hybem.db", daemon.data)
    refuse_start(daemon.data)


def test_a_backup_copied_over_newer_files_is_refused(daemon, tmp_path):
    assert hybem("backup", tmp_path / "old", "--data", daemon.data).returncode == 0
    daemon.run(quick())
    assert daemon.stop() == 0
    shutil.copytree(tmp_path / "old", daemon.data, dirs_exist_ok=True)
    refuse_start(daemon.data)


@pytest.mark.parametrize("accident", ["emptied beside its log", "removed", "without its log"])
def test_a_repair_keeps_every_file_and_the_service_closed(daemon, accident):
    ann = sign_up(daemon, "ann")
    ann.upload(PLATE)
    kept = {PLATE, picture(ann, ann.run(quick())).body}
    how, damage = ACCIDENTS[accident]
    daemon.stop(how)
    damage(daemon.data)
    assert hybem("verify", "--repair", "--data", daemon.data).returncode == 0
    assert kept <= set(contents(daemon.data / "unclaimed").values())
    daemon.start()
    assert daemon.get("/jobs").status == 401
    holder(daemon, add_token(daemon.data, "ann")).run(quick())


def flip_a_byte(path):
    overwrite(path, path.stat().st_size // 2, 1)


DAMAGES = {"removed": os.unlink, "cut": lambda path: os.truncate(path, 40), "changed": flip_a_byte}


@pytest.mark.parametrize("damage", DAMAGES)
def test_an_upload_restores_a_mesh(daemon, damage, tmp_path):
    mesh = daemon.upload(PEAR)
    request = solve({"mesh": mesh["id"], "level": 0})
    DAMAGES[damage](daemon.data / "meshes" / mesh["id"])
    reply = daemon.post(f"/jobs?wait={PATIENCE}", request).json
    detail = reply.get("error", reply)["detail"]
    assert "Upload the file again" in detail and str(daemon.folder) not in detail
    detail = daemon.post("/preview", {"geometry": {"mesh": mesh["id"]}}).json["detail"]
    assert "Upload the file" in detail and str(daemon.folder) not in detail
    found = hybem("verify", "--repair", "--data", daemon.data)
    assert found.returncode == 1 and mesh["id"] in found.stdout
    assert daemon.get(f"/meshes/{mesh['id']}").json["lost"]
    backup = hybem("backup", tmp_path / "copy", "--data", daemon.data)
    assert backup.returncode == 0 and "warning" in backup.stderr
    assert daemon.upload(PEAR) == mesh
    daemon.run(request)
    assert hybem("verify", "--data", daemon.data).returncode == 0


@pytest.mark.parametrize("damage, first_use", [
    ("removed", "post"), ("cut", "download"), ("changed", "download"), ("changed", "post"),
    ("cut", "check"), ("removed", "study")])
def test_a_damaged_result_is_computed_again(daemon, damage, first_use):
    job = daemon.run(quick())
    size = len(picture(daemon, job).body)
    DAMAGES[damage](*daemon.data.glob("results/*/surface.vtu"))
    if first_use == "download":
        reply = picture(daemon, job)
        assert reply.status == 404 and "post its request again" in reply.json["detail"]
    elif first_use == "check":
        assert not daemon.post("/jobs/check", quick()).json["cached"]
    again = daemon.run({"base": quick(), "vary": {"viscosity": [1]}} if first_use == "study"
                       else quick())
    assert not again["cached"] and not daemon.job(job)["pruned"]
    whole = picture(daemon, job).body
    assert len(whole) == size and whole.endswith(b"</VTKFile>\n")
    assert hybem("verify", "--data", daemon.data).returncode == 0


def test_files_that_were_only_copied_are_kept(daemon):
    job = daemon.run(quick())
    for path in daemon.data.glob("results/*/*"):
        os.utime(path, (0, 0))
    assert picture(daemon, job).status == 200 and daemon.submit(quick())["cached"]


def test_verify_finds_damage_that_left_no_trace(daemon):
    job = daemon.run(quick())
    (path,) = daemon.data.glob("results/*/surface.vtu")
    before = path.stat()
    flip_a_byte(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    found = hybem("verify", "--data", daemon.data)
    assert found.returncode == 1 and job["id"] in found.stdout and path.exists()
    assert hybem("verify", "--repair", "--data", daemon.data).returncode == 0
    assert not daemon.run(quick())["cached"]
    with contextlib.closing(sqlite3.connect(daemon.data / "hybem.db")) as db, db:
        db.execute("UPDATE results SET json = substr(json, 1, 50)")
    found = hybem("verify", "--data", daemon.data)
    assert found.returncode == 1 and f"result of job {job['id']}" in found.stdout


def test_a_result_cut_short_is_served_only_under_that_limit(start_daemon):
    daemon = start_daemon("--workers", "1", "--job-memory", "80M")
    short = daemon.run(BOX)
    assert not short["result"]["estimate"]["converged"]
    assert "memory" in " ".join(short["result"]["warnings"]) and daemon.submit(BOX)["cached"]
    daemon.flags = ("--job-memory", "2G")
    daemon.restart()
    assert not daemon.post("/jobs/check", BOX).json["cached"]
    assert daemon.submit(BOX)["state"] == "running"
    assert daemon.job(short) == short and picture(daemon, short).status == 200


def test_each_uploader_keeps_their_name_for_a_mesh(daemon):
    ann, bob, cid = (sign_up(daemon, name) for name in ("ann", "bob", "cid"))
    ann.post("/meshes?name=draft.obj", named_cube())
    path = "/meshes/" + ann.post("/meshes?name=cell.obj", named_cube()).json["id"]
    assert bob.post("/meshes?name=junk.obj", named_cube()).json["name"] == "junk.obj"
    assert [user.get(path).json["name"] for user in (ann, bob, cid)] \
        == [user.get("/meshes").json["meshes"][0]["name"] for user in (ann, bob, cid)] \
        == ["cell.obj", "junk.obj", "cell.obj"]


def test_health_says_when_the_queue_cannot_run(daemon):
    with contextlib.closing(sqlite3.connect(daemon.data / "hybem.db", isolation_level=None)) as db:
        db.execute("CREATE TRIGGER broken BEFORE UPDATE OF state ON computations"
                   " BEGIN SELECT raise(ABORT, 'out of order'); END")
        job = daemon.submit(quick())
        reply = daemon.get("/health")
        assert (reply.status, reply.json["status"]) == (503, "stalled")
        assert "out of order" in reply.json["detail"]
        db.execute("DROP TRIGGER broken")
    daemon.finish(job)
    assert daemon.get("/health").json["status"] == "ok"


def test_health_says_when_the_database_is_gone(daemon):
    start_endless(daemon)
    (daemon.data / "hybem.db").unlink()
    until(lambda: daemon.get("/health").json["status"] == "stalled")
