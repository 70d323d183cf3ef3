"""Laplace's equation on the page: the form, the tables and the pictures."""

import math

import pytest

from browsing import until
from canvas import bar_ends, numbers
from charts import plotted
from form import complaints, run, shown_request, start
from tables import assert_shown, rows_of
from theory import CUBE_CAPACITANCE, CUBE_POLARIZABILITY, two_sphere_capacitance

SPHERE = {"shape": "sphere"}
LAPLACE = {"name": "laplace"}


def shown_numbers(page, title):
    return [[numbers(text)[0] for text in row] for row in rows_of(page, title)]


def test_the_form_changes_the_physics_and_back(page):
    flow = {"kind": "solve", "geometry": SPHERE, "boundary": {"velocity": [0, 0, 1]}}
    start(page, {**flow, "viscosity": 2, "wall": {"point": [0, 0, -2]}, "ambient": {}})
    page.choose("physics", "Laplace")
    assert shown_request(page) == {**flow, "physics": LAPLACE, "boundary": {"value": 1}}
    assert not {"Viscosity", "Wall", "Velocity", "Flow far away"} & set(page.texts("label"))
    page.fill("boundary.value", "1 + w")
    until(lambda: complaints(page) == ["boundary.value"], "the complaint")
    page.fill("boundary.value", "1, 2")
    assert shown_request(page)["vary"] == {"boundary.value": [1, 2]}
    page.choose("kind", "Capacitance matrix")
    assert shown_request(page) == {"kind": "capacitance", "physics": LAPLACE, "geometry": SPHERE}
    page.choose("physics", "Stokes flow")
    assert shown_request(page) == {"kind": "resistance", "geometry": SPHERE}


def test_a_mixed_problem_from_the_form(page, daemon):
    """u = 1 / r + z / r^3."""
    start(page, {"physics": LAPLACE, "geometry": SPHERE, "boundary": {"value": 1},
                 "tolerance": 1e-4, "probes": [[0, 0, 2]]})
    page.choose("boundary", "By regions")
    page.fill("boundary.regions.0.value", "1 + z")
    page.fill("boundary.regions.1.flux", "-1 - 2*z")
    (body,) = run(page, daemon)["result"]["bodies"]
    assert_shown(rows_of(page, "Flux and value")[0][0], body["flux"], body["errors"]["flux"])
    assert shown_numbers(page, "Regions") == [
        pytest.approx([-4 * math.pi, 1.5, 2 * math.pi], abs=2e-3),
        pytest.approx([0, 0.5, 2 * math.pi], abs=2e-3)]
    place, *found = rows_of(page, "Probes")[0]
    assert place == "medium"
    assert [numbers(text)[0] for text in found] == pytest.approx([0.75, 0, 0, -0.5], abs=1e-3)
    assert page.find("select[name=field]").get_property("value") == "value"


def test_the_gallery_gives_the_cube(page, daemon):
    page.open().find(".example")
    page.run("[...document.querySelectorAll('.example')]"
             ".find((tile) => tile.textContent.includes('cube')).click()")
    assert shown_numbers(page, "Capacitance") == [[pytest.approx(CUBE_CAPACITANCE, rel=1e-5)]]
    assert shown_numbers(page, "Polarizability")[1] == pytest.approx(
        [0, CUBE_POLARIZABILITY, 0], abs=4e-5)
    result = daemon.finish({"id": page.browser.current_url.partition("#/jobs/")[2]})["result"]
    assert plotted(page, "Nodes", "Estimated error")[-1]["x"] == result["mesh"]["nodes"]


def test_a_sweep_of_two_conductors(page, daemon):
    bodies = [{"geometry": {**SPHERE, "center": [x, 0, 0]}} for x in (0, 3)]
    study = daemon.run({"base": {"kind": "capacitance", "bodies": bodies}, "kind": "study",
                        "vary": {"bodies.1.geometry.center.0": [3, 4]}})
    page.open(f"jobs/{study['id']}")
    points = plotted(page, "bodies.1.geometry.center.0", "Capacitance [0][0]")
    assert {p["x"]: p["y"] for p in points} == pytest.approx(
        {x: two_sphere_capacitance(x)[0][0] for x in (3, 4)}, rel=1e-3)
    page.press("Case 1")
    assert shown_numbers(page, "Capacitance") == [
        pytest.approx(row, abs=2e-3) for row in two_sphere_capacitance(3)]


def test_the_pictures_of_a_sphere_in_a_field(page, daemon):
    """u = -z + z / r^3, so the flux is -3 z."""
    job = daemon.run({"physics": LAPLACE, "geometry": SPHERE, "boundary": {"value": 0},
                      "ambient": {"field": [0, 0, 1]}, "tolerance": 1e-5,
                      "grid": {"min": [-2, 0, -2], "max": [2, 0, 2], "count": [21, 1, 21]}})
    page.open(f"jobs/{job['id']}")
    assert bar_ends(page.find(".colour-bar")) == pytest.approx(
        [-3, 3], rel=job["result"]["estimate"]["flux"])
    most = 2 - 2 / 8**1.5
    assert bar_ends(page.find(".flow-bar .colour-bar")) == pytest.approx([-most, most], abs=0.01)
    assert "Field lines" in page.texts("label") and "Frame" not in "".join(page.texts("label"))
