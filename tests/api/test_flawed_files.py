"""Geometry files that are flawed or packed, with and without doubt about the body."""

import gzip
import io
import json
import lzma
import struct
import tarfile
import zipfile

import pytest

from cli import PEAR, answer, hybem
from samples import FILES, solve
from test_geometry_files import (CUBE_FACES, CUBE_NODES, CUBE_TRIANGLES, CUBES, POINTS, QUADS, obj,
                                 rows)

CUBE = obj(CUBE_NODES, CUBE_FACES)
STL = (FILES / "count-zero.stl").read_bytes()
PLY = (FILES / "trailing-bytes.ply").read_bytes()[:-37]


@pytest.fixture
def check(tmp_path):
    def run(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return json.loads(hybem("check", tmp_path / "file").stdout)
    return run


def assert_body(report, volume, *repairs):
    assert (report.get("volume"), report.get("defect")) == (pytest.approx(volume), None), report
    assert len(report["repairs"]) == len(repairs), report
    assert all(words in repair for words, repair in zip(repairs, report["repairs"])), report


@pytest.mark.parametrize("name, volume, repairs", [
    ("faces-first.ply", 1, []),
    ("count-zero.stl", 1, ["12 triangles"]),
    ("trailing-bytes.ply", 1, ["37 bytes"]),
    ("decimal-comma.ply", 1, ["24 decimal commas"]),
    # Two pieces of a cube of side 4, which cut the 16 squares between them differently.
    ("ghost-cells.vtu", 64, ["64 inner faces", "160 ghost cells"]),
])
def test_samples(name, volume, repairs):
    assert_body(answer(hybem("check", FILES / name)), volume, *repairs)


def counting(count):
    return STL[:80] + struct.pack("<i", count) + STL[84:]


def test_binary_counts_and_ends(check):
    assert_body(check(b"solid".ljust(80) + counting(-1)[80:]), 1, "no count")
    assert_body(check(counting(12) + bytes(340)), 1, "340 bytes")
    assert_body(check(STL + b"\r\n"), 1, "no count")
    assert_body(check(PLY + b"\n"), 1)
    assert_body(check(PLY + b"Saved by a scanner"), 1, "18 bytes")
    for content in counting(11), counting(13), counting(12)[:-10]:
        assert "triangles but holds" in check(content)["detail"]
    for content in PLY.replace(b"face 12", b"face 11"), PLY + PLY:
        assert "more than its header counts" in check(content)["detail"]


@pytest.mark.parametrize("form", CUBES)
def test_zero_bytes_at_the_end_of_text(check, form):
    for encoding in "utf-8", "utf-16":
        assert_body(check(CUBES[form].encode(encoding) + bytes(100)), 1, "100 zero bytes")
    text = CUBES[form].encode()
    like_binary_stl = 84 + 50 * (len(text) // 50 + 1)
    assert_body(check(text.ljust(like_binary_stl, b"\0")), 1, "zero bytes")


def test_faces_before_their_vertices(check):
    lines = CUBE.splitlines(keepends=True)
    assert_body(check(b"".join(lines[8:] + lines[:8])), 1)
    assert_body(check(b"".join(lines[:4] + [b"f -4 -2 -1 -3\n"] + lines[9:] + lines[4:8])), 1)


def test_decimal_commas(check):
    def cube(side):
        return CUBE.replace(b" 1", b" " + side, 12)

    assert_body(check(cube(b"-2,5e-1")), 0.25 ** 3, "outward", "12 decimal commas")
    assert_body(check(cube(b"1,250").replace(b" 0", b" 0,000")), 1.25 ** 3, "24 decimal commas")
    assert "line 2: a number has a comma" in check(cube(b"1,250"))["detail"]
    assert 'is "1,0,0"' in check(CUBE.replace(b"v 1 0 0", b"v 1,0,0"))["detail"]
    assert '"8,000"' in check(CUBES["ply"].replace("vertex 8", "vertex 8,000"))["detail"]
    pear = PEAR.read_text()
    assert_body(check(pear.replace(".", ",")), check(pear)["volume"], "decimal commas")


@pytest.mark.parametrize("array", [
    "FIELD FieldData 2\nother 1 7 float\n1 1 1 1 1 1 1\nvtkGhostType 1 7 unsigned_char\n"
    "0 2 0 0 0 0 32\n",
    "SCALARS vtkGhostLevels unsigned_char 1\nLOOKUP_TABLE default\n0 0 0 0 0 0 2\n"])
def test_ghost_cells_in_legacy_vtk(check, array):
    text = ("# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 8 double\n" + POINTS
            + f"POLYGONS 7 35\n{QUADS}4 0 1 7 6\n")
    of_points = "POINT_DATA 8\nFIELD FieldData 1\nvtkGhostType 1 8 unsigned_char\n" + "1 " * 8
    assert_body(check(f"{text}{of_points}\nCELL_DATA 7\n{array}"), 1, "1 ghost cell")


def test_ghost_cells_in_vtp_follow_the_lines(check):
    def array(name, values):
        return f'<DataArray type="Int32" Name="{name}" format="ascii">{values}</DataArray>'

    triangles = rows("{1} {2} {3}", [(0, 1, 7), *CUBE_TRIANGLES])
    assert_body(check(
        '<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="8" NumberOfLines="1" '
        f'NumberOfPolys="13"><Points>{array("x", POINTS)}</Points><CellData>'
        f'{array("vtkGhostType", "0 1" + " 0" * 12)}</CellData><Polys>'
        f'{array("connectivity", triangles)}{array("offsets", " ".join(map(str, range(3, 40, 3))))}'
        "</Polys></Piece></PolyData></VTKFile>"), 1, "1 ghost cell")


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with io.BytesIO() as content:
        with zipfile.ZipFile(content, "w", method) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return content.getvalue()


def test_a_zipped_mesh_is_solved_as_the_plain_one(daemon):
    packed = (FILES / "tetrahedron.zip").read_bytes()
    forces = [daemon.run(solve({"mesh": daemon.upload(content)["id"], "level": 0}))
              ["result"]["bodies"][0]["force"]
              for content in (packed, zipfile.ZipFile(io.BytesIO(packed)).read("tet.stl"))]
    assert forces[0] == pytest.approx(forces[1], abs=1e-9) and forces[0][2] < -1


def test_the_geometry_is_found_among_other_files(check):
    others = {"part/": b"", "part/README.txt": b"A cube.\n", "__MACOSX/part/._cube.obj": b"\0\5",
              "cube.mtl": b"newmtl steel\n", "view.png": b"\x89PNG" + bytes(180),
              "about.json": b'{"author": ""}'}
    for files in {"part/würfel": CUBE}, {"CUBE.OBJ.gz": gzip.compress(CUBE)}:
        assert_body(check(zipped({**others, **files})), 1)
    assert_body(check(gzip.compress(zipped({"a.STL": STL}, zipfile.ZIP_STORED))), 1, "no count")
    assert_body(check(gzip.compress(gzip.compress(CUBE))), 1)
    assert 'no geometry file in a format that is read, only "part/README.txt"' in check(
        zipped(others))["detail"]


def test_archives_that_cannot_be_read(check):
    with io.BytesIO() as tar:
        with tarfile.open(fileobj=tar, mode="w:gz") as archive:
            archive.add(PEAR, "pear.dat")
        tarred = tar.getvalue()
    stored = zipped({"a.obj": CUBE}, zipfile.ZIP_STORED)
    directory = stored.index(b"PK\1\2")
    for content, words in [
            (zipped({"a.obj": CUBE, "b.txt": CUBES["ply"]}), '2 geometry files ("a.obj", "b.txt")'),
            (zipped({"a.obj": CUBE, "b.stl": b"damaged"}), "2 geometry files"),
            (zipped({}), "no geometry file"),
            (stored[:-30], "cut short"),
            (stored.replace(b"v 1 1 1", b"v 1 1 2"), '"a.obj" is damaged'),
            (stored[:directory + 8] + b"\1" + stored[directory + 9:], "has a password"),
            (stored[:directory + 24] + struct.pack("<I", 1 << 30) + stored[directory + 28:],
             "more than 512 MiB"),
            (tarred, "packed with tar"), (lzma.compress(CUBE), "packed with xz")]:
        assert words in check(content)["detail"]
