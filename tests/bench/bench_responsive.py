"""Health and the daemon's memory while the largest legal requests are checked, posted, read,
listed and deleted. Names as arguments choose some of the requests."""

import gzip
import http.client
import json
import multiprocessing
import random
import sys
import time
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
launcher, large, samples = (import_module(name) for name in ("daemon", "large_requests", "samples"))

MOST_MILLISECONDS, MOST_MEGABYTES = 50, 200
PAUSE = 0.005  # seconds between two questions for the health
COARSE = {"shape": "sphere", "patches": 6, "level": 0}


def probes(count):
    points = [[random.uniform(2, 9) for _ in range(3)] for _ in range(count)]
    return samples.solve(COARSE, probes=points)


def lattice(count, **more):
    return [{"geometry": {**COARSE, "center": [9 * (k % 22), 9 * (k // 22 % 22), 9 * (k // 484)]},
             **more} for k in range(count)]


def formula_bodies():
    return {"bodies": lattice(3900, boundary=large.long_formula(140)["boundary"])}


# Name: the request, whether it runs to its end, and how often it is posted.
REQUESTS = {
    "cases": (lambda: large.SQUIRMERS, False, 1),
    "regions": (lambda: large.bands(1000), False, 1),
    "formulas": (formula_bodies, False, 1),
    "bodies": (lambda: {"bodies": lattice(10000, boundary={"force": [0, 0, 1]})}, False, 1),
    "probes": (lambda: probes(100000), True, 10),
    "matrices": (lambda: {"kind": "resistance", "bodies": lattice(200),
                          "scheme": {"name": "DGr", "n0": 2}}, True, 3),
    "large-cases": (lambda: {"base": probes(100000), "vary": {"viscosity": [1] * 5}}, True, 1),
    "done-cases": (lambda: {"base": {"kind": "rule", "rule": "gauss", "point": "corner"},
                            "vary": {"n": list(range(1, 11)) * 100, "degree": list(range(1, 11))}},
                   True, 1),
}


def ask_health(port, stop, results):
    """In a process of its own, so that this script's parsing does not delay it. A slow answer
    also counts for the questions that were due meanwhile."""
    connection, times = http.client.HTTPConnection("127.0.0.1", port), []
    while not stop.wait(PAUSE):
        start = time.perf_counter()
        connection.request("GET", launcher.API + "/health")
        status = json.loads(connection.getresponse().read())["status"]
        seconds = time.perf_counter() - start if status == "ok" else launcher.PATIENCE
        times += [seconds - k * PAUSE for k in range(1 + int(seconds / PAUSE))]
    results.put(sorted(times))


def fetch(daemon, path):
    reply = daemon.get(path)
    assert reply.status == 200, reply
    return len(reply.body)


def exercise(daemon, make, runs, copies):
    """Returns what was sent and received."""
    body = json.dumps(make(), separators=(",", ":")).encode()
    checked = daemon.post("/jobs/check", body)
    if checked.status != 200:
        return f"{len(body) / 1e6:.2f} MB REFUSED: {checked.json['detail']}"
    replies = [daemon.post("/jobs", body) for _ in range(copies)]
    assert all(reply.status in (200, 202) for reply in replies), replies
    paths = [reply.headers["Location"].removeprefix(launcher.API) for reply in replies]
    while (job := daemon.get(f"{paths[0]}?wait={60 if runs else 0}").json)["finished"] is None \
            and runs:
        pass
    assert job["state"] == "done" or not runs, job["error"]
    reads = [paths[0], "/jobs", "/jobs?view=summary", "/jobs?q=sphere&limit=1",
             f"/jobs?parent={job['id']}&limit=1000"]
    size = max([fetch(daemon, path) for path in reads]
               + [fetch(daemon, f"{paths[0]}/files/{name}") for name in job["files"]])
    assert daemon.patch(paths[0], {"label": "large"}).status == 200
    assert all(daemon.delete(path).status == 204 for path in paths)
    return f"{len(body) / 1e6:.2f} MB sent, {size / 1e6:.1f} MB read"


def others(daemon):
    empty = b'{"bodies":[' + b"{}," * 2_790_000 + b"{}]}"
    for _ in range(10):
        assert daemon.post("/jobs", empty).status == 422
        assert daemon.post("/jobs", gzip.compress(empty)).status == 422
        fetch(daemon, "/rules/gauss?n=256")
    packed = gzip.compress(samples.PLATE + b"\n" * (500 << 20), 1)
    for headers in ({}, {"Content-Encoding": "gzip"}):
        assert daemon.send("POST", launcher.API + "/meshes", packed, headers).status < 500
    return "8 MB of {}, rule tables, an upload of 500 MB"


def measure(name):
    stop, results = multiprocessing.Event(), multiprocessing.Queue()
    with launcher.Daemon() as daemon:
        asker = multiprocessing.Process(target=ask_health, args=(daemon.port, stop, results))
        asker.start()
        start = time.monotonic()
        try:
            note = exercise(daemon, *REQUESTS[name]) if name in REQUESTS else others(daemon)
        finally:
            stop.set()
        times = results.get()
        asker.join()
        status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    megabytes = int(status.split("VmHWM:")[1].split()[0]) * 1024e-6
    tail = 1e3 * times[int(0.99 * len(times))]
    print(f"{name:12} health 99% {tail:5.1f} ms, worst {1e3 * times[-1]:5.1f} ms; daemon "
          f"{megabytes:3.0f} MB; {time.monotonic() - start:3.0f} s; {note}", flush=True)
    return tail <= MOST_MILLISECONDS and megabytes <= MOST_MEGABYTES and "REFUSED" not in note


if __name__ == "__main__":
    random.seed(1)
    met = [measure(name) for name in sys.argv[1:] or [*REQUESTS, "others"]]
    print(f"targets: {MOST_MILLISECONDS} ms and {MOST_MEGABYTES} MB, and none refused")
    sys.exit(0 if all(met) else "a target was missed")
