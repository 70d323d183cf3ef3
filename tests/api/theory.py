"""Exact results that several tests compare with, at viscosity 1."""

import math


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
