"""What the service adds to a request: a cached one, and a tiny new one."""

import statistics
import sys
import time
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
Daemon, samples = import_module("daemon").Daemon, import_module("samples")


def timed(daemon, speed):
    """The seconds until the reply, and those of the computation."""
    start = time.perf_counter()
    reply = daemon.post("/jobs?wait=10", samples.quick(speed=speed))
    return time.perf_counter() - start, reply.json["result"]["seconds"]["total"]


def main():
    with Daemon() as daemon:
        new = [whole - own for whole, own in (timed(daemon, speed) for speed in range(1, 60))]
        cached = [timed(daemon, 1)[0] for _ in range(200)]
    for what, times, target in (("a cached request", cached, 2),
                                ("a tiny new request, beyond its computation", new, 20)):
        median = 1e3 * statistics.median(times)
        verdict = "met" if median <= target else "MISSED"
        print(f"{what}: median {median:.1f} ms (target <= {target}: {verdict})")


if __name__ == "__main__":
    main()
