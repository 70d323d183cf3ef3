"""Flows with independent answers, from tests/data/truth.

A case has a `request`, a dotted `path` into its result, and the `right` value. Its error is the
length of the difference over its `scale`, or else over the length of `right`.
"""

import json
import math
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HYBEM = Path(os.environ.get("HYBEM", ROOT / "build" / "hybem")).resolve()
FOLDER = ROOT / "tests" / "data" / "truth"
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))


def numbers(value):
    if isinstance(value, list):
        return [number for item in value for number in numbers(item)]
    return [value]


def true_error(case, result):
    found = result
    for step in case["path"].split("."):
        found = found[int(step) if isinstance(found, list) else step]
    right = numbers(case["right"])
    return math.dist(numbers(found), right) / case.get("scale", math.hypot(*right))


def solve(request, seconds, program=HYBEM):
    """The result on two threads, and the seconds from process start.

    Raises subprocess.TimeoutExpired or subprocess.CalledProcessError.
    """
    start = time.perf_counter()
    done = subprocess.run([program, "run", "-", "--threads", "2"], input=json.dumps(request),
                          cwd=FOLDER, capture_output=True, text=True, timeout=seconds, check=True)
    elapsed = time.perf_counter() - start
    return json.loads(done.stdout), elapsed
