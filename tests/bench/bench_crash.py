"""Rounds of kill -9 at random moments under load: 1,000, or as many as the argument says."""

import collections
import sys
from importlib import import_module
from pathlib import Path

ROUNDS = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
# A young folder has all of its database in the log, so each series starts a new one.
SERIES = 100

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
total = collections.Counter()
for first in range(0, ROUNDS, SERIES):
    with import_module("daemon").Daemon("--workers", "2") as daemon:
        ledger, children = import_module("crash").crash_rounds(
            daemon, min(SERIES, ROUNDS - first), seed=first)
    total.update(children=children, jobs=len(ledger.jobs), studies=len(ledger.studies),
                 meshes=len(ledger.meshes), deleted=len(ledger.deleted))
print(f"{ROUNDS} kills, with {total['children']} child processes running: all {total['jobs']} "
      f"jobs, {total['studies']} studies, {total['meshes']} meshes and {total['deleted']} "
      "deletions kept, every drag within 1e-3 of Stokes' law, the database sound after each")
