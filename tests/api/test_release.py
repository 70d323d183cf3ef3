"""What the first release stored still opens, and what it answered is still answered."""

import contextlib
import csv
import json
import shutil
import sqlite3
import tarfile

import pytest

from cli import EXAMPLES, answer, hybem
from crash import integrity
from release_folder import CUT_SHORT, RELEASE, SHEET, digest, members, released_examples
from tokens import holder

STORED = json.loads((RELEASE / "replies.json").read_text())


def unpack(folder):
    with tarfile.open(RELEASE / "folder.tar.xz") as archive:
        archive.extractall(folder)
    return folder / "data"


def query(data, sql):
    with contextlib.closing(sqlite3.connect(data / "hybem.db")) as db:
        return db.execute(sql).fetchall()


@pytest.fixture
def upgraded(start_daemon):
    daemon = start_daemon("--workers", "1")
    assert daemon.stop() == 0
    shutil.rmtree(daemon.data)
    unpack(daemon.folder)
    daemon.start()
    return daemon


@pytest.fixture
def ann(upgraded):
    return holder(upgraded, STORED["tokens"]["ann"])


def cells(text):
    def value(cell):
        with contextlib.suppress(ValueError):
            return float(cell)
        return cell
    return [[value(cell) for cell in row] for row in csv.reader(text.splitlines())]


def test_the_replies_and_files_are_the_same(upgraded, ann):
    assert {job["kind"] for job in STORED["list"]} == {
        "solve", "resistance", "quadrature", "rule", "kernel", "study"}
    assert ann.get("/jobs").json["jobs"][len(STORED["unfinished"]):] == STORED["list"]
    for path, reply in STORED["replies"].items():
        assert ann.get(path).json == reply, path
    for path, expected in STORED["files"].items():
        assert digest(ann.get(path).body) == expected, path
    for path, text in STORED["study_files"].items():
        read = cells if path.endswith(".csv") else json.loads
        assert read(ann.get(path).body.decode()) == read(text), path
    assert integrity(upgraded) == [("ok",)] and not (upgraded.data / "unclaimed").exists()
    assert hybem("verify", "--data", upgraded.data).returncode == 0


def test_tokens_rule_tables_and_the_cache_still_work(upgraded, ann, tmp_path):
    statuses = [holder(upgraded, STORED["tokens"][name]).get("/jobs").status
                for name in ("bob", "eve")]
    assert statuses == [200, 401] and upgraded.get("/jobs").status == 401
    tables = "SELECT numerics, key, points, weights FROM rules"
    assert set(query(upgraded.data, tables)) >= set(query(unpack(tmp_path), tables)) != set()
    same_numerics = ann.get("/health").json["numerics_version"] == STORED["numerics"]
    for path, table in STORED["rules"].items():
        found = ann.get(path).json
        assert found["cached"] == same_numerics
        assert found["weights"] == pytest.approx(table["weights"], rel=1e-12)
    assert ann.submit(SHEET)["cached"] == same_numerics
    assert not ann.submit(CUT_SHORT)["cached"]


def test_unfinished_jobs_run_and_meshes_can_be_used(ann):
    running, queued = STORED["unfinished"]
    assert ann.post(f"/jobs/{running}/cancel").json["state"] == "cancelled"
    ann.finish({"id": queued})
    (cube,) = [mesh for mesh in ann.get("/meshes").json["meshes"] if mesh["format"] == "obj"]
    job = ann.run({"geometry": {"mesh": cube["id"], "level": 1}, "boundary": {"force": [0, 0, 1]}})
    assert job["result"]["mesh"]["volume"] == pytest.approx(1)


def test_old_jobs_are_summarised_and_found_like_new_ones(upgraded, ann):
    upgraded.observer = None

    def summary(job):
        (found,) = ann.get(f"/jobs?view=summary&q={job['id']}").json["jobs"]
        return found["summary"]
    for old in STORED["list"]:
        converged = (old["result"] or {}).get("estimate", {}).get("converged")
        assert summary(old)["converged"] == converged
        new = ann.submit(old["request"])
        for member in ("bodies", "shape", "mesh", "rule", "wall"):
            assert summary(old)[member] == summary(new)[member], (old["request"], member)
        ann.delete(f"/jobs/{new['id']}")
    assert [job["state"] for job in ann.get("/jobs?q=RFEL.obj").json["jobs"]] == ["failed", "done"]
    assert [job["label"] for job in ann.get("/jobs?q=sheet").json["jobs"]] == ["", "rates", ""]


def test_the_commands_leave_it_in_its_own_format(tmp_path):
    data = unpack(tmp_path)
    for command in (["verify"], ["backup", tmp_path / "copy"], ["token", "add", "cid"],
                    ["prune", "--days", "0"]):
        done = hybem(*command, "--data", data)
        assert done.returncode == 0, done.stderr
    assert [query(folder, "PRAGMA user_version") for folder in (data, tmp_path / "copy")] \
        == [[(1,)], [(1,)]]


@pytest.mark.parametrize("damage", ["emptied", "replaced"])
def test_its_folder_is_not_taken_with_another_database(daemon, tmp_path, damage):
    data = unpack(tmp_path)
    assert daemon.stop() == 0
    for path in data.glob("hybem.db-*"):
        path.unlink()
    (data / "hybem.db").write_bytes(
        b"" if damage == "emptied" else (daemon.data / "hybem.db").read_bytes())
    before = sorted(data.rglob("*"))
    done = hybem("serve", "--listen", "127.0.0.1:0", "--data", data)
    assert done.returncode == 1 and "To restore" in done.stderr
    assert sorted(data.rglob("*")) == before


def test_its_examples_run_and_keep_their_members():
    """test_examples.py holds those that are still in examples/ to their members."""
    current = [json.loads(path.read_text()) for path in EXAMPLES.glob("*.json")]
    examples = released_examples()
    assert len(examples) == 19
    for example in examples:
        if example["request"] not in current:
            request = json.dumps(example["request"]).encode()
            result = answer(hybem("run", "-", stdin=request, cwd=EXAMPLES))
            assert set(example["members"]) - members(result) == set(), example["name"]
