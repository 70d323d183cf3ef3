"""Geometry files of every format, through uploads."""

import gzip
import json
import math
import struct

import numpy
import pytest

from cli import answer, hybem
from samples import solve

CUBE_NODES = [(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)]
CUBE_FACES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
CUBE_TRIANGLES = [(f[0], f[k], f[k + 1]) for f in CUBE_FACES for k in (1, 2)]


def rows(form, items, base=0):
    """{0} is the item's number from 1; its entries follow."""
    return "".join(form.format(k + 1, *(x + base for x in item)) + "\n"
                   for k, item in enumerate(items))


POINTS = rows("{1} {2} {3}", CUBE_NODES)
QUADS = rows("4 {1} {2} {3} {4}", CUBE_FACES)
NUMBERED = rows("{0} {1} {2} {3}", CUBE_NODES)
# The unit cube, with a place for a comment.
CUBES = {
    "obj": "# @\n" + rows("v {1} {2} {3}", CUBE_NODES) + rows("f {1} {2} {3} {4}", CUBE_FACES, 1),
    "stl": "solid @\n" + "".join(
        "facet normal 0 0 0\nouter loop\n" + rows("vertex {1} {2} {3}", [CUBE_NODES[k] for k in t])
        + "endloop\nendfacet\n" for t in CUBE_TRIANGLES) + "endsolid\n",
    "ply": "ply\nformat ascii 1.0\ncomment @\nelement vertex 8\nproperty double x\n"
           "property double y\nproperty double z\nelement face 6\n"
           "property list uchar int vertex_indices\nend_header\n" + POINTS + QUADS,
    "vtk": "# vtk DataFile Version 3.0\n@\nascii\ndataset polydata\npoints 8 double\n" + POINTS
           + "polygons 6 30\n" + QUADS,
    "ucd": "# @\n8 6 0 0 0\n" + NUMBERED + rows("{0} 1 quad {1} {2} {3} {4}", CUBE_FACES, 1),
    "msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n@\n$EndComments\n$Nodes\n8\n"
           + NUMBERED + "$EndNodes\n$Elements\n6\n"
           + rows("{0} 3 0 {1} {2} {3} {4}", CUBE_FACES, 1) + "$EndElements\n",
}
VARIANTS = {
    "plain": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
# Words that a refusal must have, by the start of the index's reason.
REASONS = {"open surface": "closed", "planar": "plan"}


def obj(nodes, faces):
    return (rows("v {1} {2} {3}", nodes) + rows("f {1} {2} {3} {4}", faces, 1)).encode()


def refusal(daemon, content):
    """Why the file cannot be solved: said at its upload, or when the job is posted."""
    reply = daemon.post("/meshes", content)
    if reply.status != 422:
        reply = daemon.post("/jobs", solve({"mesh": reply.json["id"], "level": 0}))
    assert reply.status == 422, reply
    return reply.json["detail"]


def public_tolerance(entry):
    if "Gmsh" in entry["reason"]:
        return 1e-4
    single = entry["digits"] < 9
    return 1e-6 if single else max(1e-9, 10.0 ** (1 - entry["digits"]))


def test_public_files(daemon, shared_geometry):
    for entry in json.loads((shared_geometry / "index.json").read_text()):
        content = (shared_geometry / entry["file"]).read_bytes()
        if entry["expect"] == "refuse":
            word, = (word for start, word in REASONS.items() if entry["reason"].startswith(start))
            assert word in refusal(daemon, content), entry["file"]
        mesh = daemon.upload(content)
        expected = {key: entry[key] for key in ("format", "closed", "components", "area", "volume")}
        assert {key: mesh[key] for key in expected} == pytest.approx(
            expected, rel=public_tolerance(entry), abs=0), entry["file"]
        assert (mesh["defect"] is None) == (entry["expect"] == "solve"), mesh


def test_text_in_any_dress(daemon):
    for form, text in CUBES.items():
        for name, dress in VARIANTS.items():
            reply = daemon.post("/meshes", dress(text.replace("@", "würfel")))
            assert reply.status in (200, 201), (form, name, reply)
            expected = {"format": form, "area": 6, "volume": 1, "defect": None, "faceted": True}
            assert {key: reply.json[key] for key in expected} == pytest.approx(
                expected, rel=1e-12), (form, name)


def test_check_prints_the_report_of_an_upload(daemon, tmp_path):
    content = obj(CUBE_NODES, [CUBE_FACES[0][::-1], *CUBE_FACES[1:], CUBE_FACES[1]])
    (tmp_path / "cube").write_bytes(content)
    report, mesh = answer(hybem("check", tmp_path / "cube")), daemon.upload(content)
    assert report == {key: mesh[key] for key in mesh.keys() - {"name", "owner", "owners", "bytes",
                                                               "created"}}
    assert (len(report["repairs"]), report["volume"]) == (2, pytest.approx(1))


def test_what_bounds_no_body_is_refused_with_its_place(daemon):
    def with_second_cube(shift):
        return obj(CUBE_NODES + numpy.add(CUBE_NODES, shift).tolist(),
                   CUBE_FACES + numpy.add(CUBE_FACES, 8).tolist())

    for content, words in [(obj(CUBE_NODES, CUBE_FACES[1:]), "closed"),
                           (with_second_cube([1, 1, 0]), "(1, 1, "),
                           (with_second_cube([0.5, 0.5, 0.5]), "intersect")]:
        detail = refusal(daemon, content)
        assert words in detail and "(" in detail, detail


def torus_stl(count):
    """Radii 2 and 1, in 2 count^2 triangles."""
    u, v = numpy.meshgrid(*[2 * math.pi * numpy.arange(count) / count] * 2)
    ring = 2 + numpy.cos(v)
    a = numpy.stack([ring * numpy.cos(u), ring * numpy.sin(u), numpy.sin(v)], axis=-1)
    b, c, d = (numpy.roll(a, step, axis=(0, 1)) for step in [(0, -1), (-1, -1), (-1, 0)])
    records = numpy.zeros(2 * count ** 2, [("normal", "<f4", 3), ("x", "<f4", 9), ("_", "<u2")])
    records["x"] = numpy.concatenate([a, b, c, a, c, d], axis=-1).reshape(-1, 9)
    return bytes(80) + struct.pack("<I", len(records)) + records.tobytes()


def test_a_huge_mesh_is_simplified_for_its_preview(daemon):
    mesh = daemon.upload(torus_stl(180))
    geometry = {"mesh": mesh["id"], "scale": 2, "center": [5, 0, 0],
                "rotation": {"axis": [0, 1, 0], "degrees": 90}}
    body = daemon.post("/preview", {"geometry": geometry}).body
    start = 12 + struct.unpack_from("<I", body, 8)[0]
    header = json.loads(body[12:start])
    assert header["elements"] < mesh["elements"] and "nodes" not in header
    points = numpy.frombuffer(body, "<f4", 3 * header["points"], start).reshape(-1, 3)
    x, y, z = (points * header["scale"] + header["origin"]).T
    assert numpy.hypot(numpy.hypot(y, z) - 4, x - 5) == pytest.approx(2, rel=2e-3)
    first, second, third = points[0::4], points[1::4], points[2::4]
    area = numpy.linalg.norm(numpy.cross(second - first, third - first), axis=1).sum() / 2
    assert area * header["scale"] ** 2 == pytest.approx(32 * math.pi ** 2, rel=1e-2)
