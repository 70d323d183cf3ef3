"""Unlike jobs, and the peak memory of their workers beside its forecast."""

import json
import math
import random
import subprocess
import tempfile
from pathlib import Path

from cli import HYBEM, PEAR, run

MOVED = {"velocity": [0, 0, 1]}
FREE = {"force": [0, 0, -1]}
WALL = {"point": [0, 0, 0], "normal": [0, 0, 1]}


def sphere(**more):
    return {"shape": "sphere", **more}


def moved(geometry, **more):
    return {"geometry": geometry, "boundary": MOVED, **more}


def six_patch(level, scheme="DGr", n0=3, **more):
    return moved(sphere(patches=6, level=level), scheme={"name": scheme, "n0": n0}, **more)


def lattice(count, pitch, boundary=None, **geometry):
    side = math.ceil(count ** (1 / 3))
    places = [[pitch * (k // side ** axis % side) for axis in range(3)] for k in range(count)]
    return [{"geometry": sphere(center=place, **geometry),
             **({"boundary": boundary} if boundary else {})} for place in places]


def points(count):
    draw = random.Random(1)
    return [[draw.uniform(2, 9) for _ in range(3)] for _ in range(count)]


def faceted_ball(folder, rings):
    """An OBJ file of 4 rings (rings - 1) triangles on an ellipsoid."""
    around = 2 * rings
    lines = [f"v {math.sin(t) * math.cos(p)} {1.5 * math.sin(t) * math.sin(p)} {math.cos(t)}"
             for t in (math.pi * i / rings for i in range(1, rings))
             for p in (math.pi * j / rings for j in range(around))] + ["v 0 0 1", "v 0 0 -1"]
    top = len(lines) - 1

    def node(i, j):
        return top if i == 0 else top + 1 if i == rings else (i - 1) * around + j % around + 1
    for i in range(rings):
        for j in range(around):
            a, b, c, d = node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)
            lines += [f"f {x} {y} {z}" for x, y, z in ((a, b, c), (a, c, d)) if len({x, y, z}) == 3]
    path = Path(folder) / f"ball-{rings}.obj"
    path.write_text("\n".join(lines) + "\n")
    return {"file": str(path)}


def jobs(folder):
    ellipsoid = {"shape": "ellipsoid", "semi_axes": [3, 2, 1]}
    torus = {"shape": "torus", "major_radius": 2, "minor_radius": 1}
    cylinder = {"shape": "cylinder", "length": 4}
    grid = {"min": [2, 2, 2], "max": [5, 5, 5], "count": [90, 90, 90]}
    squirmer = {"force": [0, 0, 0], "slip": ["nx * nz", "ny * nz", "nz^2 - 1"]}
    capped = {"velocity": [0, 0, 0], "regions": [{"where": "z > 0.5", "traction": [0, 0, 1]}]}
    row = [moved(sphere(level=0, center=[3 * k, 0, 0])) for k in range(40)]
    return {
        "rule": {"kind": "rule", "rule": "gauss", "point": "corner", "n": 40},
        "duffy rule": {"kind": "rule", "rule": "duffy", "point": "corner", "n": 256},
        "kernel": json.loads((PEAR.parent / "kernel-limits.json").read_text()),
        "quadrature, sheet": {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 2}},
        "quadrature, level 5": {"kind": "quadrature", "geometry": sphere(patches=6, level=5),
                                "scheme": {"name": "DGr"}},
        "level 1": six_patch(1),
        "level 3, n0 8": six_patch(3, n0=8),
        "level 4, resistance": {"kind": "resistance", "geometry": sphere(patches=6, level=4)},
        "level 5": six_patch(5, "DG"),
        "level 4, auto": moved(sphere(patches=6, level=4)),
        "torus, degree 5": moved({**torus, "level": 2, "degree": 5}),
        "100,000 probes": six_patch(1, probes=points(100000)),
        "grid": six_patch(1, grid=grid),
        "forty spheres": {"bodies": row},
        "resistance of 12": {"kind": "resistance", "bodies": lattice(12, 5, level=0)},
        "120 spheres": {"bodies": lattice(120, 4, FREE, level=0)},
        "3,480 faces": moved({**faceted_ball(folder, 30), "level": 0}),
        "sphere": moved(sphere()),
        "ellipsoid to 1e-9": moved(ellipsoid, tolerance=1e-9),
        "torus, resistance to 1e-6": {"kind": "resistance", "geometry": torus, "tolerance": 1e-6},
        "cube": moved({"shape": "box"}),
        "cube to 1e-5": moved({"shape": "box"}, tolerance=1e-5),
        "cylinder, resistance": {"kind": "resistance", "geometry": cylinder, "tolerance": 1e-4},
        "pear to 1e-6": moved({"file": str(PEAR)}, tolerance=1e-6),
        "squirmer to 1e-6": {"geometry": sphere(), "boundary": squirmer, "tolerance": 1e-6},
        "regions": {"geometry": sphere(), "boundary": capped},
        "at a wall": moved(sphere(center=[0, 0, 1.1]), wall=WALL, tolerance=1e-4),
        "two spheres, close": {"bodies": lattice(2, 2.05, MOVED), "tolerance": 1e-4},
        "30 spheres settling": {"bodies": lattice(30, 3.5, FREE)},
        "960 faces, resistance": {"kind": "resistance", "geometry": faceted_ball(folder, 16)},
    }


def measure(request, threads=None):
    """The forecast and the peak, in bytes, and the result."""
    flags = ["--threads", str(threads)] if threads else []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "request.json"
        path.write_text(json.dumps(request))
        # Started from here, it would inherit this process's peak.
        timed = subprocess.run(
            ["/usr/bin/time", "-f", "%M", HYBEM, "run", path, "--out", folder, *flags],
            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        peak = 1024 * int(timed.stderr.split()[-1])
        result = json.loads((Path(folder) / "result.json").read_text())
        return run(request, "--dry-run", *flags)["memory"], peak, result
