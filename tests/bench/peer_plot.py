"""Error against time on log axes, drawn by the page's own Vega."""
import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RENDER = """
import {readFileSync} from "node:fs";
import {View, parse} from "vega";
import {compile} from "vega-lite";
const spec = compile(JSON.parse(readFileSync(0, "utf8"))).spec;
process.stdout.write(await new View(parse(spec), {renderer: "none"}).toSVG());
"""


def write_plot(path: str, runs: dict) -> None:
    def axis(field: str, title: str, form: str) -> dict:
        return {"field": field, "type": "quantitative", "scale": {"type": "log"}, "title": title,
                "axis": {"format": form, "tickCount": 5}}

    values = [{"solver": name, **run} for name in runs for run in runs[name]]
    spec = {"width": 440, "height": 280, "data": {"values": values},
            "mark": {"type": "line", "point": True},
            "encoding": {"x": axis("seconds", "Seconds on two cores", "~g"),
                         "y": axis("error", "Relative error of the drag", ".0e"),
                         "color": {"field": "solver", "title": None}}}
    done = subprocess.run(["node", "--input-type=module", "-e", RENDER], input=json.dumps(spec),
                          cwd=ROOT, capture_output=True, text=True, check=True)
    Path(path).write_text(done.stdout + "\n")
