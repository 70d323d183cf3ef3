"""Rounds of kill -9 under load, for the test and the benchmark."""

import contextlib
import http.client
import math
import random
import signal
import sqlite3
import threading
import time
from pathlib import Path

from cli import hybem
from daemon import until
from samples import PLATE, solve


def alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def sphere(speed):
    return solve({"shape": "sphere", "patches": 6, "level": 1}, n0=6, speed=speed)


def rules(degrees):
    return {"base": {"kind": "rule", "rule": "gauss", "point": "corner", "n": 2},
            "vary": {"degree": degrees}}


class Ledger:
    """What the daemon has acknowledged."""

    def __init__(self):
        self.jobs, self.studies, self.meshes = {}, {}, {}
        self.deleted, self.faults = [], []


def load(daemon, draw, ledger):
    """Posts and deletes until the daemon is gone."""
    try:
        while True:
            speed, length = draw.uniform(1, 1000), draw.uniform(1, 1000)
            job = daemon.submit(sphere(speed))
            keeps = draw.random() < 0.5
            if keeps:
                ledger.jobs[job["id"]] = speed
            content = PLATE.replace(b"0 2 0 2", f"0 {length} 0 {length}".encode())
            ledger.meshes[daemon.upload(content)["id"]] = content
            degrees = draw.sample(range(1, 21), 3)
            ledger.studies[daemon.submit(rules(degrees))["id"]] = degrees
            daemon.job(job, draw.choice([0, 1]))
            if not keeps:
                assert daemon.delete(f"/jobs/{job['id']}").status == 204
                ledger.deleted.append(job["id"])
    except (OSError, http.client.HTTPException):
        pass
    except Exception as fault:
        ledger.faults.append(fault)


def integrity(daemon):
    address = f"file:{daemon.data}/hybem.db?mode=ro"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as db:
        return db.execute("PRAGMA integrity_check").fetchall() + db.execute(
            "PRAGMA foreign_key_check").fetchall()


def crash_once(daemon, draw, ledger):
    """Returns the number of child processes that were hit."""
    before = len(ledger.meshes)
    clients = [threading.Thread(target=load, args=(daemon, random.Random(draw.random()), ledger))
               for _ in range(2)]
    for client in clients:
        client.start()
    until(lambda: len(ledger.meshes) > before or ledger.faults, "the load")
    time.sleep(draw.uniform(0, 0.15))
    children = daemon.children()
    daemon.stop(signal.SIGKILL)
    for client in clients:
        client.join()
    assert not ledger.faults, ledger.faults
    until(lambda: not any(map(alive, children)), "the workers to die")
    daemon.start()
    assert integrity(daemon) == [("ok",)]
    return len(children)


def audit(daemon, ledger):
    for name, speed in ledger.jobs.items():
        force = daemon.finish({"id": name})["result"]["bodies"][0]["force"][2]
        assert abs(force / (-6 * math.pi * speed) - 1) < 1e-3, (name, speed, force)
        assert daemon.get(f"/jobs/{name}/files/surface.vtu").body.rstrip().endswith(b"</VTKFile>")
    for name, degrees in ledger.studies.items():
        cases = daemon.finish({"id": name})["result"]["cases"]
        assert [(case["parameters"]["degree"], case["state"]) for case in cases] \
            == [(degree, "done") for degree in degrees]
    for name, content in ledger.meshes.items():
        assert daemon.get(f"/meshes/{name}").status == 200
        assert (daemon.data / "meshes" / name).read_bytes() == content
    assert all(daemon.get(f"/jobs/{name}").status == 404 for name in ledger.deleted)
    verified = hybem("verify", "--data", daemon.data)
    assert verified.returncode == 0, verified.stdout + verified.stderr


def crash_rounds(daemon, rounds, seed=1):
    """Returns the ledger, and the number of child processes that were hit."""
    draw, ledger = random.Random(seed), Ledger()
    hit = sum(crash_once(daemon, draw, ledger) for _ in range(rounds))
    audit(daemon, ledger)
    return ledger, hit
