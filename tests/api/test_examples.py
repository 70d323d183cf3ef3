"""Each request in examples/ runs, from any folder, and gives what theory says."""

import json
import math

import pytest

from cli import EXAMPLES, answer, hybem
from release_folder import members, released_examples
from theory import CUBE_CAPACITANCE, ELLIPSOID_RESISTANCE, rectangle_integral, spheroid_torque

# Name: the place in the result, the expected value, and the relative tolerance.
EXPECTED = {
    # The last case is the finest.
    "sphere-study": (("cases", -1, "result", "bodies", 0, "force", 2), -6 * math.pi, 1e-3),
    "sphere": (("bodies", 0, "force", 2), -6 * math.pi, 1e-5),
    "spinning-ellipsoid": (("bodies", 0, "torque", 0),
                           1e-3 * 10 * spheroid_torque([1e-6, 1e-6, 2e-6]), 1e-3),
    # Computed independently, with rings of point forces.
    "torus": (("bodies", 0, "force", 2), -51.298955508169, 1e-3),
    # The unit cube's reference drag.
    "cube": (("bodies", 0, "force", 2), -12.7165, 1e-2),
    # The body passes the whole point force on to the fluid.
    "pear-point-force": (("bodies", 0, "force", 2), -1, 1e-3),
    # From tests/data/hybrid.json.
    "sheet-quadrature": (("errors", "inverse_distance"), 1.73621135e-07, 1e-3),
    # Stokes's flow: (3 / r - 1 / r^3) / 2 ahead of the sphere.
    "sphere-flow": (("probes", 0, "velocity", 2), 11 / 16, 1e-3),
    "tolerance": (("bodies", 0, "force", 2), -ELLIPSOID_RESISTANCE[2], 1e-6),
    "resistance": (("resistance", 3, 3), ELLIPSOID_RESISTANCE[3], 1e-4),
    # Stimson and Jeffery 1926.
    "two-spheres": (("bodies", 1, "velocity", 2), -1 / (6 * math.pi * 0.742258285069), 1e-3),
    # O'Neill 1964.
    "wall": (("bodies", 0, "force", 0), -6 * math.pi * 1.59570661898, 1e-3),
    "squirmer": (("bodies", 0, "velocity", 2), 2 / 3, 1e-3),
    # Jeffery 1922: r^2 / (r^2 + 1) for the aspect ratio r, with the axis across the flow.
    "shear": (("bodies", 0, "angular_velocity", 1), 4 / 5, 1e-3),
    "container": (("bodies", 0, "force", 2), -6 * math.pi * 124 / 17, 1e-3),
    "mixed": (("bodies", 0, "force", 2), -6 * math.pi, 1e-3),
    "capacitance": (("capacitance", 0, 0), CUBE_CAPACITANCE, 1e-4),
    # The conditions are those of u = 1 / r + z / r^3.
    "laplace-mixed": (("probes", 1, "value"), 1 / 2 - 1 / 4, 1e-3),
    "duffy-rule": (("value",), 2 * math.asinh(1), 1e-14),
    "kernel-limits": (("slopes", "Tn"), -1, 1e-3),
    "sheet-point": (("point", "value"), rectangle_integral((0, 0), (1, 1), (3 / 8, 3 / 8)), 1e-5),
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_example(path, tmp_path):
    place, expected, tolerance = EXPECTED[path.stem]
    value = answer(hybem("run", path, cwd=tmp_path))
    assert value["warnings"] == []
    for released in released_examples():
        if released["request"] == json.loads(path.read_text()):
            assert set(released["members"]) - members(value) == set()
    for step in place:
        value = value[step]
    assert value == pytest.approx(expected, rel=tolerance, abs=0)
    assert not list(tmp_path.iterdir())
