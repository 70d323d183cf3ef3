"""In a container with given velocities, the mean normal traction is zero."""

import numpy as np

from cli import run


def test_the_level_in_a_flat_container_counts_its_rim():
    """In the strain (x, y, -2 z) the pressure is the mean of 2 (1 - 3 nz^2) over the surface."""
    thickness = 0.02
    angle = (np.arange(200000) + 0.5) * np.pi / 200000
    speed = np.hypot(np.cos(angle), thickness * np.sin(angle))
    areas = speed * np.sin(angle)
    pressure = np.average(2 * (1 - 3 * (np.cos(angle) / speed) ** 2), weights=areas)
    shell = {"geometry": {"shape": "ellipsoid", "semi_axes": [1, 1, thickness]},
             "container": True, "boundary": {"velocity": ["x", "y", "-2 * z"]}}
    result = run({"bodies": [shell], "probes": [[0, 0, 0]], "tolerance": 1e-4})
    probe = result["probes"][0]
    assert result["estimate"]["converged"]
    assert abs(probe["pressure"] - pressure) <= probe["errors"]["pressure"]
