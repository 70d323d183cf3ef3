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


def named_cube():
    """The unit cube as an OBJ file, with the groups top, sides and 7."""
    corners = "".join(f"v {x} {y} {z}\n" for z in (0, 1) for y in (0, 1) for x in (0, 1))
    return (corners + "g top\nf 5 6 8 7\ng sides\nf 1 2 6 5\nf 2 4 8 6\nf 4 3 7 8\nf 3 1 5 7\n"
            "g 7\nf 1 3 4 2\n").encode()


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
