"""The intrinsic viscosity with and without the Brownian stress."""

import itertools
import math

import numpy as np
import pytest

from cli import run
from samples import TWISTED_BAR, obj_file
from theory import rotation_matrix


def ellipsoid_viscosity(semi_axes):
    """With the Brownian stress, from Jeffery's integrals (Rallison 1978; Harding, Dampier and Rowe
    1981). The last term vanishes for a spheroid, which leaves Simha's formula."""
    squares = np.array(semi_axes, float) ** 2
    step = 0.1
    s = np.exp(np.arange(-60, 60, step))
    shifted = squares[:, None] + s
    weight = step * s / np.sqrt(shifted.prod(axis=0))
    j, k = [1, 2, 0], [2, 0, 1]
    alpha = (weight / shifted).sum(axis=1)
    first = (weight / (shifted[j] * shifted[k])).sum(axis=1)
    second = (weight * s / (shifted[j] * shifted[k])).sum(axis=1)
    turning = squares[j] * alpha[j] + squares[k] * alpha[k]
    return (4 * second.sum() / (15 * (second[j] * second[k]).sum())
            + ((alpha[j] + alpha[k]) / (first * turning)).sum() / 5
            - ((squares[j] - squares[k]) / turning).sum() ** 2
            / (5 * ((squares[j] + squares[k]) / turning).sum())) / math.prod(semi_axes)


def ellipsoid(semi_axes, tolerance, **placement):
    result = run({"kind": "resistance", "tolerance": tolerance, "viscosity": 3,
                  "geometry": {"shape": "ellipsoid", "semi_axes": semi_axes, **placement}})
    assert result["estimate"]["converged"]
    return result


# Simha 1940, and the same without the Brownian stress.
@pytest.mark.parametrize("ratio, brownian, viscous", [(1, 2.5, 2.5), (2, 2.908, 2.583),
                                                      (20, 38.53, 13.69)])
def test_simhas_values_to_four_digits(ratio, brownian, viscous):
    result = ellipsoid([1, 1, ratio], 1e-5)
    assert float(f"{result['intrinsic_viscosity_brownian']:.4g}") == brownian
    assert float(f"{result['intrinsic_viscosity']:.4g}") == viscous


@pytest.mark.parametrize("semi_axes, tolerance", [
    ([3, 2, 1], 1e-6), ([10, 3, 1], 1e-3), ([10, 10, 1], 1e-3), ([100, 1, 1], 1e-2)])
def test_a_turned_ellipsoid_is_within_its_estimate(semi_axes, tolerance):
    result = ellipsoid(semi_axes, tolerance, scale=1e-9, origin=[4, 5, -6],
                       rotation={"axis": [1, 2, 2], "degrees": 50})
    assert result["intrinsic_viscosity_brownian"] == pytest.approx(
        ellipsoid_viscosity(semi_axes), rel=result["estimate"]["error"])


def strains():
    """Five orthonormal ones, other than the solver's own."""
    raw = np.random.default_rng(1).normal(size=(5, 3, 3))
    raw += raw.transpose(0, 2, 1)
    raw -= np.trace(raw, axis1=1, axis2=2)[:, None, None] * np.eye(3) / 3
    return np.linalg.qr(raw.reshape(5, 9).T)[0].T.reshape(5, 3, 3)


def orientations():
    """Euler angles with weights, which average exactly what is quadratic in a strain."""
    turns = np.arange(5) * 72
    for (height, weight), first, last in itertools.product(
            zip(*np.polynomial.legendre.leggauss(3)), turns, turns):
        tilt = rotation_matrix([0, 1, 0], math.degrees(math.acos(height)))
        yield (rotation_matrix([0, 0, 1], first) @ tilt @ rotation_matrix([0, 0, 1], last),
               weight / 50)


def brownian_dissipation(basis, spins, mobility):
    """Smoluchowski's equation in weak form: in a fixed unit strain, the greatest mean of
    2 spin . grad f - grad f . mobility grad f over the functions f of the body's orientation."""
    def seen(turn):
        return np.einsum("kij,ij->k", basis, turn.T @ basis[0] @ turn)

    degrees = 1e-3
    load, stiffness = np.zeros(5), np.zeros((5, 5))
    for turn, weight in orientations():
        gradients = np.array([seen(turn @ rotation_matrix(axis, degrees))
                              - seen(turn @ rotation_matrix(axis, -degrees))
                              for axis in np.eye(3)]) / math.radians(2 * degrees)
        load += weight * seen(turn) @ spins @ gradients
        stiffness += weight * gradients.T @ mobility @ gradients
    return load @ np.linalg.solve(stiffness, load)


def test_a_chiral_body_agrees_with_its_motion_in_five_strains(tmp_path):
    """On one fixed mesh, so that the two ways differ by far less than that mesh's error."""
    (tmp_path / "bar.obj").write_bytes(obj_file(*TWISTED_BAR))
    geometry = {"file": str(tmp_path / "bar.obj"), "level": 0, "degree": 2}
    result = run({"kind": "resistance", "geometry": geometry})
    mobility = np.array(result["at_center_of_mobility"]["mobility"])
    scaled = mobility / np.sqrt(np.outer(mobility.diagonal(), mobility.diagonal()))
    assert abs(np.linalg.eigvalsh(scaled[:3, 3:])).max() > 3e-3, "a force does not make it spin"
    basis = strains()
    bodies = [run({"geometry": geometry, "boundary": {"force": [0, 0, 0]},
                   "ambient": {"gradient": strain.tolist()}})["bodies"][0] for strain in basis]
    volume = result["mesh"]["volume"]
    viscous = np.mean([np.sum(strain * body["stresslet"])
                       for strain, body in zip(basis, bodies)]) / (2 * volume)
    spins = np.array([body["angular_velocity"] for body in bodies])
    brownian = brownian_dissipation(basis, spins, mobility[3:, 3:]) / (2 * volume)
    assert brownian > 0.1 * viscous
    assert result["intrinsic_viscosity"] == pytest.approx(viscous, rel=1e-6)
    assert result["intrinsic_viscosity_brownian"] == pytest.approx(viscous + brownian, rel=1e-6)


def test_only_a_body_alone_has_them():
    result = run({"kind": "resistance", "wall": {}, "tolerance": 0.1,
                  "geometry": {"shape": "sphere", "center": [0, 0, 3]}})
    assert not {"intrinsic_viscosity_brownian", "at_center_of_mobility"} & result.keys()
