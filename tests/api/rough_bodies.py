"""Random bodies that a simplification would spoil, each as two meshes of the same polyhedron.

A body is some cells of an uneven grid. Its few rectangles are solved on panels, as the reference.
Cut into many triangles, it is solved on agglomerates.
"""

import itertools

import numpy as np


def log_uniform(rng, low, high):
    return np.exp(rng.uniform(np.log(low), np.log(high)))


def rough(rng):
    """Six studs of unequal heights on a block."""
    cells = np.zeros((5, 3, 3), bool)
    cells[:, :, 0] = True
    for i, j in itertools.product((0, 2, 4), (0, 2)):
        cells[i, j, 1:rng.integers(2, 4)] = True
    height = log_uniform(rng, 0.02, 0.4)
    return cells, [rng.uniform(0.1, 0.4, 5), rng.uniform(0.2, 0.6, 3), [0.6, height, height]]


def spiky(rng):
    cells = np.zeros((3, 3, 2), bool)
    cells[:, :, 0] = cells[1, 1, 1] = True
    width = log_uniform(rng, 1e-3, 3e-2)
    return cells, [[0.4, width, 0.6], [0.5, width, 0.5], [1, rng.uniform(0.1, 2)]]


def porous(rng):
    cells = np.ones((5, 5, 1), bool)
    cells[1::2, 1::2] = False
    bar, hole = log_uniform(rng, 0.01, 0.3), rng.uniform(0.1, 0.5)
    return cells, [[bar, hole, bar, hole, bar]] * 2 + [[log_uniform(rng, 0.01, 0.5)]]


def branched(rng):
    """A random walk of rods along the edges of a lattice."""
    cells = np.zeros((5, 5, 3), bool)
    at = np.array([2, 2, 0])
    for _ in range(9):
        step = np.eye(3, dtype=int)[rng.integers(3)] * rng.choice([-1, 1])
        if np.all(at + 2 * step >= 0) and np.all(at + 2 * step < cells.shape):
            cells[tuple(at)] = cells[tuple(at + step)] = cells[tuple(at + 2 * step)] = True
            at += 2 * step
    width = log_uniform(rng, 3e-3, 0.1)
    return cells, [[width, 1, width, 0.7, width]] * 2 + [[width, 0.8, width]]


def thin(rng):
    """A cup, or a channel."""
    cells = np.ones((3, 3, 2), bool)
    cells[1, slice(1, 2) if rng.integers(2) else slice(None), 1] = False
    wall = log_uniform(rng, 2e-3, 5e-2)
    return cells, [[wall, log_uniform(rng, 0.1, 1), wall], [wall, 1, wall], [wall, 0.7]]


KINDS = [rough, spiky, porous, branched, thin]


def rectangles(cells, spacings):
    """The exposed sides of the cells, each as a corner and two edges."""
    lines = [np.concatenate([[0], np.cumsum(spacing)]) for spacing in spacings]
    padded = np.pad(cells, 1)
    for cell, axis, side in itertools.product(np.argwhere(cells), range(3), (0, 1)):
        beyond = cell + 1
        beyond[axis] += 2 * side - 1
        if not padded[tuple(beyond)]:
            corner = np.array([lines[c][cell[c] + side * (c == axis)] for c in range(3)])
            yield corner, *(np.eye(3)[c] * spacings[c][cell[c]] for c in range(3) if c != axis)


def obj_text(sides, parts, faces):
    lines = []
    for (corner, a, b), i, j in itertools.product(sides, range(parts), range(parts)):
        points = [corner + (a * (i + s) + b * (j + t)) / parts
                  for s, t in ((0, 0), (1, 0), (1, 1), (0, 1))]
        lines += ["v {} {} {}".format(*point.tolist()) for point in points] + faces
    return "\n".join(lines) + "\n"


def requests(seed, folder):
    """The body's kind, and the same request on the reference's mesh and on the fine one."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    sides = list(rectangles(*kind(rng)))
    (folder / "few.obj").write_text(obj_text(sides, 1, ["f -4 -3 -2 -1"]))
    (folder / "many.obj").write_text(obj_text(sides, 4, ["f -4 -3 -2", "f -4 -2 -1"]))
    placed = {"origin": "centroid",
              "rotation": {"axis": rng.normal(size=3).tolist(), "degrees": rng.uniform(0, 180)}}
    problem = [
        {"kind": "resistance"}, {"kind": "resistance"}, {"kind": "capacitance"},
        {"kind": "solve", "boundary": {"force": rng.normal(size=3).tolist()},
         "wall": {"point": [0, 0, -3], "normal": [0, 0, 1]}, "probes": [[2.8, 0.5, 0.3]],
         "ambient": {"velocity": [0.3, 0, 0], "gradient": [[0, 0, 0.1], [0, 0, 0], [0, 0, 0]]}},
    ][seed // len(KINDS) % 4]
    few, many = ({**problem, "geometry": {**placed, "file": str(folder / name)}}
                 for name in ("few.obj", "many.obj"))
    # Naming the integrals' tolerance asks for panels.
    return kind.__name__, {**few, "scheme": {"tolerance": 1e-6}}, many


def error_ratio(result, reference):
    """The worst error over its estimate, both taken against the reference."""
    if "bodies" in result and "resistance" not in result and "capacitance" not in result:
        return max(np.linalg.norm(np.subtract(own[name], right[name])) / error
                   for group in ("bodies", "probes")
                   for own, right in zip(result[group], reference[group])
                   for name, error in own["errors"].items() if error)
    errors = [abs(result[name] / reference[name] - 1)
              for name in ("intrinsic_viscosity",) if name in result]
    for name in ("resistance", "capacitance"):
        if name in result:
            right = np.array(reference[name])
            mixes = np.linalg.inv(np.linalg.cholesky((right + right.T) / 2))
            errors.append(np.linalg.norm(mixes @ (result[name] - right) @ mixes.T, 2))
    if "polarizability" in result:
        right = np.array(reference["polarizability"])
        errors.append(np.linalg.norm(result["polarizability"] - right) / np.linalg.norm(right))
    return max(errors) / result["estimate"]["error"]
