"""Each region's force, torque and flux, and formulas with narrow features."""

import math

import pytest

from cli import run, submit

BALL = {"shape": "sphere"}


@pytest.mark.parametrize("height", [0, 0.6])
def test_a_cap_of_a_rising_sphere_bears_its_share_of_the_drag(height):
    """The traction is -3/2 of the velocity all over, and a cap has the area 2 pi (1 - h)."""
    up = [0, 0, 1]
    regions = [{"where": f"x * 0.6 + z * 0.8 > {height}", "velocity": up}, {"velocity": up}]
    result = run({"geometry": BALL, "boundary": {"regions": regions}, "tolerance": 1e-3})
    cap = result["bodies"][0]["regions"][0]
    area, disc = 2 * math.pi * (1 - height), math.pi * (1 - height**2)
    assert result["estimate"]["converged"]
    assert math.dist(cap["force"], [0, 0, -1.5 * area]) <= cap["errors"]["force"] < 0.02
    assert math.dist(cap["torque"], [0, 1.5 * 0.6 * disc, 0]) <= cap["errors"]["torque"] < 0.02
    assert cap["flux"] == pytest.approx(0.8 * disc, rel=1e-4)


def test_a_region_at_a_jump_of_the_velocity_has_no_finite_force():
    regions = [{"where": "z > 0", "velocity": [0, 0, 1]}, {"velocity": [0, 0, 0]}]
    result = run({"geometry": BALL, "boundary": {"regions": regions}, "tolerance": 1e-2})
    body = result["bodies"][0]
    assert [region["force"] for region in body["regions"]] == [None, None]
    assert any("jump" in warning for warning in result["warnings"])
    assert body["regions"][0]["flux"] == pytest.approx(math.pi, rel=1e-4)
    # By the reciprocal theorem, the drag is Stokes's for the mean velocity.
    assert math.dist(body["force"], [0, 0, -3 * math.pi]) <= body["errors"]["force"] < 0.1


@pytest.mark.parametrize("axis", [(0.48, 0.6, 0.64), (-0.28, 0, 0.96), (0.8, -0.36, -0.48)])
def test_a_spot_as_narrow_as_promised_is_found(axis):
    """It has no tails, and is 0.005 across. The drag is Stokes's for the mean velocity."""
    radius = 0.0025
    distance = " + ".join(f"({name} - {at})^2" for name, at in zip("xyz", axis))
    spot = f"({distance} < {radius}^2) * 4 / {radius}^2"
    result = run({"geometry": BALL, "boundary": {"velocity": [0, 0, spot]}, "tolerance": 1e-2})
    assert result["estimate"]["converged"]
    assert result["bodies"][0]["force"][2] == pytest.approx(-6 * math.pi, rel=1e-2)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-9])
def test_a_pole_along_a_slanted_line_is_refused(tolerance):
    boundary = {"velocity": [0, 0, "1 / (z + x / 3 - 0.3)"]}
    done = submit({"geometry": BALL, "boundary": boundary, "tolerance": tolerance})
    assert done.returncode == 2 and "not finite" in done.stderr
