"""Whether the estimate on agglomerates covers the error, on tests/api/rough_bodies.py.

The arguments are the first seed and the number of bodies. Each is solved to 1e-2 and to 3e-3, and
judged against a solve of the same polyhedron on panels to 1e-3, whose error is mostly far less.
"""

import statistics
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from report import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
cli = import_module("cli")
rough_bodies = import_module("rough_bodies")

TOLERANCES = (1e-2, 3e-3)
REFERENCE_TOLERANCE = 1e-3


def judge(seed: int) -> list[tuple[bool, float]]:
    """For each tolerance: whether it was met, and the error over the estimate."""
    with tempfile.TemporaryDirectory() as scratch:
        kind, few, many = rough_bodies.requests(seed, Path(scratch))
        reference = cli.run({**few, "tolerance": REFERENCE_TOLERANCE})
        print(f"{seed:4} {kind:<9}{many['kind']:<12} panels {reference['estimate']['error']:.1e} "
              f"in {reference['seconds']['total']:5.1f} s", end="")
        outcomes = []
        for tolerance in TOLERANCES:
            result = cli.run({**many, "tolerance": tolerance})
            ratio = float(rough_bodies.error_ratio(result, reference))
            outcomes.append((result["estimate"]["converged"] and result["solver"]["method"] == "cg",
                             ratio))
            print(f" | {result['mesh']['elements']:5} in {result['seconds']['total']:4.1f} s, "
                  f"estimate {result['estimate']['error']:.1e}, error {ratio:.2f} of it", end="")
    print(flush=True)
    return outcomes


def main() -> None:
    first, count = map(int, sys.argv[1:] or ["100", "40"])
    outcomes = [outcome for seed in range(first, first + count) for outcome in judge(seed)]
    ratios = [ratio for _, ratio in outcomes]
    converged = statistics.mean(met for met, _ in outcomes)
    covered = statistics.mean(ratio <= 1 for ratio in ratios)
    report("share that converged on agglomerates", converged, converged >= 0.95, ">= 0.95")
    report("share whose estimate covers the error", covered, covered >= 0.99, ">= 0.99")
    report("worst error over its estimate", max(ratios), max(ratios) <= 2, "<= 2")
    median = 1 / statistics.median(ratios)
    report("median estimate over the error", median, median <= 30, "<= 30")


if __name__ == "__main__":
    main()
