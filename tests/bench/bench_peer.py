"""The drag of the (3, 2, 1) ellipsoid, from process start, against fmm3dbie's recorded times.

The peer is not built here. Its times are scaled by the speed of a plain scalar loop in this run.
"""
import json
import os
import re
import subprocess
import tempfile
import time

HYBEM = os.environ.get("HYBEM", "build/hybem")
DRAG = 33.82167646929816  # Oberbeck 1876
# fmm3dbie's best seconds on two threads, where the scalar loop did 0.23e9 pairs a second.
PEER = {1e-3: 0.13, 1e-6: 1.39, 1e-9: 6.7}
PEER_LOOP_RATE = 0.23


def loop_rate() -> float:
    program = os.path.join(os.path.dirname(HYBEM), "bench_sum")
    output = subprocess.run([program, "loop"], capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"[\d.]+", output)[0])


def best_run(tolerance: float, turns: int) -> tuple:
    request = {"geometry": {"shape": "ellipsoid", "semi_axes": [3, 2, 1]},
               "boundary": {"velocity": [1, 0, 0]}, "tolerance": tolerance}
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        times = []
        for _ in range(turns):
            start = time.perf_counter()
            done = subprocess.run([HYBEM, "run", file.name, "--threads", "2"],
                                  stdout=subprocess.PIPE, check=True)
            times.append(time.perf_counter() - start)
    return min(times), json.loads(done.stdout)


def main() -> None:
    scale = PEER_LOOP_RATE / loop_rate()
    for tolerance, peer in PEER.items():
        seconds, result = best_run(tolerance, 20 if tolerance > 1e-4 else 5)
        error = abs(result["bodies"][0]["force"][0] / DRAG + 1)
        ratio = scale * peer / seconds
        verdict = "met" if ratio >= 5 and error <= tolerance else "MISSED"
        print(f"tolerance {tolerance:g}: {seconds:.3f} s, error {error:.1e}, estimate "
              f"{result['estimate']['error']:.1e}; {ratio:.1f} times the peer's speed "
              f"(target >= 5: {verdict})")


if __name__ == "__main__":
    main()
