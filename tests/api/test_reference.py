"""The four schemes against an independent model. A result that is too good fails as well."""

import json

import pytest

from cli import ROOT, run
from theory import spheroid_torque

REFERENCE = json.loads((ROOT / "tests" / "data" / "hybrid.json").read_text())
bodies = pytest.mark.parametrize(
    "row", REFERENCE["bodies"],
    ids=lambda row: "{0}{patches}-level{level}-{scheme}-n{n0}".format(
        "sphere" if is_sphere(row) else "ellipsoid", **row))


def is_sphere(row):
    return row["semi_axes"] == [1, 1, 1]


def run_row(row, **fields):
    if "semi_axes" not in row:
        geometry = {"shape": "sheet"}
    elif is_sphere(row):
        geometry = {"shape": "sphere", "patches": row["patches"]}
    else:
        geometry = {"shape": "ellipsoid", "semi_axes": row["semi_axes"], "patches": row["patches"]}
    result = run({"geometry": {**geometry, "level": row["level"]},
                  "scheme": {"name": row["scheme"], "n0": row["n0"]}, **fields})
    assert result["mesh"]["nodes"] == row["nodes"]
    assert result["quadrature"]["total_points"] == round(row["mean_points"] * row["nodes"])
    assert result["quadrature"]["mean_points"] == pytest.approx(row["mean_points"], rel=1e-9)
    return result


def assert_quadrature_errors(row, names):
    errors = run_row(row, kind="quadrature")["errors"]
    shape = ["radius"] if "semi_axes" in row and is_sphere(row) else []
    assert set(errors) == {*names, *(f"{name}_max" for name in names), *shape}
    for name in names:
        assert errors[name] == pytest.approx(row[name], rel=1e-3, abs=1e-11), name
        assert errors[f"{name}_max"] >= errors[name]


def assert_same_distance(value, reference, exact):
    assert value - exact == pytest.approx(reference - exact, rel=0.1, abs=1e-7 * abs(exact))


@pytest.mark.parametrize("row", REFERENCE["sheet"],
                         ids=lambda row: "level{level}-{scheme}".format(**row))
def test_sheet(row):
    assert_quadrature_errors(row, ["inverse_distance"])


@bodies
def test_identities(row):
    assert_quadrature_errors(row, ["single_layer", "double_layer"])


@bodies
def test_rising(row):
    result = run_row(row, boundary={"velocity": [0, 0, 1]})
    assert result["solver"]["converged"]
    assert result["errors"]["traction_l2"] == pytest.approx(row["rising_traction_l2"], rel=0.05)
    assert_same_distance(result["bodies"][0]["force"][2], row["rising_force_z"],
                         row["exact_force_z"])


@bodies
def test_rotating(row):
    result = run_row(row, boundary={"angular_velocity": [0, 0, 1]})
    assert result["solver"]["converged"]
    if is_sphere(row):
        assert result["errors"]["traction_l2"] == pytest.approx(row["rotating_traction_l2"],
                                                                rel=0.05)
    assert_same_distance(result["bodies"][0]["torque"][2], row["rotating_torque_z"],
                         spheroid_torque(row["semi_axes"]))
