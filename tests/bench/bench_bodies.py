"""Real bodies: the resistance with its estimate, on two threads and from process start.

Arguments name the parts to run, and the files of ../shared/bodies to use; the default is all.

  coarse     each file to 1e-2: its time, and its radius against the reference
  fine       each file to 1e-3: the same, and the results to 1e-2 against these
  release    the speed to 1e-2 over that of the executable named by HYBEM_RELEASE
  scans      generated rough scans of 100,000 and a million faces
  faults     three meshes of ../shared/faults/files against built-in shapes
  zeno       lysozyme's CPU time against that of the executable named by ZENO, or a recorded one
  ellipsoid  the drag to 1e-3 against fmm3dbie's time, as in bench_peer.py

Y is one core's time for 1e9 Stokeslet pairs in plain C. A short run counts as the best of three.
"""

import csv
import json
import math
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Callable, Sequence

import bench_peer
from report import report
from rough_scan import write_scan

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
HYBEM = Path(os.environ.get("HYBEM", ROOT / "build" / "hybem")).resolve()
SHARED = ROOT.parent / "shared"
BODIES = SHARED / "bodies"
COARSE, FINE = 1e-2, 1e-3
LIMIT = 60  # in Y, for any run
SHORT = 1  # in Y: a run that takes less is repeated
RELEASE_LIMIT = 40  # in our own times
# ZENO 5.3.1 took 0.15 s for a standard deviation of 1 %, where Y was 6.4 s. A third of that
# deviation takes nine times the walks.
ZENO_RECORDED = 9 * 0.15 / 6.4


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    output: str
    failure: str  # empty if the exit status was 0
    timed_out: bool

    @property
    def result(self) -> Json:
        result: Json = json.loads(self.output)
        return result

    @property
    def fault(self) -> str:
        """Why this is not a converged solve, or nothing."""
        if self.failure or self.result["estimate"]["converged"]:
            return self.failure
        return f"not converged, estimate {self.result['estimate']['error']}"

    @property
    def solve_seconds(self) -> float:
        return math.inf if self.fault else self.seconds


@cache
def yardstick() -> float:
    source = SHARED / "yardstick.c"
    if source.exists():
        with tempfile.TemporaryDirectory() as scratch:
            program = Path(scratch) / "yardstick"
            subprocess.run([os.environ.get("CC", "cc"), "-O2", source, "-o", program, "-lm"],
                           check=True)
            seconds = min(float(subprocess.check_output(program).split()[0]) for _ in range(3))
    else:
        seconds = 1 / float(subprocess.check_output([HYBEM.parent / "bench_sum",
                                                     "loop"]).split()[0])
    print(f"Y = {seconds:.2f} s, by {source.name if source.exists() else 'bench_sum'}", flush=True)
    return seconds


def run_once(command: Sequence[str | Path], limit: float) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        timer = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
        timer.daemon = True
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        code = process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        text = output.read()
        timed_out = code == -signal.SIGKILL and seconds >= limit
        failure = f"exit status {code}: {' '.join((errors.read() or text).split())[:120]}"
        if timed_out:
            failure = f"stopped after {limit:.1f} s"
        return Run(seconds, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss, text,
                   failure if code else "", timed_out)


def best_run(command: Sequence[str | Path], limit: float = math.inf) -> Run:
    limit = min(limit, LIMIT * yardstick())
    runs = [run_once(command, limit)]
    while len(runs) < 3 and not runs[-1].failure and runs[0].seconds < SHORT * yardstick():
        runs.append(run_once(command, limit))
    if runs[-1].failure:
        return runs[-1]
    return replace(runs[0], seconds=min(run.seconds for run in runs),
                   cpu_seconds=min(run.cpu_seconds for run in runs),
                   peak_bytes=max(run.peak_bytes for run in runs))


def run_request(request: Json, *flags: str, program: Path = HYBEM, limit: float = math.inf) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        return best_run([program, "run", file.name, "--threads", "2", *flags], limit)


def resistance(geometry: Json, tolerance: float) -> Json:
    return {"kind": "resistance", "geometry": geometry, "tolerance": tolerance}


@cache
def body_index() -> dict[str, Json]:
    path = BODIES / "index.json"
    rows = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    return {row["file"]: row for row in rows}


def body_request(name: str, tolerance: float) -> Json:
    options = {key: value for key, value in body_index()[name].items() if key == "threshold"}
    return resistance({"file": str(BODIES / name), **options}, tolerance)


@cache
def solve_body(name: str, tolerance: float) -> Run:
    return run_request(body_request(name, tolerance))


def is_present(path: Path) -> bool:
    if not path.exists():
        print(f"skipped: {os.path.relpath(path, ROOT)} is absent", flush=True)
    return path.exists()


def present_bodies(names: list[str]) -> list[str]:
    if not is_present(BODIES / "index.json"):
        return []
    return [name for name in names or body_index() if is_present(BODIES / name)]


def at_most(what: str, value: float, bound: float) -> bool:
    report(what, value, value <= bound, f"<= {bound:.3g}")
    return value <= bound


def timing(run: Run) -> str:
    fault = f" (FAILED: {run.fault})" if run.fault else ""
    return f"{run.seconds:.3f} s{fault}"


def check_body(name: str, tolerance: float, most_y: float) -> bool:
    """Prints its time and accuracy. True if it converged, and agrees with its reference."""
    run, row = solve_body(name, tolerance), body_index()[name]
    what, cost = f"{name} to {tolerance:g}: {timing(run)}, in Y", run.solve_seconds / yardstick()
    if math.isfinite(most_y):
        at_most(what, cost, most_y)
    else:
        print(f"{what:<66} {cost:8.3g}  (no target)", flush=True)
    if run.fault:
        return False
    estimate = run.result["estimate"]["error"]
    sound = at_most("  its estimate", estimate, tolerance)
    if "radius" in row:
        sound &= at_most("  its radius against the reference",
                         abs(run.result["hydrodynamic_radius"] / row["radius"] - 1),
                         estimate + row["uncertainty"])
    return sound


def check_agreement(coarse: Run, fine: Run) -> bool:
    """Whether the coarse results lie within their estimate of the fine ones."""
    if coarse.fault or fine.fault:
        print(f"  not compared with {COARSE:g}: {coarse.fault or fine.fault}", flush=True)
        return False
    found, right = coarse.result, fine.result
    estimate, a, b = found["estimate"]["error"], found["resistance"], right["resistance"]
    sound = at_most(f"  the resistance to {COARSE:g} against this, over sqrt(R_ii R_jj)",
                    max(abs(a[i][j] - b[i][j]) / math.sqrt(b[i][i] * b[j][j])
                        for i in range(6) for j in range(6)), estimate)
    for key in ("intrinsic_viscosity", "intrinsic_viscosity_brownian"):
        if right.get(key) is not None:  # a sheet has no volume
            sound &= at_most(f"  the {key} to {COARSE:g} against this",
                             abs((found.get(key) or math.nan) / right[key] - 1), estimate)
    return sound


def summarise_misses(what: str, missed: list[str]) -> None:
    at_most(f"{what}{': ' if missed else ''}{', '.join(missed)}", len(missed), 0)


def measure_bodies(names: list[str], tolerance: float, median_y: float, worst_y: float,
                   exceptions: dict[str, float]) -> None:
    if not (names := present_bodies(names)):
        return
    bounds = {name: exceptions.get(name, worst_y) for name in names}
    wrong, apart = [], []
    for name in names:
        if not check_body(name, tolerance, bounds[name]):
            wrong.append(name)
        if tolerance < COARSE and not check_agreement(solve_body(name, COARSE),
                                                      solve_body(name, tolerance)):
            apart.append(name)
    costs = {name: solve_body(name, tolerance).solve_seconds / yardstick() for name in names}
    at_most(f"the median of {len(names)} files to {tolerance:g}, in Y",
            statistics.median(costs.values()), median_y)
    summarise_misses("files over their time", [n for n in names if costs[n] > bounds[n]])
    summarise_misses("files not converged, or off their radius", wrong)
    if tolerance < COARSE:
        summarise_misses(f"files not shown to be within their estimate at {COARSE:g}", apart)


def measure_coarse(names: list[str]) -> None:
    measure_bodies(names, COARSE, 0.1, 1, {"neuron.ply": 5, "featuretype.step": 5})


def measure_fine(names: list[str]) -> None:
    measure_bodies(names, FINE, 1, 10, {"neuron.ply": math.inf})


def measure_release(names: list[str]) -> None:
    if "HYBEM_RELEASE" not in os.environ:
        print("skipped: set HYBEM_RELEASE to the hybem executable of the release")
        return
    release = Path(os.environ["HYBEM_RELEASE"]).resolve()
    ratios, stopped = [], 0
    for name in present_bodies(names):
        request = body_request(name, COARSE)
        # Without this, a slow refusal would pass for a slow solve.
        if run_request(request, "--dry-run", program=release).failure:
            print(f"{name}: left out, since the release refuses it", flush=True)
            continue
        ours = solve_body(name, COARSE)
        before = run_request(request, program=release, limit=RELEASE_LIMIT * ours.seconds)
        if not before.timed_out and before.fault:
            print(f"{name}: left out, since the release fails ({before.fault})", flush=True)
            continue
        ratios.append(before.seconds / ours.solve_seconds)
        stopped += before.timed_out
        what = (f"{name}: the release's {'more than ' if before.timed_out else ''}"
                f"{before.seconds:.1f} s over {timing(ours)}")
        print(f"{what:<66} {ratios[-1]:8.3g}{'  (a lower bound)' if before.timed_out else ''}",
              flush=True)
    if not ratios:
        print("skipped: the release solves none of the files")
        return
    if stopped:
        print(f"{stopped} of the release's runs were stopped at the time limit and count as solved "
              "then, so the median is a lower bound")
    median = statistics.median(ratios)
    report(f"speed over the release's, the median of {len(ratios)} files", median, median >= 30,
           ">= 30")


def measure_scans(_: list[str]) -> None:
    runs = []
    for wanted in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "scan.ply"
            # A child's peak memory starts at its parent's, so another process makes the file.
            with ProcessPoolExecutor(1) as pool:
                faces = pool.submit(write_scan, path, wanted).result()
            reading = best_run([HYBEM, "check", path])
            run = run_request(resistance({"file": str(path)}, COARSE))
        runs.append(run)
        print(f"a scan of {faces:,} faces in binary PLY to {COARSE:g}: {timing(run)}, "
              f"{run.seconds / yardstick():.3g} Y, {run.peak_bytes / 1e9:.3f} GB; hybem check: "
              f"{reading.failure or f'{reading.seconds:.3f} s'}", flush=True)
    at_most("the larger scan's time over that of hybem check",
            math.nan if reading.failure else run.solve_seconds / reading.seconds, 2)
    at_most("its peak memory, in GB", math.nan if run.fault else run.peak_bytes / 1e9, 1)
    at_most("its time over the smaller scan's",
            math.nan if runs[0].fault else run.solve_seconds / runs[0].seconds, 10)


def measure_faults(_: list[str]) -> None:
    counterparts: list[tuple[str, Json, float]] = [
        ("tetrahedron.obj", {"shape": "box"}, FINE),
        ("thin-disc.stl", {"shape": "cylinder", "length": 0.002}, COARSE),
        ("sliver-cylinder.stl", {"shape": "cylinder", "length": 20}, COARSE)]
    for name, shape, tolerance in counterparts:
        path = SHARED / "faults" / "files" / name
        if is_present(path):
            mesh = run_request(resistance({"file": str(path)}, tolerance))
            built_in = run_request(resistance(shape, tolerance))
            at_most(f"{name} to {tolerance:g}: {timing(mesh)} over the {shape['shape']}'s "
                    f"{timing(built_in)}",
                    math.nan if built_in.fault else mesh.solve_seconds / built_in.seconds, 5)


def heavy_atoms(pdb: Path) -> str:
    """In ZENO's format, with hybem's default radius. The file has one model."""
    return "".join(f"SPHERE {line[30:38]} {line[38:46]} {line[46:54]} 2.9\n"
                   for line in pdb.read_text(encoding="ascii").splitlines()
                   if line.startswith(("ATOM", "HETATM")) and line[17:20] != "HOH"
                   and line[76:78].strip() != "H")


def zeno_seconds(zeno: str, pdb: Path) -> float:
    """Its CPU time for three standard deviations within 1 %, on one thread.

    That is the deviation of the capacitance, which is ZENO's radius. To the radius's own deviation
    it adds 1 % for that approximation, which no number of walks removes.
    """
    pilot_walks = 200_000
    with tempfile.TemporaryDirectory() as scratch:
        body, table = Path(scratch) / "atoms.bod", Path(scratch) / "results.csv"
        body.write_text(heavy_atoms(pdb), encoding="ascii")

        def walk(walks: int) -> tuple[Run, float]:
            run = best_run([zeno, "-i", body, f"--num-walks={walks}", "--num-threads=1",
                            "--seed=1", f"--csv-output-file={table}"])
            if run.failure:
                sys.exit(f"ZENO failed: {run.failure}")
            rows = {row[1]: row[2] for row in csv.reader(table.read_text().splitlines())
                    if row[:1] == ["capacitance"]}
            return run, float(rows["std_dev"]) / float(rows["value"])

        walks = math.ceil(pilot_walks * (3 * walk(pilot_walks)[1] / 0.01) ** 2)
        run, deviation = walk(walks)
    print(f"ZENO was run: {walks} walks give three standard deviations of {300 * deviation:.2f} %")
    return run.cpu_seconds


def measure_zeno(_: list[str]) -> None:
    name = "1aki.pdb"
    if not present_bodies([name]):
        return
    if "ZENO" in os.environ:
        peer = zeno_seconds(os.environ["ZENO"], BODIES / name)
    else:
        peer = ZENO_RECORDED * yardstick()
        print("ZENO's time is a recorded one, scaled by Y; set ZENO to its executable to run it")
    run = solve_body(name, COARSE)
    ratio = math.inf if run.fault else run.cpu_seconds / peer
    report(f"{name} to {COARSE:g}: {timing(run)}; its {run.cpu_seconds:.3f} s of CPU over ZENO's "
           f"{peer:.3f} s", ratio, ratio < 1, "< 1")


def measure_ellipsoid(_: list[str]) -> None:
    if "HYBEM_PEERS" in os.environ:
        peer = bench_peer.peer_times()["fmm3dbie"][0]["seconds"]
    else:
        peer = (bench_peer.RECORDED["fmm3dbie"][0]["seconds"] * bench_peer.RECORDED_LOOP_RATE
                * yardstick())
        print("fmm3dbie's time is a recorded one, scaled by Y")
    run = run_request({"geometry": bench_peer.ELLIPSOID, "boundary": {"velocity": [1, 0, 0]},
                       "tolerance": FINE})
    ratio = peer / run.solve_seconds
    report(f"the ellipsoid's drag to {FINE:g}: fmm3dbie's {peer:.3f} s over {timing(run)}", ratio,
           ratio >= 5, ">= 5")
    if not run.fault:
        at_most("  its error", abs(run.result["bodies"][0]["force"][0] / bench_peer.DRAG + 1), FINE)


PARTS: dict[str, Callable[[list[str]], None]] = {
    "coarse": measure_coarse, "fine": measure_fine, "release": measure_release,
    "scans": measure_scans, "faults": measure_faults, "zeno": measure_zeno,
    "ellipsoid": measure_ellipsoid}


def main(arguments: list[str]) -> None:
    if "--help" in arguments:
        print(__doc__)
        return
    names = [word for word in arguments if word not in PARTS]
    for name in names:
        if name not in body_index():
            sys.exit(f"{name} is neither a part ({', '.join(PARTS)}) nor a file of "
                     "../shared/bodies/index.json")
    yardstick()
    for part in [word for word in arguments if word in PARTS] or list(PARTS):
        print(f"-- {part}", flush=True)
        PARTS[part](names)


if __name__ == "__main__":
    main(sys.argv[1:])
