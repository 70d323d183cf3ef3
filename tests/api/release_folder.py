"""Writes tests/data/release/ with the executable of a release:

    HYBEM=path/to/hybem python3 tests/api/release_folder.py path/to/its/examples

folder.tar.xz is a data folder as kill -9 left it. replies.json has its tokens, and what the
service answered from it. examples.json has the example requests and the members of their results.
"""

import hashlib
import json
import signal
import sys
import tarfile
from pathlib import Path

from cli import answer, hybem
from daemon import PATIENCE, ROOT, Daemon
from samples import PEAR, PLATE, endless, named_cube, solve
from tokens import add_token, holder, token_command

RELEASE = ROOT / "tests" / "data" / "release"
SMALL = {"shape": "sphere", "patches": 6, "level": 0}
SHEET = {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 1}, "scheme": {"name": "DG"}}
RULE = {"kind": "rule", "rule": "gauss", "point": "corner", "n": 4}
CUT_SHORT = {"geometry": {"shape": "box"}, "boundary": {"velocity": [0, 0, 1]}, "tolerance": 1e-5}


def members(value, path=""):
    """The paths of all members, with * for the items of an array."""
    if isinstance(value, dict):
        return {found for name, inner in value.items()
                for found in {f"{path}/{name}"} | members(inner, f"{path}/{name}")}
    if isinstance(value, list):
        return {found for inner in value for found in members(inner, f"{path}/*")}
    return set()


def released_examples():
    return json.loads((RELEASE / "examples.json").read_text())


def digest(content):
    return hashlib.sha256(content).hexdigest()


def fill(ann, bob):
    cube = ann.post("/meshes?name=W%C3%BCrfel.obj", named_cube()).json["id"]
    bob.upload(named_cube())
    bob.post("/meshes?name=pear.dat", PEAR)
    ann.upload(PLATE)
    moved = {"velocity": [0, 0, 1]}
    pair = [{"geometry": {**SMALL, "center": [0, 0, z]}, "boundary": moved} for z in (2, 5)]
    grid = {"min": [2, 2, 2], "max": [3, 3, 3], "count": [2, 2, 2]}
    for request in (
            solve(SMALL, label='a "quoted" läbel', probes=[[2, 0, 0]], grid=grid),
            {"bodies": pair, "wall": {"point": [0, 0, 0], "normal": [0, 0, 1]}},
            {"kind": "resistance", "geometry": {"mesh": cube, "level": 0}},
            SHEET, RULE, json.loads((ROOT / "examples" / "kernel-limits.json").read_text()),
            {"kind": "study", "label": "rates", "base": SHEET, "vary": {"scheme.n0": [2, 3, 4]}},
            {"kind": "study", "base": RULE, "vary": {"n": [4, 5, -1]}}):
        ann.run(request)
    bob.run(SHEET)
    overlapping = [{"geometry": {"mesh": cube, "level": 0}, "boundary": moved}] * 2
    assert ann.job(ann.submit({"bodies": overlapping}), PATIENCE)["state"] == "failed"
    ann.post(f"/jobs/{ann.submit(endless(speed=2))['id']}/cancel")


def record(client):
    jobs = client.get("/jobs").json["jobs"]
    cases = [case for job in jobs for case in client.get(f"/jobs?parent={job['id']}").json["jobs"]]
    meshes = client.get("/meshes").json["meshes"]
    paths = ["/meshes"] + [f"/meshes/{mesh['id']}" for mesh in meshes]
    paths += [f"/jobs/{job['id']}" for job in jobs + cases]
    files = {(job["kind"], f"/jobs/{job['id']}/files/{name}")
             for job in jobs + cases for name in job["files"]}
    return {"list": jobs, "replies": {path: client.get(path).json for path in paths},
            "files": {path: digest(client.get(path).body)
                      for kind, path in sorted(files) if kind != "study"},
            "study_files": {path: client.get(path).body.decode()
                            for kind, path in sorted(files) if kind == "study"},
            "rules": {path: client.get(path).json
                      for path in ("/rules/gauss?n=3", "/rules/adjusted?type=2")}}


def write_folder():
    with Daemon("--workers", "1", "--job-memory", "60M") as daemon:
        tokens = {"ann": add_token(daemon.data, "ann", "--admin"),
                  "bob": add_token(daemon.data, "bob"), "eve": add_token(daemon.data, "eve")}
        token_command(daemon.data, "revoke", "eve")
        ann = holder(daemon, tokens["ann"])
        ann.run(solve(SMALL, speed=3))
        hybem("prune", "--days", "0", "--data", daemon.data)
        assert "memory" in ann.run(CUT_SHORT)["result"]["warnings"][0]
        daemon.flags = ("--workers", "1")
        daemon.restart()
        fill(ann, holder(daemon, tokens["bob"]))
        stored = record(ann)
        unfinished = [ann.submit(request)["id"] for request in (endless(), solve(SMALL, speed=4))]
        numerics = ann.get("/health").json["numerics_version"]
        daemon.stop(signal.SIGKILL)
        with tarfile.open(RELEASE / "folder.tar.xz", "w:xz") as archive:
            archive.add(daemon.data, "data")
    stored = {"tokens": tokens, "numerics": numerics, "unfinished": unfinished, **stored}
    (RELEASE / "replies.json").write_text(json.dumps(stored) + "\n")


def write_examples(folder):
    lines = [json.dumps({"name": path.stem, "request": json.loads(path.read_text()),
                         "members": sorted(members(answer(hybem("run", path))))})
             for path in sorted(folder.glob("*.json"))]
    (RELEASE / "examples.json").write_text("[" + ",\n".join(lines) + "]\n")


if __name__ == "__main__":
    RELEASE.mkdir(exist_ok=True)
    write_folder()
    write_examples(Path(sys.argv[1]))
