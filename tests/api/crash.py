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

from daemon import until
from samples import PLATE, solve


def alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def sphere(speed):
    return solve({"shape": "sphere", "patches": 6, "level": 1}, n0=6, speed=speed)


def load(daemon, draw, jobs, meshes, faults):
    """Posts until the daemon is gone, and notes what it acknowledged."""
    try:
        while True:
            speed, length = draw.uniform(1, 1000), draw.uniform(1, 1000)
            job = daemon.submit(sphere(speed))
            jobs[job["id"]] = speed
            content = PLATE.replace(b"0 2 0 2", f"0 {length} 0 {length}".encode())
            meshes[daemon.upload(content)["id"]] = content
            daemon.job(job, draw.choice([0, 1]))
    except (OSError, http.client.HTTPException):
        pass
    except Exception as fault:
        faults.append(fault)


def integrity(daemon):
    address = f"file:{daemon.data}/hybem.db?mode=ro"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as db:
        return db.execute("PRAGMA integrity_check").fetchall() + db.execute(
            "PRAGMA foreign_key_check").fetchall()


def crash_rounds(daemon, rounds, seed=1):
    """Returns the numbers of acknowledged jobs and meshes, and of child processes hit."""
    draw = random.Random(seed)
    jobs, meshes, faults, hit = {}, {}, [], 0
    for _ in range(rounds):
        before = len(meshes)
        clients = [threading.Thread(target=load, args=(daemon, random.Random(draw.random()), jobs,
                                                       meshes, faults)) for _ in range(3)]
        for client in clients:
            client.start()
        until(lambda: len(meshes) > before or faults, "the load")
        time.sleep(draw.uniform(0, 0.25))
        children = daemon.children()
        daemon.stop(signal.SIGKILL)
        for client in clients:
            client.join()
        assert not faults, faults
        until(lambda: not any(map(alive, children)), "the workers to die")
        hit += len(children)
        daemon.start()
        assert integrity(daemon) == [("ok",)]
    for name, speed in jobs.items():
        force = daemon.finish({"id": name})["result"]["bodies"][0]["force"][2]
        assert abs(force / (-6 * math.pi * speed) - 1) < 1e-3, (name, speed, force)
        assert daemon.get(f"/jobs/{name}/files/surface.vtu").body.rstrip().endswith(b"</VTKFile>")
    for name, content in meshes.items():
        assert daemon.get(f"/meshes/{name}").status == 200
        assert (daemon.data / "meshes" / name).read_bytes() == content
    return len(jobs), len(meshes), hit
