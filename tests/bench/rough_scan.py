"""A closed triangle mesh like a scanned pebble, with any number of faces."""

import math
from pathlib import Path

import numpy as np

SEMI_AXES = (1.4, 1.0, 0.8)
OCTAVES, WAVES = 6, 8
NOISE = 0.1  # the standard deviation of each node's radius, in mean edge lengths


def write_scan(path: Path, wanted_faces: int) -> int:
    """Writes binary PLY, and returns the number of faces, 12 n^2.

    The nodes of a cube's n by n grids go onto a sphere. Its radius gets waves of wavenumber
    k = 2, 4, 8, ... and amplitude 0.08 / k, which are the same for every n, and a scanner's noise.
    """
    n = round(math.sqrt(wanted_faces / 12))
    u, v = (axis.ravel() for axis in np.mgrid[:n, :n])
    corners = [(u, v), (u + 1, v), (u + 1, v + 1), (u, v), (u + 1, v + 1), (u, v + 1)]
    sides = []
    for axis in range(3):
        for level in (0, n):
            # The lower side runs the other way round, so that all faces look outward.
            points = np.array([(np.full_like(a, level), a, b)
                               for a, b in (corners if level else corners[::-1])])
            sides.append(np.roll(points, axis, 1).transpose(2, 0, 1).reshape(-1, 3))
    shape = (n + 1,) * 3
    used, links = np.unique(np.ravel_multi_index(tuple(np.concatenate(sides).T), shape),
                            return_inverse=True)
    directions = np.tan((np.column_stack(np.unravel_index(used, shape)) / n - 0.5) * math.pi / 2)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)

    generator = np.random.default_rng(1)
    radii = np.ones(len(used))
    for k in np.repeat(2.0 ** np.arange(1, OCTAVES + 1), WAVES):
        along = generator.normal(size=3)
        phase = generator.uniform(0, 2 * math.pi)
        radii += 0.08 / k * np.sin(k * directions @ (along / np.linalg.norm(along)) + phase)
    radii += generator.normal(0, NOISE * math.pi / (2 * n), len(used))

    faces = np.zeros(len(links) // 3, dtype=[("count", "u1"), ("nodes", "<i4", 3)])
    faces["count"], faces["nodes"] = 3, links.reshape(-1, 3)
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(used)}\n"
              "property float x\nproperty float y\nproperty float z\n"
              f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n")
    nodes = radii[:, None] * directions * SEMI_AXES
    path.write_bytes(header.encode() + nodes.astype("<f4").tobytes() + faces.tobytes())
    return len(faces)
