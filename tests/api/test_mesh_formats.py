"""Meshes of CAD, finite-element and molecular programs, against theory and against meshio."""

import json

import meshio
import numpy
import pytest

from cli import ROOT, answer, hybem

SEEDS = ROOT / "tests" / "fuzz"


@pytest.fixture(name="check")
def fixture_check(tmp_path):
    def check(content, name="body"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return hybem("check", tmp_path / name)
    return check


def assert_body(done, area, volume, **members):
    report = answer(done)
    assert (report["area"], report["volume"]) == pytest.approx((area, volume), rel=1e-6)
    for name, value in {"defect": None, **members}.items():
        if name in ("bounds", "centroid"):
            assert numpy.allclose(report[name], value, atol=1e-6), report
        else:
            assert (sorted(report[name]) if name == "groups" else report[name]) == value, report


def assert_refused(done, words):
    assert done.returncode == 2 and words in json.loads(done.stdout)["detail"], done.stdout


def written_by_meshio(path, kind, cells, **options):
    """An octahedron of semi-axes 1, 2 and 3 has area 28 and volume 8."""
    points = numpy.vstack([numpy.diag([1., 2, 3]), -numpy.diag([1., 2, 3]), [0, 0, 0]])
    octants = numpy.array([(x, y, z, 6) for x in (0, 3) for y in (1, 4) for z in (2, 5)])
    meshio.write(path, meshio.Mesh(points, [(cells, octants[:, :4 if cells == "tetra" else 3])]),
                 kind, **options)
    return hybem("check", path)


def test_off(check, tmp_path):
    assert_body(written_by_meshio(tmp_path / "a", "off", "triangle"), 28, 8, format="off")
    plain = (SEEDS / "surface/off/plain.off").read_text()
    assert_body(check(plain.replace("OFF\n", "OFF")), 22, 6)
    assert_refused(check(plain[:-3]), "line 16: a face lists 3 of its 4 corners")


def test_medit(check, tmp_path):
    for cells in ("triangle", "tetra"):
        assert_body(written_by_meshio(tmp_path / "a.mesh", "medit", cells), 28, 8, format="medit")
    assert_body(check((tmp_path / "a.mesh").read_text().replace("End", "")), 28, 8)
    assert_body(hybem("check", SEEDS / "surface/medit/hex.mesh"), 22, 6, groups=["5", "volume 7"])
