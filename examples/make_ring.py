"""Prints a torus of radii 2 and 1 as one exact NURBS patch, in hybem's JSON form."""

import json

CIRCLE = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
WEIGHTS = [0.5 ** (k % 2 / 2) for k in range(9)]
KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
points = [[[(2 + r) * x, (2 + r) * y, z] for r, z in CIRCLE] for x, y in CIRCLE]
weights = [[a * b for b in WEIGHTS] for a in WEIGHTS]
patch = {"degree": [2, 2], "knots": [KNOTS, KNOTS], "points": points, "weights": weights}
print(json.dumps({"patches": [patch]}))
