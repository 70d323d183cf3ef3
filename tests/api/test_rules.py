"""The /rules routes, and the tables that they share with jobs."""

import contextlib
import math
import sqlite3
import struct

import pytest

from samples import start_endless


def sheet(size=1):
    return {"kind": "quadrature", "geometry": {"shape": "sheet", "size": size, "level": 2},
            "scheme": {"name": "DGr", "n0": 4}}


def integrate(daemon, route, function):
    table = daemon.get("/rules/" + route).json
    return sum(w * function(*point) for point, w in zip(table["points"], table["weights"]))


def inverse_distance_over(a, b):
    """The integral of 1/r over an a by b rectangle, with r measured from a corner."""
    return a * math.asinh(b / a) + b * math.asinh(a / b)


def test_gauss_is_exact_to_degree_2n_minus_1(daemon):
    value = integrate(daemon, "gauss?n=4", lambda x, y: x ** 6 * y ** 2 + x ** 7)
    assert value == pytest.approx(2 / 7 * 2 / 3, rel=1e-14)


def test_modified_gauss_is_exact_on_each_cell(daemon):
    assert integrate(daemon, "modified-gauss?n=4", lambda x, y: abs(x * y)) == pytest.approx(1)
    assert len(daemon.get("/rules/modified-gauss?n=4&p=3&q=1").json["weights"]) == 6 * 4


def test_duffy_removes_the_singularity(daemon):
    value = integrate(daemon, "duffy?n=20&xi=0&eta=-1", lambda x, y: 1 / math.hypot(x, y + 1))
    assert value == pytest.approx(2 * inverse_distance_over(1, 2), rel=1e-13)


def test_adjusted_weights_are_exact_for_their_point(daemon):
    value = integrate(daemon, "adjusted?xi=-2&eta=0&p=3", lambda x, y: 1 / math.hypot(x + 2, y))
    exact = 2 * (inverse_distance_over(3, 1) - inverse_distance_over(1, 1))
    assert value == pytest.approx(exact, rel=1e-13)
    tables = {tuple(daemon.get(f"/rules/adjusted?type={k}").json["weights"]) for k in range(1, 8)}
    assert len(tables) == 7 and {len(weights) for weights in tables} == {9}


@pytest.mark.parametrize("route, status, pointer", [
    ("gauss", 400, "/n"), ("gauss?n=0", 422, "/n"), ("gauss?n=257", 422, "/n"),
    ("gauss?n=4294967297", 422, "/n"), ("modified-gauss?n=4&q=21", 422, "/q"),
    ("duffy?n=4&xi=0", 400, "/eta"), ("duffy?n=4&xi=2&eta=0", 422, "/xi"),
    ("duffy?n=91&xi=0&eta=0", 422, "/n"), ("adjusted?type=8", 422, "/type"),
    ("adjusted?type=1&p=3", 400, "/type"), ("adjusted?xi=0&eta=0", 422, "/xi"),
])
def test_bad_parameters(daemon, route, status, pointer):
    reply = daemon.get("/rules/" + route)
    assert (reply.status, reply.json["pointer"]) == (status, pointer)


def test_tables_survive_a_restart(daemon):
    first = daemon.get("/rules/duffy?n=5&xi=0.5&eta=0").json
    assert first["cached"] is False
    daemon.restart()
    assert daemon.get("/rules/duffy?eta=-0&xi=5e-1&n=5").json == {**first, "cached": True}


def test_jobs_hand_back_their_tables(daemon):
    daemon.run(sheet())
    assert daemon.get("/rules/gauss?n=4").json["cached"] is True


def test_jobs_use_the_cached_tables(daemon):
    assert daemon.run(sheet())["result"]["errors"]["inverse_distance"] < 1e-4
    assert daemon.stop() == 0
    with contextlib.closing(sqlite3.connect(daemon.data / "hybem.db")) as database, database:
        for row, blob in database.execute("SELECT rowid, weights FROM rules").fetchall():
            layout = f"{len(blob) // 8}d"
            heavier = struct.pack(layout, *(1.25 * w for w in struct.unpack(layout, blob)))
            database.execute("UPDATE rules SET weights = ? WHERE rowid = ?", (heavier, row))
    daemon.start()
    # With every weight a quarter too large, so is every integral.
    error = daemon.run(sheet(size=2))["result"]["errors"]["inverse_distance"]
    assert error == pytest.approx(0.25, abs=1e-3)


def test_large_tables_do_not_travel_with_jobs(daemon):
    daemon.run(sheet())
    for n in (256, *range(170, 176)):
        assert daemon.send("HEAD", f"/api/v1/rules/gauss?n={n}").status == 200
    start_endless(daemon)
    (handed,) = (path.read_bytes() for path in daemon.data.glob("work/*/rules.bin"))
    assert len(handed) < 4 << 20
    assert b"gauss n=4" in handed and b"gauss n=170" in handed and b"gauss n=256" not in handed
