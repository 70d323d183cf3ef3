"""Atoms and beads: their files, and the union of their spheres."""

import gzip
import itertools
import json
import math
import zipfile

import numpy as np
import pytest

from cli import answer, hybem, plan, refusal, run
from test_pictures import preview

BALL = 4 * math.pi / 3
DRAG = {"boundary": {"velocity": [0, 0, 1]}}
TOUCHING = [[0, 0, -1, 1], [0, 0, 1, 1]]
# Name, alternative, residue, its number, centre and element. The body is N, CA (B) and HG.
ATOMS = [(" N  ", "", "GLY", 1, (0, 0, 0), "N"), (" CA ", "B", "GLY", 1, (1.5, 0, 0), "C"),
         (" CA ", "C", "GLY", 1, (0, 9, 0), "C"), ("HA21", "", "GLY", 1, (0, -9, 0), "H"),
         ("HG  ", "", "HG", 2, (-100.25, -100.5, -200), "HG"),
         (" O  ", "", "HOH", 3, (0, 0, 9), "O")]
LEFT_OUT = ["left out 1 atom of water", "left out 1 hydrogen atom",
            "left out 1 alternative place after an atom's first"]


def pair_measures(a, b, distance):
    """The area and volume of two spheres that overlap."""
    depths = [r - (distance**2 + r * r - s * s) / (2 * distance) for r, s in ((a, b), (b, a))]
    area = sum(2 * math.pi * r * (2 * r - h) for r, h in zip((a, b), depths))
    return area, sum(BALL * r**3 - math.pi * h * h * (r - h / 3) for r, h in zip((a, b), depths))


def pdb(atoms=ATOMS, elements=True):
    return "".join(
        f"ATOM  {k + 1:5} {name}{place:1}{residue:>3} A{number:4}    {x:8.3f}{y:8.3f}{z:8.3f}"
        + (f"  1.00 20.00          {element:>2}\n" if elements else "\n")
        for k, (name, place, residue, number, (x, y, z), element) in enumerate(atoms))


def mmcif(models=1):
    tags = ("group_PDB type_symbol label_atom_id label_alt_id label_comp_id auth_seq_id Cartn_x "
            "Cartn_y Cartn_z pdbx_PDB_model_num").split()
    return ("data_TEST\n_struct.title\n;Not the loop:\n_atom_site.id\n;\n#\nloop_\n"
            + "".join(f"_atom_site.{tag}\n" for tag in tags)
            + "".join(f"ATOM {element} \"{name.strip()}'\" {place or '.'} {residue} {number} "
                      f"{x + model} {y} {z} {model + 1}\n" for model in range(models)
                      for name, place, residue, number, (x, y, z), element in ATOMS)
            + "#\nloop_\n_atom_type.symbol\nC\n")


def table(spheres):
    return "".join(" ".join(map(str, sphere)) + "\n" for sphere in spheres)


def assert_measures(report, area, volume):
    assert (report["area"], report["volume"]) == pytest.approx((area, volume), rel=1e-9)
    assert report["closed"] and not report["faceted"] and report["defect"] is None


@pytest.mark.parametrize("content, name", [
    (pdb(), "pdb"), (pdb(elements=False), "pdb"), (pdb().lower(), "pdb"),
    ("HEADER    TEST\nSEQRES   1 A    1  GLY\n" + pdb() + "END", "pdb"),
    ("\ufeff" + pdb().replace("\n", "\r\n"), "pdb"), (gzip.compress(pdb().encode()), "pdb"),
    (pdb().encode("utf-16"), "pdb"), (mmcif(), "mmcif"), (mmcif().upper(), "mmcif"),
    ("\ufeff" + mmcif().replace("\n", "\r\n"), "mmcif")], ids=lambda value: repr(value[:8]))
@pytest.mark.parametrize("flags, radius", [((), 2.9), (("--atom-radius", 1, "--hydration", 1), 2)])
def test_structures(check, content, name, flags, radius):
    report = answer(check(content, *flags))
    area, volume = pair_measures(radius, radius, 1.5)
    assert_measures(report, area + 4 * math.pi * radius**2, volume + BALL * radius**3)
    assert (report["format"], report["unit"], report["repairs"]) == (name, "angstrom", LEFT_OUT)
    assert (report["spheres"], report["components"]) == (3, 2)
    assert np.allclose(report["bounds"], [np.subtract(ATOMS[4][4], radius),
                                          np.add([1.5, 0, 0], radius)], rtol=1e-12)


@pytest.mark.parametrize("content", [
    mmcif(models=2), f"MODEL 1\n{pdb()}ENDMDL\nMODEL 2\n{pdb(ATOMS[::-1])}ENDMDL\nEND\n",
    f"{pdb()}END\n{pdb()}END\n"], ids=["mmcif", "models", "frames"])
def test_the_first_model_is_taken(check, content):
    report = answer(check(content))
    assert report["spheres"] == 3
    assert report["repairs"] == ["left out 6 atoms of models after the first", *LEFT_OUT]


@pytest.mark.parametrize("form", [
    "ATOM  {0:5} {1:4} {2:3}     1    {3:8.3f}{4:8.3f}{5:8.3f} -0.3200 {6:6.4f}\n",
    "ATOM {0} {1} {2} A 1 {3:.1f} {4:.1f} {5:.1f} 0.25 {6:.2f}\n"], ids=["columns", "words"])
def test_pqr_keeps_its_hydrogens_and_radii(check, form):
    atoms = [("N", "LYS", -100, -100, -100, 1.5), ("H1", "LYS", -100, -100, -101, 1),
             ("HG", "SER", 0, 0, 0, 0), ("O", "HOH", 9, 9, 9, 1.5)]
    content = "REMARK 1 PQR\n" + "".join(form.format(k, *atom) for k, atom in enumerate(atoms))
    report = answer(check(content))
    assert_measures(report, *pair_measures(1.5, 1, 1))
    assert (report["format"], report["unit"]) == ("pqr", "angstrom")
    assert report["repairs"] == ["left out 1 atom of water", "left out 1 sphere of radius zero"]
    assert "atom_radius applies only to" in check(content, "--atom-radius", 2).stdout


@pytest.mark.parametrize("content, name, unit", [
    ("1 1 1 2\n1 1 3.5 1\n", "xyzr", None), ("1\t1\t1\t2\r\n1\t1\t3.5\t1", "xyzr", None),
    ("\ufeffx,y,z,r\n1,1,1,2\n\n1, 1, 3.5, 1\n,,,\n", "xyzr", None),
    ("Two beads, 2 sizes\n\"X\";\"Y\";\"Z\";\"R\"\n1;1;1;2\n1;1;3,5;1\n", "xyzr", None),
    ("# radius x y z\n2 1 1 1 # large\n# small\n1 1 1 3.5\n", "xyzr", None),
    ("id,x (nm),y (nm),z (nm),diameter (nm)\nA,1,1,1,4\nB,1,1,3.5,2\n", "xyzr", None),
    ("2\ntitle\nC 1 1 1 2\nO 1 1 3.5 1\n", "xyzr", None),
    ("SPHERE 1 1 1 2\nsphere\t1 1 3.5 1\n", "bod", None),
    ("temp 20 C\nSPHERE 1 1 1 2\nSPHERE 1 1 3.5 1\nHUNITS 10 A\n", "bod", "nm")])
def test_beads(check, content, name, unit):
    report = answer(check(content))
    assert_measures(report, *pair_measures(2, 1, 2.5))
    assert (report["format"], report["unit"]) == (name, unit)


@pytest.mark.parametrize("content", ["0 0 0\n0 0 1\n", "x y z mass\n0 0 0 12\n0 0 1 16\n",
                                     "2\n\nC 0 0 0\nO 0 0 1\n"])
def test_a_table_of_centres_needs_a_radius(check, tmp_path, content):
    assert answer(check(content))["needs"] == "atom_radius"
    assert "atom_radius is missing" in refusal({"geometry": {"file": str(tmp_path / "body")},
                                                **DRAG})
    report = answer(check(content, "--atom-radius", 2))
    assert_measures(report, *pair_measures(2, 2, 1))
    assert report["format"] == "xyz" and "needs" not in report


def test_a_zip_file_of_a_structure(check, tmp_path):
    with zipfile.ZipFile(tmp_path / "body.zip", "w") as archive:
        archive.writestr("README", "Three atoms, at 20 C.\nSee 1 2 3.\n")
        archive.writestr("body.ent", pdb())
    assert answer(check((tmp_path / "body.zip").read_bytes()))["spheres"] == 3


@pytest.mark.parametrize("content, words", [
    (pdb()[:120], "line 2: the file ends within an atom"),
    ("SEQRES   1 A    1  GLY\n" + pdb(), "line 8: the file ends among its atoms"),
    ("HEADER    TEST\nREMARK   1\n", "ends before any ATOM"),
    (pdb().replace("   1.500", "   1.5x0"), "line 2: columns 31 to 38"),
    (pdb().replace("   1.500", "    1.500"), "line 2: columns 39 to 46"),
    (pdb(ATOMS[5:]), "no atoms but water"),
    (mmcif().split(" 1.5 ")[0], "line 19: an atom has 6 of its 10 values"),
    (mmcif().replace(" 1.5 ", " "), "line 19: an atom has fewer than the 10 values"),
    (mmcif().replace(" 1.5 ", " ? "), "line 19: Cartn_x is missing"),
    (mmcif()[:50], "without the atoms' loop"),
    ("data_salt\nloop_\n_atom_site_fract_x\n0.5\n", "fractional coordinates"),
    ("SPHERE 0 0 0 1\nCUBOID 0 0 0 1 2 3\n", "line 2: of ZENO's shapes only SPHERE is read, and "
                                             "not CUBOID"),
    ("VOXELS body.fits.gz\n", "not VOXELS"),
    ("SPHERE 0 0 0 1\nSPHERE 0 0\nSPHERE 0 0 2 1\n", "line 2: z is missing"),
    ("SPHERE 0 0 0 1\nSPHERE 0 0", "cut short"),
    ("SPHERE 0 0 0 1\nHUNITS 1 furlong\n", "line 2: the unit is not understood"),
    ("0 0 0 1\n0 0 2 -1\n", "line 2: the radius is -1"),
    ("0 0 0 1\n0 0 nan 1\n", "line 2: z is"),
    ("x,y,z,r\n#DIV/0!,0,0,1\n0,0,2,1\n", "line 2: x is"),
    ("about 0,0,0,1\n0,0,2,1\n", "line 1: x is"),
    ("x y z r\n0 0 0\n0 0 2\n", "line 2: the row has 3 fields"),
    ("0 0 0 1\n0 0 2", "line 2: the row has 3 fields"),
    ("3\n0 0 0 1\n0 0 2 1\n", "after 2 rows, but announces 3"),
    ("0 0 0 0\n0 0 2 0\n", "no sphere with a radius above zero"),
    ("0 0 0 1e-10\n0 0 9 1e-10\n", "in the unit of the centres")], ids=lambda text: text[:24])
def test_damaged_files(check, content, words):
    done = check(content)
    assert done.returncode == 2 and words in json.loads(done.stdout)["detail"], done.stdout


@pytest.mark.parametrize("radius", [0.5, 0.6, math.sqrt(0.5)])
def test_a_lattice_whose_spheres_meet_in_pairs(check, radius):
    """At the last radius, four rims pass through each face's middle."""
    n = 5
    report = answer(check(table((*x, radius) for x in itertools.product(range(n), repeat=3))))
    area, volume = pair_measures(radius, radius, 1)
    whole, links = np.array([4 * math.pi * radius**2, BALL * radius**3]), 3 * n * n * (n - 1)
    assert (report["area"], report["volume"]) == pytest.approx(
        n**3 * whole + links * ((area, volume) - 2 * whole), rel=1e-7)
    assert report["centroid"] == pytest.approx([2, 2, 2], abs=1e-7)
    assert report["components"] == (n**3 if radius == 0.5 else 1)


def test_spheres_that_add_nothing(check):
    """Copies, inner spheres, and spheres through the rim of the first two."""
    spheres = [(0, 0, -3, 5), (0, 0, 3, 5), (0, 0, 0, 4), (0, 0, 1, math.sqrt(17)), (0, 0, 3, 5),
               (1, 1, 3, 1), (0, 0, 7, 1)]
    for order in (spheres, spheres[::-1], spheres[2:] + spheres[:2]):
        report = answer(check(table(order)))
        assert_measures(report, *pair_measures(5, 5, 6))
        assert report["components"] == 1


def by_rays(spheres, count=400):
    """The volume and centroid, from the union's exact chords along z on a grid of x and y."""
    low, high = (spheres[:, :2] - spheres[:, 3:]).min(0), (spheres[:, :2] + spheres[:, 3:]).max(0)
    step = (high - low) / count
    ys = low[1] + step[1] * (np.arange(count) + 0.5)
    sums = np.zeros(4)
    for x in low[0] + step[0] * (np.arange(count) + 0.5):
        near = spheres[np.abs(spheres[:, 0] - x) < spheres[:, 3]]
        half = np.sqrt(np.maximum(0, near[:, 3]**2 - (near[:, 0] - x)**2
                                  - (near[:, 1] - ys[:, None])**2))
        starts, ends = np.sort(near[:, 2] - half), np.sort(near[:, 2] + half)
        starts[:, 1:] = np.maximum(starts[:, 1:], ends[:, :-1])
        chords = (ends - starts).sum(1)
        sums += chords.sum(), x * chords.sum(), ys @ chords, (ends**2 - starts**2).sum() / 2
    return sums[0] * step.prod(), sums[1:] / sums[0]


@pytest.mark.parametrize("count, least, most", [(12, 1, 3), (300, 0.2, 1.2), (600, 1, 1)])
@pytest.mark.parametrize("simd", ["", "portable"])
def test_random_unions(check, monkeypatch, count, least, most, simd):
    """The area is the volume's derivative by the radii."""
    monkeypatch.setenv("HYBEM_SIMD", simd)
    random = np.random.default_rng(count)
    spheres = np.column_stack([random.uniform(0, 8, (count, 3)),
                               random.uniform(least, most, count)])
    report = answer(check(table(spheres)))
    volume, centroid = by_rays(spheres)
    assert report["volume"] == pytest.approx(volume, rel=1e-4)
    assert report["centroid"] == pytest.approx(centroid, abs=5e-4)
    grown = answer(check(table(spheres), "--hydration", 1e-6))
    assert report["area"] == pytest.approx((grown["volume"] - report["volume"]) / 1e-6, rel=1e-5)


def test_spheres_on_whole_numbers(check):
    """Their rims touch, coincide and cross in threes, which a slight move undoes."""
    random = np.random.default_rng(1)
    for _ in range(40):
        count = random.integers(3, 30)
        spheres = np.column_stack([random.integers(0, 4, (count, 3)),
                                   np.sqrt(random.integers(1, 9, count) / 4)])
        exact, moved = (answer(check(table(rows))) for rows in
                        (spheres, spheres + random.uniform(-1e-7, 1e-7, spheres.shape)))
        for name in "area", "volume", "centroid":
            assert exact[name] == pytest.approx(moved[name], abs=1e-4)


def test_a_million_spheres(check):
    """They fill their lattice's cube, and what lies outside is quadratic in its side."""
    def lattice(n):
        return np.column_stack([np.indices((n, n, n)).reshape(3, -1).T, np.full(n**3, 0.9)])
    outside = np.polyfit([0, 1, 2], [by_rays(lattice(n + 1))[0] - n**3 for n in range(3)], 2)
    rows = "".join(f"{x} {y} {z} 0.9\n" for x, y, z in itertools.product(range(100), repeat=3))
    report = answer(check(rows))
    assert report["volume"] == pytest.approx(99**3 + np.polyval(outside, 99), rel=1e-4)
    assert report["centroid"] == pytest.approx([49.5] * 3, abs=1e-6)


def test_the_walls_of_closed_cavities_get_no_faces(check):
    """Each cell of this lattice holds a cavity, so its faces would otherwise grow as its volume."""
    reports = [answer(check(table((*x, 0.8) for x in itertools.product(range(n), repeat=3))))
               for n in (10, 20)]
    assert reports[1]["elements"] < 5 * reports[0]["elements"]
    assert reports[1]["components"] == 1


@pytest.mark.parametrize("name, radius, count", [("1aki.pdb", 2.9, 1001), ("1lyd.bod", None, 164),
                                                 ("lysozyme.pqr", None, 1323)])
def test_public_files(bodies, name, radius, count):
    lines = [line.split() for line in (bodies / name).read_text().splitlines()]
    spheres = np.array([[*words[6:9], radius] if radius else
                        words[1:] if words[0] == "SPHERE" else [*words[5:8], words[9]]
                        for words in lines if words and words[0] in ("ATOM", "SPHERE")], float)
    report = answer(hybem("check", bodies / name))
    volume, centroid = by_rays(spheres)
    assert (report["spheres"], report["unit"]) == (count, "angstrom")
    assert report["volume"] == pytest.approx(volume, rel=1e-4)
    assert report["centroid"] == pytest.approx(centroid, abs=2e-3)


def test_one_sphere_is_exact():
    result = run({"geometry": {"spheres": [[1, 2, 3, 1.5]], "hydration": 0.5}, "tolerance": 1e-8,
                  **DRAG})
    assert result["bodies"][0]["force"][2] == pytest.approx(-12 * math.pi, rel=1e-8)
    assert result["mesh"]["centroid"] == pytest.approx([1, 2, 3], rel=1e-14)


def test_spheres_that_are_apart_are_exact():
    """Two equal conductors at one potential, by images (Jeffery 1912)."""
    alpha = math.acosh(1.25)
    exact = 2 * math.sinh(alpha) * sum((-1)**(n + 1) / math.sinh(n * alpha) for n in range(1, 99))
    result = run({"kind": "capacitance", "tolerance": 1e-7,
                  "geometry": {"spheres": [[0, 0, 0, 1], [2.5, 0, 0, 1], [0, 0, 0.5, 0.25]]}})
    assert result["capacitance"][0][0] == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("spheres, words", [
    ([], "must be an array of spheres"), ([0, 0, 0, 1], "must be an array of spheres"),
    ([[0, 0, 0, 1], [0, 0, 1]], "spheres.1 must be [x, y, z, r]"),
    ([[0, 0, 0, 0]], "positive radius"), ([[0, 0, 1e31, 1]], "/geometry/spheres/0")])
def test_wrong_spheres(spheres, words):
    assert words in refusal({"geometry": {"spheres": spheres}, **DRAG})


def test_the_key_covers_spheres_and_options():
    geometries = [{"spheres": [[0, 0, 0, 1]]}, {"spheres": [[0, 0, 0, 2]]},
                  {"spheres": [[0, 0, 0, 1]], "hydration": 1}]
    assert len({plan({"geometry": geometry, **DRAG})["key"] for geometry in geometries}) == 3


SIDED = [({"boundary": {"slip": ["nx * nz", 0, 0]}}, "a condition that varies"),
         ({"boundary": {"traction": [0, 0, 1]}}, "a condition that varies"),
         ({"boundary": {"regions": [{"where": "z > 0", "velocity": [0, 0, 1]}]}},
          "a condition that varies"),
         ({"container": True}, "a container"), ({"geometry": {"level": 0}, **DRAG}, "a tolerance")]


@pytest.mark.parametrize("body, words", SIDED)
def test_what_a_union_cannot_do(daemon, body, words):
    upload = daemon.upload(table(TOUCHING).encode())
    for source in {"mesh": upload["id"]}, {"spheres": TOUCHING}:
        reply = daemon.post("/jobs", {"bodies": [
            {**body, "geometry": {**source, **body.get("geometry", {})}}]})
        assert reply.status == 422, reply
        assert words in reply.json["detail"] and "spheres that touch" in reply.json["detail"]


def test_a_union_has_no_quadrature():
    assert "no mesh of elements" in refusal({"kind": "quadrature",
                                             "geometry": {"spheres": TOUCHING}})


def test_an_upload_serves_bodies_of_several_radii(daemon):
    upload = daemon.upload(b"x,y,z\n0,0,0\n")
    assert upload["needs"] == "atom_radius"
    reply = daemon.post("/jobs", {"bodies": [{"geometry": {"mesh": upload["id"]}, **DRAG}]})
    assert (reply.status, reply.json["pointer"]) == (422, "/bodies/0/geometry/atom_radius")
    job = daemon.run({"bodies": [
        {"geometry": {"mesh": upload["id"], "atom_radius": r, "center": [1e6 * r, 0, 0]}, **DRAG}
        for r in (1, 2)]})
    forces = [body["force"][2] for body in job["result"]["bodies"]]
    assert forces == pytest.approx([-6 * math.pi, -12 * math.pi], rel=1e-3)


def test_previews(daemon):
    upload = daemon.upload(table(sphere[:3] for sphere in TOUCHING).encode())
    assert preview(daemon, {"mesh": upload["id"]})
    for geometry in ({"mesh": upload["id"], "atom_radius": 1.5},
                     {"spheres": TOUCHING, "hydration": 0.5}):
        points = preview(daemon, geometry)[1]["position"]
        distances = np.linalg.norm(points[:, None] - np.array(TOUCHING)[:, :3], axis=2).min(1)
        assert np.allclose(distances, 1.5, rtol=0.02)


def converged(geometry, tolerance, kind="resistance"):
    result = run({"kind": kind, "geometry": geometry, "tolerance": tolerance})
    assert result["estimate"]["converged"]
    return result, result["estimate"]["error"]


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_two_touching_spheres(tolerance):
    """The drag is Stimson and Jeffery's (1926), and the capacitance and polarizability are those
    of the tangent-sphere coordinates: 2 ln 2, and 16 pi zeta(3) along the axis."""
    result, error = converged({"spheres": TOUCHING}, tolerance)
    assert result["resistance"][2][2] == pytest.approx(12 * math.pi * 0.6451414, rel=error)
    assert result["mesh"]["volume"] == pytest.approx(2 * BALL, rel=1e-12)
    result, error = converged({"spheres": TOUCHING}, tolerance, "capacitance")
    assert result["capacitance"][0][0] == pytest.approx(2 * math.log(2), rel=error)
    assert result["polarizability"][2][2] == pytest.approx(16 * math.pi * 1.2020569, rel=error)


def test_spheres_that_cross_at_right_angles():
    """Three images give the capacitance a + b - a b / sqrt(a^2 + b^2)."""
    result, error = converged({"spheres": [[0, 0, 0, 4], [3, 4, 0, 3]]}, 3e-4, "capacitance")
    assert result["capacitance"][0][0] == pytest.approx(7 - 12 / 5, rel=error)


def test_a_sphere_with_a_speck_on_it_is_a_sphere():
    result, error = converged({"spheres": [[0, 0, 0, 1], [0, 0, 1, 1e-3]]}, 1e-2)
    exact = math.pi * np.array([6, 6, 6, 8, 8, 8])
    assert np.diag(result["resistance"]) == pytest.approx(exact, rel=error)
    assert result["intrinsic_viscosity"] == pytest.approx(2.5, rel=error)


@pytest.mark.parametrize("name", ["1aki.pdb", "1lyd.bod"])
def test_hydrodynamic_radii(bodies, name):
    known, = (entry for entry in json.loads((bodies / "index.json").read_text())
              if entry["file"] == name)
    result, error = converged({"file": str(bodies / name), "origin": "centroid"}, 1e-2)
    mobility = np.trace(np.array(result["at_center_of_mobility"]["mobility"])[:3, :3]) / 3
    assert 1 / (6 * math.pi * mobility) == pytest.approx(known["radius"],
                                                         rel=error + known["uncertainty"])


def test_a_study_of_an_upload_over_the_radius(daemon):
    """Two touching spheres, and the same grown until they cross at right angles."""
    upload = daemon.upload(table(sphere[:3] for sphere in TOUCHING).encode())
    base = {"kind": "capacitance", "geometry": {"mesh": upload["id"]}, "tolerance": 1e-3}
    study = daemon.run({"kind": "study", "base": base,
                        "vary": {"geometry.atom_radius": [1, math.sqrt(2)]}})
    found = [case["result"]["capacitance"][0][0] for case in study["result"]["cases"]]
    assert found == pytest.approx([2 * math.log(2), 2 * math.sqrt(2) - 1], rel=1e-3)
