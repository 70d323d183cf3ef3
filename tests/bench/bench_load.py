"""Reads under load: busy workers, 10,000 stored jobs and 200 clients; then lists at 100,000."""

import asyncio
import contextlib
import os
import random
import sqlite3
import statistics
import sys
import time
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
Daemon, samples = import_module("daemon").Daemon, import_module("samples")

CLIENTS, SECONDS, POLL_SECONDS = 200, 15, 0.25


def fill(daemon, first, last):
    """Copies the first job and its computation."""
    numbers = f"WITH n(i) AS (SELECT {first} UNION ALL SELECT i + 1 FROM n WHERE i < {last - 1}) "
    with contextlib.closing(sqlite3.connect(daemon.data / "hybem.db")) as db, db:
        db.execute(numbers + "INSERT INTO computations (id, key, state, owner, turn, memory)"
                   " SELECT 1000 + i, i, state, owner, turn, memory FROM n, computations"
                   " WHERE id = 1")
        db.execute(numbers + "INSERT INTO results SELECT 1000 + i, json FROM n, results"
                   " WHERE id = 1")
        columns = "state, owner, cached, kind, label, created, started, finished, subject"
        db.execute(numbers + f"INSERT INTO jobs (sequence, id, computation, {columns}) SELECT"
                   f" 1000 + i, printf('%016x', i), 1000 + i, {columns} FROM n, jobs"
                   " WHERE sequence = 1")
        db.execute(numbers + "INSERT INTO job_requests SELECT 1000 + i, shapes, meshes, json"
                   " FROM n, job_requests WHERE id = 1")


def megabytes(daemon):
    pages = int(Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[1])
    return round(1e-6 * pages * os.sysconf("SC_PAGESIZE"), 1)


async def client(port, next_path, times, end):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    while time.monotonic() < end:
        await asyncio.sleep(random.uniform(0, 2 * POLL_SECONDS))
        start = time.monotonic()
        writer.write(f"GET /api/v1{next_path()} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        assert head.startswith(b"http/1.1 200"), head
        await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
        times.append(time.monotonic() - start)
    writer.close()


async def crowd(daemon, running):
    paths = {"health": lambda: "/health", "job": lambda: f"/jobs/{random.randrange(1, 10000):016x}",
             "wait": lambda: f"/jobs/{running['id']}?wait=2"}
    times, memory = {name: [] for name in paths}, []
    end = time.monotonic() + SECONDS
    clients = asyncio.gather(*(client(daemon.port, paths[name], times[name], end)
                               for name in ["health", "job", "wait", "wait"] * (CLIENTS // 4)))
    for _ in range(5):
        await asyncio.sleep(SECONDS / 5)
        memory.append(megabytes(daemon))
    await clients
    return times, memory


def list_milliseconds(daemon):
    times = []
    for _ in range(100):
        start = time.monotonic()
        assert daemon.get("/jobs").status == 200
        times.append(time.monotonic() - start)
    return 1e3 * statistics.median(times)


def main():
    random.seed(1)
    with Daemon() as daemon:
        daemon.run(samples.quick())
        fill(daemon, 1, 10000)
        small = list_milliseconds(daemon)
        workers = daemon.get("/health").json["workers"]
        running = [samples.start_endless(daemon, speed=k + 1) for k in range(workers)]
        times, memory = asyncio.run(crowd(daemon, running[0]))
        assert all(daemon.job(job)["state"] == "running" for job in running)
        for job in running:
            daemon.delete(f"/jobs/{job['id']}")
        fill(daemon, 11000, 101000)
        large = list_milliseconds(daemon)
    print(f"{sum(map(len, times.values()))} requests, none failed; load {os.getloadavg()[0]:.1f}")
    tails = {name: 1e3 * statistics.quantiles(times[name], n=100)[98] for name in ("health", "job")}
    for name, tail in tails.items():
        print(f"{name}: median {1e3 * statistics.median(times[name]):.1f} ms, 99% {tail:.1f} ms")
    print(f"the daemon's memory over the run: {memory} MB")
    print(f"a list page: {small:.1f} ms at 10,000 jobs, {large:.1f} ms at 100,000")
    return max(tails.values()) < 50 and large <= 2 * small and memory[-1] < 1.1 * memory[1]


if __name__ == "__main__":
    sys.exit(0 if main() else "a target was missed")
