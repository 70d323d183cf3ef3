"""Meshes of CAD, finite-element and molecular programs, against theory and against meshio."""

import io
import json
import struct
import zipfile

import meshio
import numpy
import pytest

from cli import ROOT, answer, hybem, plan

SEEDS = ROOT / "tests" / "fuzz"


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


BOX = [(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 2, 0), (0, 0, 3), (1, 0, 3), (1, 2, 3), (0, 2, 3)]
# The corners in BOX, the edges in Abaqus's order, the area and the volume.
SOLIDS = {
    "tet": ("0134", "01 12 20 03 13 23", 9, 1),
    "pyramid": ("01234", "01 12 23 30 04 14 24 34", 6.5 + 10 ** 0.5 + 13 ** 0.5 / 2, 2),
    "wedge": ("013457", "01 12 20 34 45 53 03 14 25", 11 + 3 * 5 ** 0.5, 3),
    "hex": ("01234567", "01 12 23 30 45 56 67 74 04 15 26 37", 22, 6),
}


def solid_nodes(corners, edges):
    points = numpy.array([BOX[int(k)] for k in corners], float)
    return [*points, *((points[int(a)] + points[int(b)]) / 2 for a, b in edges.split())]


def abaqus(nodes, kind):
    return ("*NODE\n" + "".join(f"{k}, {x}, {y}, {z}\n" for k, (x, y, z) in enumerate(nodes, 1))
            + f"*ELEMENT, TYPE={kind}\n1, " + ",\n".join(str(k + 1) for k in range(len(nodes))))


@pytest.mark.parametrize("shape", SOLIDS)
def test_abaqus_solids(check, shape):
    corners, edges, area, volume = SOLIDS[shape]
    for nodes in (solid_nodes(corners, ""), solid_nodes(corners, edges)):
        assert_body(check(abaqus(nodes, f"C3D{len(nodes)}")), area, volume, format="abaqus")


def test_abaqus_shells(check, tmp_path):
    assert_body(written_by_meshio(tmp_path / "a", "abaqus", "triangle"), 28, 8)
    nodes = solid_nodes("0123", "01 12 23 30")
    nodes[4][1] = -0.3  # adds a parabolic segment, of 2/3 of its base times its height
    assert answer(check(abaqus(nodes, "S8R")))["area"] == pytest.approx(2.2)
    assert_refused(check(abaqus(nodes, "CAX8")), "line 11: an axisymmetric")


def test_abaqus_instances_are_translated_and_then_rotated(check):
    text = (SEEDS / "surface/abaqus/instance.inp").read_text()
    assert_body(check(text), 22, 6, bounds=[[-1, 2, 0], [1, 3, 3]],
                groups=["Both ends", "Lid", "One", "One.All", "One.Floor"])
    assert answer(check(text.replace("generate", "GEN")))["groups"] == answer(check(text))["groups"]
    second = "*Instance, name=Two, part=BOX\n5, 0, 0\n*End Instance\n*End Assembly"
    assert_body(check(text.replace("*End Assembly", second)), 44, 12, components=2,
                bounds=[[-1, 0, 0], [6, 3, 3]])


def nastran_entry(name, fields, form):
    width, count, mark = (16, 4, "*") if form == "large" else (8, 8, "+")
    lines = []
    for k in range(0, len(fields), count):
        head = mark if k else name + mark.strip("+")
        row = [str(field) for field in fields[k:k + count]]
        lines.append({"free": ",".join([head, *row]), "tabs": "\t".join([head, *row])}.get(
            form, head.ljust(8) + "".join(field.rjust(width, "0") for field in row)))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("form", ["small", "large", "free", "tabs"])
def test_nastran_solids(check, form):
    """Fixed fields are filled with zeros, so that they touch."""
    for name, shape, edges in (("CTETRA", "tet", None), ("CPYRAM", "pyramid", None),
                               ("CPENTA", "wedge", "01 12 20 03 14 25 34 45 53"),
                               ("CHEXA", "hex", "01 12 23 30 04 15 26 37 45 56 67 74")):
        corners, usual, area, volume = SOLIDS[shape]
        nodes = solid_nodes(corners, edges or usual)
        text = "".join(nastran_entry("GRID", [k, 0, *(f"{10 * c}-1" for c in x)], form)
                       for k, x in enumerate(nodes, 1))
        text += nastran_entry(name, [1, 4, *range(1, len(nodes) + 1)], form)
        assert_body(check(text.replace("\n", "\r\n").lower().encode("utf-8-sig")), area, volume,
                    format="nastran", groups=["4"])


@pytest.mark.parametrize("form", ["fixed-small", "fixed-large", "free"])
def test_nastran_of_meshio(tmp_path, form):
    assert_body(written_by_meshio(tmp_path / "a", "nastran", "triangle", point_format=form), 28, 8)


def test_nastran_tabs_after_a_full_field_are_ambiguous(check):
    assert_refused(check("GRID\t1\t0\t1.234567\t2.\t3.\n"), "line 1: GRID has tabs")


def zipped(files):
    with io.BytesIO() as content:
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return content.getvalue()


@pytest.mark.parametrize("skipped", [0, 3], ids=["header", "no header"])
def test_msms(check, tmp_path, skipped):
    lines = (SEEDS / "surface/msms/joined.txt").read_text().splitlines()
    vert, face = "\n".join(lines[skipped:11]), "\ufeff" + "\r\n".join(lines[11 + skipped:])
    assert_refused(check(vert), "needs both its .vert and its .face file")
    assert_refused(check(vert, name="a.vert"), "a.face")
    assert_body(check(face, name="a.face"), 22, 6, format="msms")
    assert_body(check(vert, name="a.vert"), 22, 6)
    assert_body(check(zipped({"m/A.FACE": face, "m/a.vert": vert, "README": "Hi\n"})), 22, 6)
    assert_refused(check(zipped({"a.face": face, "a.vert": vert, "b.face": face, "b.vert": vert})),
                   "2 geometry files")
    request = {"kind": "resistance", "geometry": {"file": str(tmp_path / "a.vert")}}
    key = plan(request)["key"]
    check(face.replace("1 4 3 1", "4 3 1 1"), name="a.face")
    assert plan(request)["key"] != key


def threemf(old="", new="", others=None):
    model = (SEEDS / "assembly/box.model").read_text()
    assert old in model
    relationships = ('<Relationships><Relationship Target="/3D/main.model" Type="http://schemas.'
                     'microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>')
    model = model.replace(old, new)
    return zipped({"_rels/.rels": relationships, "3D/main.model": model, "3D/part.model": model,
                   **(others or {})})


def test_3mf_applies_the_component_and_then_the_item(check):
    for content in (threemf(), threemf("\n", "\r\n"), threemf("<?xml", "\ufeff<?xml"),
                    threemf(' p:path="/3D/part.model"'), zipped({"a.3mf": threemf()})):
        assert_body(check(content), 88, 48, format="3mf", unit="in", groups=["box"], repairs=[],
                    bounds=[[-4, 8, 1], [0, 10, 7]])
    assert_body(check(threemf("</build>", '<item objectid="1"/></build>')), 110, 54, components=2)
    assert_body(check(threemf(' unit="inch"')), 88, 48, unit="mm")


def test_3mf_refusals(check):
    doubling = "".join(f'<object id="{k + 1}"><components>' + 2 * f'<component objectid="{k}"/>'
                       + "</components></object>" for k in range(2, 60))
    model = (SEEDS / "assembly/box.model").read_text()
    for content, words in (
            (threemf('v3="2"', 'v3="8"'), "3D/main.model, line 16: v3 is 8"),
            (threemf('y="2"', 'y="2,5"'), 'line 9: y is "2,5"'),
            (threemf(" 5 0 0", " 5 0"), "12 finite numbers"),
            (threemf("</model>"), "cut short"),
            (threemf("inch", "yard"), '"yard"'),
            (threemf("production", "slice"), "/slice/"),
            (threemf("</mesh>", "<b:beamlattice/></mesh>"), "<b:beamlattice>"),
            (threemf('name="box"', 'type="support"'), "object 1 is a support"),
            (threemf('objectid="1"', 'objectid="2"'), "contains itself"),
            (threemf('objectid="1"', 'objectid="3"'), "line 30: object 3 is missing"),
            (threemf("part.model", "lost.model"), '"3D/lost.model"'),
            (threemf("</resources>\n<build>", doubling + '</resources><build><item objectid="60"/>'
                     ), "more than 30000000"),
            (threemf(others={"3D/part.model": model.replace("inch", "foot")}), "another unit"),
            (threemf(others={"Metadata/model_settings.config": '<part subtype="negative_part"/>'}),
             "negative_part"),
            (threemf()[:-30], "cut short")):
        assert_refused(check(content), words)


def glb(old="", new=""):
    """A box of a strip, a fan and triangles. Its node takes (x, y, z) to (z + 1, 4 x, y), and that
    node's parent takes (x, y, z) to (-x, y, z + 7). A third node is not in the scene."""
    seed = (SEEDS / "assembly/box.glb").read_bytes()
    end = 20 + struct.unpack_from("<I", seed, 12)[0]
    assert old.encode() in seed[20:end]
    text, rest = seed[20:end].replace(old.encode(), new.encode(), 1), seed[end:]
    size = 20 + len(text) + len(rest)
    return struct.pack("<4s3I4s", b"glTF", 2, size, len(text), b"JSON") + text + rest


def test_gltf_applies_its_nodes(check):
    for content in (glb(), glb('"scene":0,'), zipped({"a.glb": glb()})):
        assert_body(check(content), 52, 24, format="gltf", unit="m", groups=["box"], repairs=[],
                    bounds=[[-4, 0, 7], [-1, 4, 9]])
    assert_body(check(glb('"nodes":[0]', '"nodes":[0,2]')), 74, 30, components=2)
    assert_body(check(glb('"primitives":[', '"primitives":[{"mode":1},')), 52, 24,
                repairs=["left out 1 primitive of points or lines"])


def test_gltf_refusals(check):
    for content, words in (
            (glb('"name"', '"skin":0,"name"'), "/nodes/1: a skin"),
            (glb('"mode"', '"targets":[{}],"mode"'), "/meshes/0/primitives/0: morph targets"),
            (glb('"count":8', '"count":8,"sparse":{}'), "/accessors/0: a sparse"),
            (glb('"scene":0', '"extensionsRequired":["KHR_draco_mesh_compression"]'), "KHR_draco"),
            (glb('"name"', '"extensions":{"EXT_mesh_gpu_instancing":{}},"name"'), "instancing"),
            (glb('"bufferView":0,'), "no bufferView"),
            (glb('"buffers":[{', '"buffers":[{"uri":"a.bin",'), "not in the binary chunk"),
            (glb('"count":8', '"count":2000000000'), "past its bufferView"),
            (glb('"byteLength":44', '"byteLength":45'), "past the binary chunk"),
            (glb('"count":8', '"count":7'), "is 7, but there are 7 vertices"),
            (glb('"count":6', '"count":5'), "no whole triangles"),
            (glb('"children":[1]', '"children":[0]'), "in the scene twice"),
            (glb('"matrix"', '"scale":[2,2,2],"matrix"'), "keep one form"),
            (glb()[:-1], "cut short"),
            ('{"asset": {}, "nodes": []}', "export it as .glb")):
        assert_refused(check(content), words)


def test_public_meshes_agree_with_meshio(bodies):
    cell = meshio.read(bodies / "red-cell.off")
    a, b, c = cell.points[cell.cells_dict["triangle"]].transpose(1, 0, 2)
    assert_body(hybem("check", bodies / "red-cell.off"),
                numpy.linalg.norm(numpy.cross(b - a, c - a), axis=1).sum() / 2,
                abs((numpy.cross(a, b) * c).sum()) / 6)
    bunny = meshio.read(bodies / "bunny.mesh")
    # Its tetrahedra fill the convex hull, and its triangles are the body.
    corners = bunny.points[bunny.cells_dict["triangle"]].astype(float)
    assert answer(hybem("check", bodies / "bunny.mesh"))["volume"] == pytest.approx(
        abs(numpy.linalg.det(corners).sum()) / 6, rel=1e-5)


def test_public_assemblies(bodies):
    """The 3MF and the STL file are two tessellations of one part. The duck lists the bounds of its
    vertices, and its node scales them by 0.01."""
    ours, plain = (answer(hybem("check", bodies / f"featuretype.{end}")) for end in ("3mf", "stl"))
    for name in ("area", "volume", "centroid", "bounds"):
        assert numpy.allclose(ours[name], plain[name], rtol=1e-3, atol=1e-3), name
    duck = (bodies / "duck.glb").read_bytes()
    listed = json.loads(duck[20:20 + struct.unpack_from("<I", duck, 12)[0]])["accessors"][2]
    assert numpy.allclose(answer(hybem("check", bodies / "duck.glb"))["bounds"],
                          0.01 * numpy.array([listed["min"], listed["max"]]))


def test_assemblies_are_uploaded_with_their_units(daemon):
    for content, unit in ((threemf(), "in"), (glb(), "m")):
        assert daemon.post("/meshes", content).json["unit"] == unit
