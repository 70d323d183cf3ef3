"""Requests and files that the daemon's tests share."""

from daemon import ROOT, until

PEAR = (ROOT / "examples" / "pear.dat").read_bytes()

# A flat bilinear patch, 2 by 3, in the GeoPDEs format.
PLATE = b"""# nurbs mesh v.2.1
2 3 1 0 0
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 2 0 2
0 0 3 3
0 0 0 0
1 1 1 1
"""


def solve(geometry, n0=3, speed=1, **more):
    return {"kind": "solve", "geometry": geometry, "scheme": {"name": "DGr", "n0": n0},
            "boundary": {"velocity": [0, 0, speed]}, **more}


def quick(**more):
    return solve({"shape": "sphere", "patches": 6, "level": 1}, **more)


def endless(**more):
    """Takes minutes and little memory: it is there to be interrupted."""
    return solve({"shape": "sphere", "patches": 6, "level": 4}, n0=32,
                 solver={"operator": "sum"}, **more)


def start_endless(daemon, **more):
    """Returns the job once its worker has reported progress."""
    job = daemon.submit(endless(**more))
    until(lambda: daemon.job(job)["progress"]["stage"] not in ("queued", "starting"), "progress")
    job = daemon.job(job)
    assert job["state"] == "running", job
    return job
