"""The README's curl lines, run as written, against an answer found without boundary elements."""

import subprocess
import sys

import numpy as np
import pytest

from daemon import ROOT
from readme import run_curl_blocks

PEAR = ROOT / "examples" / "pear.dat"


def spline_basis(knots, degree, t):
    """Cox-de Boor; a row for each t. Complex t, near the real axis, gives derivatives."""
    t = t[:, None]
    basis = 1.0 * ((knots[:-1] <= t.real) & (t.real < knots[1:]))
    for p in range(1, degree + 1):
        width = knots[p:] - knots[:-p]
        ramp = (t - knots[:-p]) / np.where(width > 0, width, 1)
        basis = ramp[:, :-1] * basis[:, :-1] + (1 - ramp[:, 1:]) * basis[:, 1:]
    return basis


def pear_surface(u, v):
    """Points and outward unit normals on the grid u by v."""
    degrees, counts, *rows = (
        np.array(line.split(), float) for line in PEAR.read_text().splitlines()[4:])
    net = np.array(rows[2:]).reshape(4, int(counts[1]), int(counts[0]))

    def points(u, v):
        weighted = np.einsum(
            "ai,bj,cji->abc", spline_basis(rows[0], int(degrees[0]), u),
            spline_basis(rows[1], int(degrees[1]), v), net, optimize=True).reshape(-1, 4)
        return weighted[:, :3] / weighted[:, 3:]

    normals = np.cross(points(u + 1e-20j, v).imag, points(u, v + 1e-20j).imag)
    return points(u, v), normals / np.linalg.norm(normals, axis=1, keepdims=True)


def midpoints(count):
    return (np.arange(count) + 0.5) / count


def rising_force(surface, count=16, depth=0.25):
    """The force at unit velocity along z and unit viscosity, by fundamental solutions.

    Point forces under the surface are fitted to the velocity on it; the body feels minus their sum.
    """
    points, normals = surface(midpoints(count), midpoints(2 * count))
    sources = points - depth * normals
    targets, _ = surface(midpoints(2 * count), midpoints(3 * count))
    r = targets[:, None] - sources[None]
    distance = np.linalg.norm(r, axis=2)[..., None, None]
    stokeslet = np.eye(3) / distance + r[..., :, None] * r[..., None, :] / distance**3
    matrix = stokeslet.transpose(0, 2, 1, 3).reshape(targets.size, sources.size) / (8 * np.pi)
    forces = np.linalg.lstsq(matrix, np.tile([0.0, 0.0, 1.0], len(targets)), rcond=1e-10)[0]
    return -forces.reshape(-1, 3).sum(axis=0)


def test_curl_lines_give_the_drag_of_the_sphere_and_of_the_pear(daemon):
    jobs = list(run_curl_blocks(daemon.url, ROOT))
    assert [job.get("state") for job in jobs] == ["done", "done"], jobs
    sphere, pear = (np.array(job["result"]["bodies"][0]["force"]) for job in jobs)
    assert sphere == pytest.approx([0, 0, -6 * np.pi], abs=1e-3 * 6 * np.pi)
    expected = rising_force(pear_surface)
    assert pear == pytest.approx(expected, abs=1e-3 * np.linalg.norm(expected))


def test_the_pear_is_what_its_script_prints():
    script = PEAR.with_name("make_pear.py")
    assert subprocess.check_output([sys.executable, script], text=True) == PEAR.read_text()
