"""A face belongs to all of its groups, in every format that can say so."""

import json
import subprocess

import pytest

from cli import answer, hybem, run, submit
from samples import FILES

NODES = [[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)]
BOTTOM, TOP, *SIDES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2],
                       [1, 3, 7, 5]]
# The groups of the unit cube overlap in its bottom.
GROUPS = {"fixed": [*SIDES, BOTTOM], "ends": [BOTTOM, TOP]}
AREAS = {"fixed": 5, "ends": 2}
POINTS = "".join("v {} {} {}\n".format(*node) for node in NODES)
PULLED, FREE = {"traction": [0, 0, 1]}, {"traction": [0, 0, 0]}


def pulling(path, group, *others):
    return {"geometry": {"file": str(path), "level": 0}, "scheme": {"name": "DGr"},
            "boundary": {**FREE, "regions": [{"group": group, **PULLED},
                                             *({"group": other, **FREE} for other in others)]}}


def area(path, group, *others):
    """That of a region, as the force of a unit traction on it."""
    return abs(run(pulling(path, group, *others))["bodies"][0]["force"][2])


def check_areas(path, expected):
    assert {name: area(path, name) for name in expected} == pytest.approx(expected, rel=1e-9)


def written(folder, text):
    (folder / "cube").write_text(text)
    return folder / "cube"


def obj_faces(faces):
    return "".join("f " + " ".join(str(k + 1) for k in face) + "\n" for face in faces)


def patch(name, corners):
    a, b, c, d = corners
    return {"name": name, "degree": [1, 1], "points": [[a, d], [b, c]]}


PATCHES = [patch(name, [NODES[k] for k in face]) for name in GROUPS for face in GROUPS[name]]
CUBES = {
    "obj, on one line": (f"{POINTS}g fixed\n{obj_faces(SIDES)}g fixed ends\n{obj_faces([BOTTOM])}"
                         f"g ends\n{obj_faces([TOP])}"),
    "obj, continued": (f"{POINTS}g fixed\n{obj_faces(SIDES)}g fixed \\\n ends # both\n"
                       f"{obj_faces([BOTTOM])}g ends\n{obj_faces([TOP])}"),
    "obj, repeated": POINTS + "".join(f"g {name}\n{obj_faces(GROUPS[name])}" for name in GROUPS),
    "stl": "".join(f"solid {name}\n" + "".join(
        "facet\nouter loop\n" + "".join("vertex {} {} {}\n".format(*NODES[k]) for k in triangle)
        + "endloop\nendfacet\n" for face in GROUPS[name]
        for triangle in (face[:3], [*face[2:], face[0]])) + "endsolid\n" for name in GROUPS),
    "elements": json.dumps({"nodes": NODES, "groups": [
        {"name": name, "elements": faces} for name, faces in GROUPS.items()]}),
    "patches": json.dumps({"patches": PATCHES}),
}


@pytest.mark.parametrize("form", CUBES)
def test_groups_may_overlap(tmp_path, form):
    check_areas(written(tmp_path, CUBES[form]), AREAS)


def test_two_conditions_on_one_face_are_refused():
    check_areas(FILES / "overlapping-groups.msh", AREAS)
    done = submit(pulling(FILES / "overlapping-groups.msh", "ends", "fixed"))
    assert done.returncode == 2 and "regions 0 and 1 overlap" in done.stderr


BOX = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 0.7;
Physical Surface("fixed") = {1 : 5}; Physical Surface("ends") = {5, 6}; Physical Surface(9) = {5};
Physical Volume("steel") = {1}; Physical Volume("all") = {1};
"""


@pytest.mark.parametrize("flags", [
    "-format msh22", "-format msh22 -bin -part 3", "-format msh40 -part 2", "-format msh41",
    "-format msh41 -part 3", "-format msh41 -bin -part 3 -part_ghosts"])
def test_what_gmsh_writes(tmp_path, flags):
    (tmp_path / "box.geo").write_text(BOX)
    subprocess.run(["gmsh", "box.geo", "-3", *flags.split(), "-o", "box.msh"], cwd=tmp_path,
                   check=True, capture_output=True)
    report = answer(hybem("check", tmp_path / "box.msh"))
    assert (set(report["groups"]), report["repairs"]) == ({*GROUPS, "9", "steel", "all"}, [])
    check_areas(tmp_path / "box.msh", {**AREAS, "9": 1, "all": 6})
    assert area(tmp_path / "box.msh", "steel", "ends") == pytest.approx(4)


def test_gmsh_names_may_repeat_and_come_last(tmp_path):
    faces = "".join(f"{k} 3 2 {k} {k} " + " ".join(str(node + 1) for node in face) + "\n"
                    for k, face in enumerate([BOTTOM, TOP, *SIDES], 1))
    nodes = "".join("{} {} {} {}\n".format(k, *node) for k, node in enumerate(NODES, 1))
    check_areas(written(tmp_path, (
        f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n{nodes}$EndNodes\n$Elements\n6\n{faces}"
        '$EndElements\n$PhysicalNames\n2\n2 1 "ends"\n2 2 "ends"\n$EndPhysicalNames\n')),
        {"ends": 2, "3": 1})


def test_an_object_holds_its_groups(tmp_path):
    path = written(tmp_path, f"{POINTS}o cube\n{obj_faces(SIDES)}g upper lid\n{obj_faces([TOP])}"
                             f"o floor\n{obj_faces([BOTTOM])}")
    check_areas(path, {"cube": 5, "upper lid": 1, "lid": 1, "floor": 1})
    assert area(path, "cube", "upper lid") == pytest.approx(4)


def test_names_that_differ_in_letter_case_stay_apart(tmp_path):
    path = written(tmp_path, f"{POINTS}g Wall\n{obj_faces(SIDES)}g wall\n{obj_faces([TOP])}"
                             f"g floor\n{obj_faces([BOTTOM])}")
    check_areas(path, {"Wall": 4, "wall": 1, "FLOOR": 1})
    done = submit(pulling(path, "WALL"))
    assert done.returncode == 2 and '"Wall", "wall"' in done.stderr


def test_a_group_on_part_of_a_patch_is_no_group(tmp_path):
    spot = patch("ends", [[0, 0, 0], [0.5, 0, 0], [0.5, 0, 0.5], [0, 0, 0.5]])
    report = answer(hybem("check", written(tmp_path, json.dumps({"patches": [*PATCHES, spot]}))))
    assert (report["groups"], report["defect"]) == (["fixed"], None)
    assert any('"ends"' in repair for repair in report["repairs"])
