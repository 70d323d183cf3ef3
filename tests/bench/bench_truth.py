"""The true error, the estimate and the time of each case in tests/data/truth.

Arguments choose the cases whose names contain one of them. Times run from process start on two
threads. Their unit Y is one core's time for 1e9 Stokeslet pairs in plain C, from bench_sum.
"""

import math
import statistics
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from report import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
truth = import_module("truth")

LIMIT = 6  # in Y: a case is stopped at twice its target


class Outcome(NamedTuple):
    met: bool = False
    covered: bool = False
    time: float = math.inf


def yardstick() -> float:
    loop = subprocess.run([truth.HYBEM.parent / "bench_sum", "loop"], capture_output=True,
                          text=True, check=True)
    return 1 / float(loop.stdout.split()[0])


def judge(case: dict, unit: float) -> Outcome:
    print(f"{case['name']:<26}", end=" ", flush=True)
    try:
        result, seconds = truth.solve(case["request"], LIMIT * unit)
    except subprocess.TimeoutExpired:
        print(f"STOPPED after {LIMIT} Y")
        return Outcome()
    except subprocess.CalledProcessError as refusal:
        print("REFUSED", refusal.stderr.strip())
        return Outcome()
    error, estimate = truth.true_error(case, result), result["estimate"]
    bound, within = estimate.get("error", math.nan), error <= case["request"]["tolerance"]
    outcome = Outcome(estimate["converged"] and within, error <= bound, seconds / unit)
    faults = {"UNCONVERGED": not estimate["converged"],
              "WRONG": estimate["converged"] and not within,
              "UNCOVERED": not outcome.covered, "SLOW": outcome.time > 3}
    print(f"true {error:.1e} est {bound:.1e} {outcome.time:6.3f} Y",
          *(name for name, found in faults.items() if found),
          "| unknowns", *(step["unknowns"] for step in estimate["steps"]))
    return outcome


def main() -> None:
    cases = [case for case in truth.CASES
             if any(part in case["name"] for part in sys.argv[1:] or [""])]
    if not cases:
        sys.exit("no case has such a name; see tests/data/truth/cases.json")
    unit = yardstick()
    print(f"Y = {unit:.2f} s")
    met, covered, times = zip(*(judge(case, unit) for case in cases))
    report("cases that converged within their tolerance", sum(met), all(met), f"{len(cases)}")
    report("cases with the true error within the estimate", sum(covered), all(covered),
           f"{len(cases)}")
    report("the longest time, in Y", max(times), max(times) <= 3, "<= 3")
    median = statistics.median(times)
    report("the median time, in Y", median, median <= 0.1, "<= 0.1")


if __name__ == "__main__":
    main()
