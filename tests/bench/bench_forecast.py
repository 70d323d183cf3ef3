"""The memory forecast beside the measured peak, on 30 unlike jobs. Arguments choose jobs by a part
of their names."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
forecasts = import_module("forecasts")

MOST_RATIO = 3

ratios = []
with tempfile.TemporaryDirectory() as folder:
    for name, request in forecasts.jobs(folder).items():
        if any(part in name for part in sys.argv[1:] or [""]):
            forecast, peak, result = forecasts.measure(request)
            ratios.append(forecast / peak)
            print(f"{name:26} forecast {1e-6 * forecast:6.0f} MB, peak {1e-6 * peak:6.0f} MB: "
                  f"{ratios[-1]:5.2f}{'' if 1 <= ratios[-1] <= MOST_RATIO else ' MISSED'}",
                  flush=True)
print(f"{len(ratios)} jobs: {min(ratios):.2f} to {max(ratios):.2f} (target: 1 to {MOST_RATIO})")
sys.exit(0 if min(ratios) >= 1 and max(ratios) <= MOST_RATIO else "a target was missed")
