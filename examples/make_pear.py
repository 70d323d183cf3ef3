"""Prints pear.dat: a leaning pear as one NURBS patch in the GeoPDEs format.

A rational cubic profile (v, from the bottom to the top) is swept along circles (u) whose centres
shift in x with height. The patch has a seam and two poles. The first two rings lie in one plane,
and so do the last two, so the surface has a tangent plane at each pole.
"""

import math
from collections.abc import Iterator

PROFILE_DEGREE = 3
PROFILE_KNOTS = [0, 0, 0, 0, 0.25, 0.5, 0.75, 1, 1, 1, 1]
# Control rings: radius, centre x, height, weight.
PROFILE = [
    (0.00, 0.00, -1.00, 1.0),
    (0.45, 0.00, -1.00, 0.9),
    (1.10, 0.00, -0.60, 0.9),
    (0.90, 0.00, 0.30, 1.0),
    (0.55, 0.15, 1.10, 1.0),
    (0.25, 0.25, 1.40, 0.9),
    (0.00, 0.25, 1.40, 1.0),
]

CIRCLE_DEGREE = 2
CIRCLE_KNOTS = [0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1]
CIRCLE = [
    (x, y, math.sqrt(0.5) if x and y else 1.0)
    for x, y in [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
]


def weighted_points() -> Iterator[tuple[float, float, float, float]]:
    """(w x, w y, w z, w), with u fastest."""
    for radius, centre, height, ring_weight in PROFILE:
        for x, y, circle_weight in CIRCLE:
            w = ring_weight * circle_weight
            yield w * (centre + radius * x), w * radius * y, w * height, w


def main() -> None:
    print("# nurbs mesh v.2.1\n# A leaning pear, written by make_pear.py\n2 3 1 0 0\nPATCH 1")
    sizes = [(CIRCLE_DEGREE, PROFILE_DEGREE), (len(CIRCLE), len(PROFILE))]
    for row in [*sizes, CIRCLE_KNOTS, PROFILE_KNOTS, *zip(*weighted_points())]:
        print(*(f"{value + 0.0:.16g}" for value in row))


if __name__ == "__main__":
    main()
