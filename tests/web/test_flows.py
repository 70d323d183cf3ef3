"""Several bodies, walls, flows and containers, in the tables and pictures."""

import math

import pytest

from canvas import bar_ends, numbers, pixel, place_on_bar, silhouette
from charts import plotted
from form import start
from tables import assert_shown, rows_of

SPHERE = {"shape": "sphere"}
RISING = {"velocity": [0, 0, 1]}
LONE = {"geometry": SPHERE, "boundary": RISING}


def at(*center, **boundary):
    return {"geometry": {**SPHERE, "center": list(center)}, "boundary": boundary}


def shown_numbers(page, title):
    return [[numbers(text)[0] for text in row] for row in rows_of(page, title)]


def test_the_preview_places_each_body(page):
    rod = {"shape": "ellipsoid", "semi_axes": [2, 1, 1], "scale": 0.5, "center": [0, 0, 4],
           "rotation": {"axis": [0, 1, 0], "degrees": 90}}
    start(page, {"kind": "resistance", "bodies": [{"geometry": SPHERE}, {"geometry": rod}]})
    width, height, _ = silhouette(page, page.find(".body-preview canvas"))
    # Seen from above by this angle, the upright rod reaches √(cos² + sin²/4) from its centre.
    tilt = math.atan2(0.5, math.hypot(0.55, 1))
    reach = math.hypot(math.cos(tilt), math.sin(tilt) / 2)
    assert height / width == pytest.approx((1 + 4 * math.cos(tilt) + reach) / 2, rel=0.03)


def test_each_body_has_its_motion_with_its_error_and_point(page, daemon):
    squirmer = at(0, 0, 0, force=[0, 0, 0], slip=["nz*nx", "nz*ny", "nz^2 - 1"])
    job = daemon.run({"bodies": [at(1e3, 0, 0, force=[0, 6e3 * math.pi, 0]), squirmer],
                      "tolerance": 1e-4})
    page.open(f"jobs/{job['id']}")
    # The forced sphere moves at 1000, and carries the other at 3/4 of that over the distance.
    forced, swimming = shown_numbers(page, "2 bodies")
    assert forced == pytest.approx([0, 1000, 0], abs=1)
    assert swimming == pytest.approx([0, 0.75, 2 / 3], abs=0.06)
    page.press("Body 1: sphere")
    assert shown_numbers(page, "Motion")[0] == swimming
    assert page.texts(".body-table .point") == [
        "the sphere’s centre, at (1000, 0, 0)", "the sphere’s centre, at (0, 0, 0)"]
    result = job["result"]
    # Without its own error, the squirmer's is relative to a tenth of the other's speed.
    error = result["bodies"][1].get("errors", {}).get("velocity", 100 * result["estimate"]["error"])
    assert_shown(rows_of(page, "Motion")[0][2], result["bodies"][1]["velocity"][2], error)


def test_a_sphere_in_a_strain_shows_its_stresslet(page, daemon):
    strain = [[1, 0, 0], [0, 0, 0], [0, 0, -1]]
    job = daemon.run({**at(0, 0, 0, force=[0, 0, 0]), "ambient": {"gradient": strain}})
    page.open(f"jobs/{job['id']}")
    assert shown_numbers(page, "Stresslet") == [
        pytest.approx([20 / 3 * math.pi * rate for rate in row], abs=0.1) for row in strain]
    assert shown_numbers(page, "Force and torque") == [[0, 0, 0]] * 2


def test_the_block_of_two_bodies_is_their_coupling(page, daemon):
    bodies = [{"geometry": {**SPHERE, "center": [x, 0, 0]}} for x in (0, 10)]
    page.open("jobs/" + daemon.run({"kind": "resistance", "bodies": bodies})["id"])
    page.choose("columns", "Body 1: sphere")
    # Rotne and Prager: (1 − 2/3d²)/4πd along the line of centres, and (1 + 2/3d²)/8πd across it.
    block = shown_numbers(page, "Mobility")
    assert [block[0][0], block[1][1]] == pytest.approx(
        [(1 - 2 / 300) / (40 * math.pi), (1 + 2 / 300) / (80 * math.pi)], abs=1e-4)


def test_a_sweep_towards_a_wall_plots_the_drag(page, daemon):
    study = daemon.run({"kind": "study", "base": {**LONE, "wall": {}},
                        "vary": {"geometry.center": [[0, 0, 1.5], [0, 0, 2]]}})
    points = plotted(page.open(f"jobs/{study['id']}"), "geometry.center.2", "Force z of body 0")
    # Brenner's (1961) factors.
    assert {p["x"]: -p["y"] / (6 * math.pi) for p in points} == pytest.approx(
        {1.5: 3.20539, 2: 2.12554}, rel=1e-3)


def test_a_body_is_seen_inside_its_container(page, daemon):
    shell = {"geometry": {**SPHERE, "radius": 2}, "container": True}
    page.open("jobs/" + daemon.run({"bodies": [LONE, shell]})["id"])
    assert shown_numbers(page, "2 bodies")[0][2] == pytest.approx(-6 * math.pi * 124 / 17, abs=1)
    page.choose("field", "Velocity")
    page.find(".view3d [type=checkbox]").click()  # no edges
    canvas, bar = page.find(".view3d .pane canvas"), page.find(".colour-bar")
    assert bar_ends(bar) == pytest.approx([0, 1], abs=0.01)
    assert place_on_bar(page, bar, pixel(page, canvas)) > 0.9
    assert place_on_bar(page, bar, pixel(page, canvas, y=0.15)) < 0.1
