"""STEP files, written and then meshed by the real Gmsh."""

import gzip
import json
import math
import subprocess

import pytest

from cli import HYBEM, answer, hybem, run
from daemon import until
from samples import FILES

# A script for the solid, its area and its volume.
SOLIDS = {
    "plate": ("Box(1) = {0, 0, 0, 3, 2, 1}; Cylinder(2) = {1, 1, -1, 0, 0, 3, 0.5};"
              "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
              22 + math.pi / 2, 6 - math.pi / 4),
    "ball": ("Sphere(1) = {0, 0, 0, 1};", 4 * math.pi, 4 * math.pi / 3),
    # Two cubes share a face, and the third overlaps a corner.
    "blocks": ("Box(1) = {0, 0, 0, 2, 2, 2}; Box(2) = {-2, 0, 0, 2, 2, 2};"
               "Box(3) = {1, 1, 1, 2, 2, 2};", 58, 23),
    # Close circles whose nodes are out of step, which folds coarse elements between them.
    "tube": ("Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Cylinder(2) = {0.45, 0, -1, 0, 0, 3, 0.54};"
             "Rotate{{0, 0, 1}, {0, 0, 0}, 0.5}{Volume{2};}"
             "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
             2 * math.pi * (1.54 + 1 - 0.54 ** 2), math.pi * (1 - 0.54 ** 2)),
    # Countersunk holes close to two long straight edges, and pockets: 55 faces.
    "strip": ("Box(1) = {0, 0, 0, 12, 2, 0.5};\nFor k In {0 : 6}\n y = 0.23 + 1.54 * (k % 2);"
              "Cylinder(10 + k) = {0.5 + k, y, -1, 0, 0, 3, 0.1};"
              "Cone(20 + k) = {0.5 + k, y, 0.3, 0, 0, 0.2, 0, 0.2};"
              "Box(30 + k) = {0.3 + k, 0.9, 0.3, 0.4, 0.2, 1};\nEndFor\n"
              "BooleanDifference{Volume{1}; Delete;}{Volume{10:16, 20:26, 30:36}; Delete;}",
              62 + 7 * (0.24 + math.pi * (0.03 + 0.03 * 2 ** 0.5)),
              12 - 7 * (0.016 + math.pi * (0.004 + 0.007 / 3))),
    # The top, face 6, floats above the rest.
    "can": ("Box(1) = {0, 0, 0, 1, 1, 1}; Delete{Volume{1};} Recursive Delete{Surface{6};}"
            "Rectangle(7) = {0, 0, 1.00003, 1, 1};", 6, 1),
    "needle": ("Cone(1) = {1, 2, 3, 0, 3, 4, 1, 0};", math.pi * (1 + 26 ** 0.5), 5 * math.pi / 3),
    "lid": ("Disk(1) = {0, 0, 0, 1};", math.pi, None),
}
MILLIMETRE = b"SI_UNIT(.MILLI.,.METRE.)"


@pytest.fixture(scope="module")
def step(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cad")
    for name, (script, _, _) in SOLIDS.items():
        (folder / "solid.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
        subprocess.run(["gmsh", "solid.geo", "-0", "-o", f"{name}.step"], cwd=folder, check=True,
                       capture_output=True)
    return {name: (folder / f"{name}.step").read_bytes() for name in SOLIDS}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder of the programs that the test starts."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


def check(folder, content):
    (folder / "model").write_bytes(content)
    return hybem("check", folder / "model")


@pytest.mark.parametrize("name, unit, pack, symbol", [
    ("plate", MILLIMETRE, bytes, "mm"), ("ball", b"SI_UNIT($,.METRE.)", gzip.compress, "m"),
    ("ball", b"SI_UNIT(.MICRO.,.METRE.)", bytes, "um")], ids=["mm", "m", "um"])
def test_lengths_are_in_the_unit_of_the_file(scratch, daemon, step, name, unit, pack, symbol):
    assert MILLIMETRE in step[name]
    mesh = daemon.upload(pack(step[name].replace(MILLIMETRE, unit)))
    assert (mesh["format"], mesh["defect"], mesh["faceted"]) == ("step", None, False)
    assert mesh["unit"] == symbol
    assert (mesh["area"], mesh["volume"]) == pytest.approx(SOLIDS[name][1:], rel=1e-4)
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("name", ["cone.step", "cone.iges", "needle"])
def test_a_cone_is_sound_with_any_gmsh(step, tmp_path, name):
    """The files hold a cone of radius 1 and height 2."""
    mesh = answer(check(tmp_path, step[name]) if name in step else hybem("check", FILES / name))
    expected = SOLIDS[name][1:] if name in step else (math.pi * (1 + 5 ** 0.5), 2 * math.pi / 3)
    assert (mesh["defect"], mesh["groups"]) == (None, ["1", "2"])
    assert (mesh["area"], mesh["volume"]) == pytest.approx(expected, rel=1e-4)


def test_solids_that_touch_or_overlap_are_united(step, tmp_path):
    mesh = answer(check(tmp_path, step["blocks"]))
    assert (mesh["defect"], mesh["components"]) == (None, 1)
    assert (mesh["area"], mesh["volume"]) == pytest.approx(SOLIDS["blocks"][1:], rel=1e-9)
    assert any("united 3 solids into 1" in repair for repair in mesh["repairs"])


def test_a_thin_wall_is_refined_only_where_it_folds(step, tmp_path):
    mesh = answer(check(tmp_path, step["tube"]))
    assert (mesh["defect"], mesh["degree"]) == (None, 6) and mesh["elements"] < 500
    assert (mesh["area"], mesh["volume"]) == pytest.approx(SOLIDS["tube"][1:], rel=1e-4)


def test_holes_near_straight_edges_are_unfolded_in_a_lower_order(step, tmp_path):
    mesh = answer(check(tmp_path, step["strip"]))
    assert (mesh["defect"], mesh["degree"]) == (None, 4) and mesh["elements"] < 3000
    assert (mesh["area"], mesh["volume"]) == pytest.approx(SOLIDS["strip"][1:], rel=1e-4)


def test_narrow_gaps_between_faces_are_sewn(step, tmp_path):
    mesh = answer(check(tmp_path, step["can"]))
    assert mesh["defect"] is None and any("sewed" in repair for repair in mesh["repairs"])
    assert (mesh["area"], mesh["volume"]) == pytest.approx(SOLIDS["can"][1:], rel=1e-4)


def test_an_open_face_keeps_its_area(step, tmp_path):
    mesh = json.loads(check(tmp_path, step["lid"]).stdout)
    assert "is open" in mesh["defect"]
    assert mesh["area"] == pytest.approx(SOLIDS["lid"][1], rel=1e-3)


def test_the_estimate_covers_the_meshing(step, tmp_path):
    (tmp_path / "ball.step").write_bytes(step["ball"])
    result = run({"geometry": {"file": str(tmp_path / "ball.step")}, "tolerance": 1e-3,
                  "boundary": {"velocity": [0, 0, 1]}})
    error = abs(result["bodies"][0]["force"][2] / (6 * math.pi) + 1)  # Stokes' law
    volume_error = abs(result["mesh"]["volume"] / SOLIDS["ball"][2] - 1)
    assert max(error, volume_error) <= result["estimate"]["error"] <= 1e-3


def test_a_ball_near_a_wall_is_meshed_finer_there(step, tmp_path):
    """Brenner's factor at a gap of 0.01 radii. The ball is turned and scaled."""
    (tmp_path / "ball.step").write_bytes(step["ball"].replace(MILLIMETRE, b"SI_UNIT($,.METRE.)"))
    normal = [0.6, 0, 0.8]
    result = run({"geometry": {"file": str(tmp_path / "ball.step"), "scale": 2,
                               "center": [2.02 * part for part in normal],
                               "rotation": {"axis": [1, 2, 3], "degrees": 70}},
                  "wall": {"normal": normal}, "boundary": {"velocity": normal}, "tolerance": 2e-3})
    exact = [-12 * math.pi * 101.896172325 * part for part in normal]
    error = math.dist(result["bodies"][0]["force"], exact) / math.hypot(*exact)
    assert error <= result["estimate"]["error"] <= 2e-3
    assert result["estimate"]["converged"]


def test_a_script_never_runs(step, tmp_path):
    mark = tmp_path / "mark"
    script = f'Printf("ran") > "{mark}";\n'.encode()
    ball = step["ball"]
    card = script[:72].ljust(72) + b"S      1\n"
    for content in [script, gzip.compress(script), script + ball, b"ISO-10303-21;\n" + script,
                    b"// ISO-10303-21;\n" + script, ball.replace(b"DATA;", b"DATA;\n" + script),
                    b"$MeshFormat\n" + script, card + script]:
        assert check(tmp_path, content).returncode == 2, content[:80]
    # A real STEP file stays one, whatever its comments say.
    commented = ball.replace(b"DATA;", b"DATA;\n/*\n" + script + b"*/")
    assert answer(check(tmp_path, commented))["format"] == "step"
    assert not mark.exists()


def test_a_cut_file_is_refused_with_its_line(step, tmp_path):
    done = check(tmp_path, step["plate"][:9000])
    assert done.returncode == 2 and "line" in done.stdout


def test_without_gmsh_it_says_what_to_install(step, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = check(tmp_path, step["ball"])
    assert done.returncode == 2 and "apt install gmsh" in done.stdout


def test_a_killed_reader_leaves_nothing(step, scratch, tmp_path, monkeypatch):
    """A mesher that never ends holds the reader still."""
    (tmp_path / "model").write_bytes(step["ball"])
    (tmp_path / "gmsh").write_text(f"#!/bin/sh\necho $$ > '{tmp_path}/id'\nexec /bin/sleep 600\n")
    (tmp_path / "gmsh").chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path))
    with subprocess.Popen([HYBEM, "check", tmp_path / "model"]) as reader:
        try:
            mesher = until(lambda: (tmp_path / "id").exists() and (tmp_path / "id").read_text())
            assert list(scratch.iterdir())
        finally:
            reader.kill()
    until(lambda: not list(scratch.iterdir()), "the folder to go")
    until(lambda: not is_running(int(mesher)), "the mesher to end")


def is_running(process):
    try:
        with open(f"/proc/{process}/cmdline", "rb") as command:
            return bool(command.read())
    except OSError:
        return False
