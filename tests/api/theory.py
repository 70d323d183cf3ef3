"""Exact results that several tests compare with, at viscosity 1."""

import math

import numpy as np

# Of the unit cube, computed with graded panels and extrapolated; good to 1e-5.
CUBE_DRAG = 12.7165
# Helsing and Perfekt 2013.
CUBE_CAPACITANCE, CUBE_POLARIZABILITY = 0.66067815, 3.644305
ELLIPSOID = {"shape": "ellipsoid", "semi_axes": [3, 2, 1]}
# The diagonal of its resistance at unit viscosity, from Oberbeck's and Jeffery's integrals.
ELLIPSOID_RESISTANCE = [33.82167646929816, 36.59678135858882, 41.55989092815998,
                        152.7676305394133, 253.449858380316, 263.9863229987105]


def rotation_matrix(axis, degrees):
    """Rodrigues's formula."""
    cross = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis))
    angle = math.radians(degrees)
    return np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross


def spheroid_torque(semi_axes):
    """Of a prolate spheroid with unit spin about its long axis, z (Jeffery 1922)."""
    a, _, c = semi_axes
    if a == c:
        return -8 * math.pi * a**3
    e = math.sqrt(1 - (a / c)**2)
    return -32 / 3 * math.pi * c * a**2 * e**3 / (2 * e - (1 - e**2) * math.log((1 + e) / (1 - e)))


def rectangle_integral(low, high, point):
    """Of 1/r over a rectangle in the point's own plane; all three are (x, y)."""
    def corner(x, y):
        return x * math.asinh(y / abs(x)) + y * math.asinh(x / abs(y)) if x and y else 0

    return sum(corner(x, y) for x in (high[0] - point[0], point[0] - low[0])
               for y in (high[1] - point[1], point[1] - low[1]))


def conducting_ellipsoid(semi_axes):
    """Its capacitance and its three polarizabilities, from the elliptic integrals."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    t = (nodes + 1) / 2
    s, ds = 1 / t**2 - 1, weights / t**3
    squares = np.square(semi_axes)[:, None] + s
    element = ds / np.sqrt(squares.prod(axis=0))
    return 2 / element.sum(), 8 * math.pi / 3 / (element / squares).sum(axis=1)


def two_sphere_capacitance(distance):
    """The matrix of two unit spheres with their centres this far apart (Maxwell's series)."""
    beta = math.acosh(distance / 2)
    terms = math.sinh(beta) / np.sinh(beta * np.arange(1, 3 + 40 / beta))
    own, mutual = terms[::2].sum(), terms[1::2].sum()
    return [[own, -mutual], [-mutual, own]]
