"""50 rounds of kill -9 at random moments under load."""

import sys
from importlib import import_module
from pathlib import Path

ROUNDS = 50

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
with import_module("daemon").Daemon("--workers", "2") as daemon:
    jobs, meshes, children = import_module("crash").crash_rounds(daemon, ROUNDS)
print(f"{ROUNDS} kills, with {children} child processes running: all {jobs} jobs and {meshes} "
      "meshes kept, every drag within 1e-3 of Stokes' law, the database sound after each")
