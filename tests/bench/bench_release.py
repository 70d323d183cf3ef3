"""Times from process start on two threads, over those of the executable named by HYBEM_RELEASE.

The two take turns, and each one's best time counts.
"""

import math
import os
import random
import sys
from importlib import import_module
from pathlib import Path

from report import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
truth = import_module("truth")

DRAG = 33.82167646929816  # Oberbeck 1876
TARGET = 1.1


def settling_spheres(count: int) -> dict:
    """Unit spheres under their weight, in a cube at a tenth of its volume, at least 0.2 apart."""
    generator, centers = random.Random(1), []
    half = (count * 4 * math.pi / 3 / 0.1) ** (1 / 3) / 2
    while len(centers) < count:
        center = [generator.uniform(-half, half) for _ in range(3)]
        if all(math.dist(center, other) >= 2.2 for other in centers):
            centers.append(center)
    return {"bodies": [{"geometry": {"shape": "sphere", "center": center},
                        "boundary": {"force": [0, 0, -6 * math.pi]}} for center in centers],
            "tolerance": 1e-4}


def race(request: dict, release: Path, turns: int) -> tuple:
    """This version's result, its best seconds, and the release's."""
    results, best = {}, [math.inf, math.inf]
    for turn in range(turns):
        for k in (turn % 2, 1 - turn % 2):
            results[k], seconds = truth.solve(request, 600, (truth.HYBEM, release)[k])
            best[k] = min(best[k], seconds)
    return results[0], *best


def compare(what: str, seconds: float, before: float, sound: bool) -> None:
    report(f"{what}: {seconds:.3f} s{'' if sound else ' (NOT ACCURATE)'} over {before:.3f} s",
           seconds / before, sound and seconds <= TARGET * before, f"<= {TARGET}")


def main() -> None:
    if "HYBEM_RELEASE" not in os.environ:
        print("nothing measured: set HYBEM_RELEASE to the hybem executable of the release")
        return
    release = Path(os.environ["HYBEM_RELEASE"]).resolve()
    for tolerance in (1e-3, 1e-6, 1e-9):
        result, *times = race({"geometry": {"shape": "ellipsoid", "semi_axes": [3, 2, 1]},
                               "boundary": {"velocity": [1, 0, 0]}, "tolerance": tolerance},
                              release, 15)
        error = abs(result["bodies"][0]["force"][0] / DRAG + 1)
        compare(f"the ellipsoid's drag to {tolerance:g}", *times,
                result["estimate"]["converged"] and error <= tolerance)
    result, *times = race(settling_spheres(100), release, 3)
    compare("100 settling spheres to 0.0001", *times, result["estimate"]["converged"])


if __name__ == "__main__":
    main()
