"""Time to an accuracy from process start, against fmm3dbie and FMM3D.

The peers are not built here. HYBEM_PEERS may name a JSON file with their times from the same
sitting, in the form of RECORDED. Otherwise those are scaled by the speed of a plain scalar loop.
HYBEM_PLOT names an SVG file for the plot of error against time.
"""
import json
import os
import re
import subprocess
import tempfile
import time

from peer_plot import write_plot
from report import report

HYBEM = os.environ.get("HYBEM", "build/hybem")
DRAG = 33.82167646929816  # Oberbeck 1876
ELLIPSOID = {"shape": "ellipsoid", "semi_axes": [3, 2, 1]}
# The best seconds on two threads, where the scalar loop did 0.23e9 pairs a second.
RECORDED = {"fmm3dbie": [{"error": 1e-3, "seconds": 0.13}, {"error": 1e-6, "seconds": 1.39},
                         {"error": 1e-9, "seconds": 6.7}],
            "FMM3D": [{"tolerance": 1e-6, "seconds": 2.3}, {"tolerance": 1e-9, "seconds": 7.6}]}
RECORDED_LOOP_RATE = 0.23


def output_of(benchmark: str, *arguments: str) -> str:
    program = os.path.join(os.path.dirname(HYBEM), benchmark)
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=True).stdout


def peer_times() -> dict:
    if "HYBEM_PEERS" in os.environ:
        with open(os.environ["HYBEM_PEERS"]) as file:
            return json.load(file)
    scale = RECORDED_LOOP_RATE / float(re.findall(r"[\d.]+", output_of("bench_sum", "loop"))[0])
    print("the peers' times are recorded ones, scaled by the scalar loop")
    return {name: [{**run, "seconds": scale * run["seconds"]} for run in runs]
            for name, runs in RECORDED.items()}


def best_run(request: dict) -> tuple:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump({"geometry": ELLIPSOID, **request}, file)
        file.flush()
        times = []
        for _ in range(7):
            start = time.perf_counter()
            done = subprocess.run([HYBEM, "run", file.name, "--threads", "2"],
                                  stdout=subprocess.PIPE, check=True)
            times.append(time.perf_counter() - start)
    return min(times), json.loads(done.stdout)


def drag_run(tolerance: float) -> dict:
    seconds, result = best_run({"boundary": {"velocity": [1, 0, 0]}, "tolerance": tolerance})
    return {"seconds": seconds, "error": abs(result["bodies"][0]["force"][0] / DRAG + 1)}


def main() -> None:
    peers = peer_times()
    runs = {digits: drag_run(10.0 ** -digits) for digits in range(3, 11)}
    for digits, target, peer in zip((3, 6, 9), (5, 10, 10), peers["fmm3dbie"]):
        run, tolerance = runs[digits], 10.0 ** -digits
        ratio = peer["seconds"] / run["seconds"]
        report(f"drag to {tolerance:g}: {run['seconds']:.3f} s, error {run['error']:.0e}; "
               f"fmm3dbie's {peer['seconds']:.2f} s over that", ratio,
               ratio >= target and run["error"] <= tolerance, f">= {target}")
        ratio = best_run({"kind": "resistance", "tolerance": tolerance})[0] / run["seconds"]
        report("  the resistance, in drags", ratio, ratio <= 2, "<= 2")
    for line, peer in zip(output_of("bench_fast").splitlines(), peers["FMM3D"]):
        run = json.loads(line)
        ratio = peer["seconds"] / run["seconds"]
        report(f"fast product to {run['tolerance']:g}: {run['seconds']} s, error "
               f"{run['error']:.0e}; FMM3D's {peer['seconds']:.2f} s over that", ratio,
               ratio >= 5 and run["error"] <= run["tolerance"], ">= 5")
    if "HYBEM_PLOT" in os.environ:
        write_plot(os.environ["HYBEM_PLOT"],
                   {"hybem": list(runs.values()), "fmm3dbie": peers["fmm3dbie"]})


if __name__ == "__main__":
    main()
