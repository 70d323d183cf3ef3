"""Jobs of kind `kernel`, against section 2.3.4 of Harmel and Sauer 2023."""

import csv
import json

import pytest

from cli import refusal, run


def test_sphere(daemon):
    result = daemon.run({"kind": "kernel"})["result"]
    slopes, samples = result["slopes"], result["samples"]
    assert [slopes[name] for name in ("G", "T", "Tn", "r_dot_n")] == \
        pytest.approx([-1, -2, -1, 1], abs=1e-4)
    assert [sample["r"] for sample in samples] == \
        pytest.approx([10**(k / 4 - 12) for k in range(49)], rel=1e-3, abs=0)
    # Below 1e-8, rounding takes over from r.n / r = r / 2.
    assert (slopes["Tn_rounding"], slopes["r_dot_n_rounding"]) == pytest.approx((-3, -1), abs=0.3)
    assert max(sample["r_dot_n"] / sample["r"] for sample in samples if sample["r"] < 1e-9) > 1e4


def test_plane_shows_only_rounding():
    result = run({"kind": "kernel", "surface": "plane"})
    assert result["slopes"] == pytest.approx(
        {"G": -1, "T": -2, "Tn_rounding": -3, "r_dot_n_rounding": -1}, abs=0.1)
    assert max(sample["Tn"] for sample in result["samples"] if sample["r"] > 2e-2) < 1e-10


def test_files_hold_the_samples(tmp_path):
    distances = {"min": 1e-3, "max": 2, "count": 5}
    samples = run({"kind": "kernel", "distances": distances}, "--out", tmp_path)["samples"]
    with open(tmp_path / "table.csv", newline="") as table:
        assert [{name: float(cell) for name, cell in row.items()}
                for row in csv.DictReader(table)] == samples
    plot = json.loads((tmp_path / "plot.vl.json").read_text())
    assert [plot["encoding"][axis]["scale"]["type"] for axis in "xy"] == ["log", "log"]
    assert [(datum["x"], datum["y"]) for datum in plot["data"]["values"]] == \
        [(sample["r"], sample[name]) for name in ("G", "T", "Tn", "r_dot_n") for sample in samples]


@pytest.mark.parametrize("distances, pointer", [
    ({"min": 1}, "/distances"), ({"min": 0}, "/distances/min"), ({"max": 3}, "/distances/max"),
    ({"count": 1}, "/distances/count"),
], ids=str)
def test_refusals(distances, pointer):
    assert f"(at {pointer})" in refusal({"kind": "kernel", "distances": distances})
