"""Requests and files that the daemon's tests share."""

import numpy as np

from daemon import ROOT, until

FILES = ROOT / "tests" / "api" / "files"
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


UNIT_CUBE = np.array([[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)])
# The top comes first.
BOX_FACES = [[4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6], [0, 2, 3, 1]]
# Nodes and faces of a chiral body with no symmetry: its narrower top is turned and moved aside.
TWISTED_BAR = (np.array([[-64, -24, 0], [64, -24, 0], [-64, 24, 0], [56, 32, 0], [-16, -44, 224],
                         [60, 16, 240], [-32, -20, 232], [44, 40, 256]]) / 64, BOX_FACES)


def obj_file(nodes, faces):
    lines = [f"v {x:.17g} {y:.17g} {z:.17g}\n" for x, y, z in nodes]
    return "".join(lines + ["f" + "".join(f" {k + 1}" for k in face) + "\n"
                            for face in faces]).encode()


def sphere_file(center, top=1):
    """The unit sphere in the GeoPDEs format: a half circle swept round z. Its upper half is
    stretched to the height `top`."""
    ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    points = [np.array([r * x + center[0], r * y + center[1], max(z, top * z) + center[2], 1])
              * 0.5 ** ((abs(x * y) + abs(r * z)) / 2)
              for r, z in [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1)] for x, y in ring]
    rows = "".join(" ".join(map(str, row)) + "\n" for row in np.transpose(points))
    knots = "0 0 0 1 1 2 2 3 3 4 4 4\n0 0 0 1 1 2 2 2"
    return f"2 3 1 0 0\nPATCH 1\n2 2\n9 5\n{knots}\n{rows}".encode()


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
