"""Solves on files and on shapes with sharp edges."""

import meshio
import numpy
import pytest

from cli import run
from test_geometry_files import CUBE_NODES, CUBE_TRIANGLES
from theory import CUBE_DRAG


def resistance(geometry, tolerance):
    result = run({"kind": "resistance", "geometry": geometry, "tolerance": tolerance})
    assert result["estimate"]["converged"]
    return result


def distance(first, second, units=numpy.ones(6)):
    a = numpy.array(first["resistance"])
    b = numpy.array(second["resistance"]) / numpy.outer(units, units)
    return abs((a - b) / numpy.sqrt(numpy.outer(a.diagonal(), a.diagonal()))).max()


def save(path, nodes, faces):
    meshio.write(path, meshio.Mesh(numpy.array(nodes, float), [("triangle", faces)]),
                 file_format="gmsh22" if path.suffix == ".msh" else None)
    return {"file": str(path)}


def test_twelve_triangles_have_the_drag_of_the_cube_and_a_warning(tmp_path):
    cube = save(tmp_path / "cube.stl", CUBE_NODES, numpy.array(CUBE_TRIANGLES))
    result = run({"geometry": cube, "tolerance": 1e-4, "boundary": {"velocity": [0, 1, 0]}})
    assert abs(result["bodies"][0]["force"][1] / CUBE_DRAG + 1) < 1e-4
    assert "faceting" in result["warnings"][0]


@pytest.mark.parametrize("seed, suffix", enumerate([".obj", ".ply", ".vtu", ".msh"]))
def test_turning_shuffling_scaling_and_saving_change_nothing(tmp_path, seed, suffix):
    random = numpy.random.default_rng(seed)
    nodes = numpy.array(CUBE_NODES) + random.uniform(-0.2, 0.2, (8, 3))
    faces = numpy.array(CUBE_TRIANGLES, "int32")
    plain = resistance(save(tmp_path / "plain.stl", nodes, faces), 1e-2)
    order = random.permutation(8)
    mixed = random.permuted(random.permutation(order.argsort()[faces]), axis=1).astype("int32")
    other = resistance(save(tmp_path / f"other{suffix}", 1e-6 * nodes[order], mixed), 1e-2)
    assert distance(plain, other, numpy.repeat([1e-3, 1e-9], 3)) < (
        plain["estimate"]["error"] + other["estimate"]["error"])


def test_the_cad_pipe_is_the_cylinder(shared_geometry):
    pipe = resistance({"file": str(shared_geometry / "iges" / "test_pipe.iges")}, 1e-3)
    cylinder = resistance({"shape": "cylinder", "radius": 1, "length": 10}, 1e-4)
    drags = [numpy.linalg.eigvalsh(numpy.array(result["resistance"])[:3, :3])
             for result in (pipe, cylinder)]
    assert abs(drags[0] / drags[1] - 1).max() < pipe["estimate"]["error"]
