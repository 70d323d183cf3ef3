"""The gallery leads to results, and their tables show each value with its error and its point."""

import math

import pytest

from browsing import until
from charts import plotted
from samples import BOX_FACES, UNIT_CUBE, obj_file
from tables import assert_shown, remarks_of, rows_of

RISING = {"velocity": [0, 0, 1]}


def show(page, daemon, request):
    job = daemon.run(request)
    page.open(f"jobs/{job['id']}")
    return job["result"]


def show_made_up(page, request, result):
    """The tables of a result with chosen numbers, for a body of half side 1 with unit speed."""
    page.open().find(".example")
    page.browser.execute_async_script(
        "import('./js/job/values.js').then(({valueCards}) => arguments[2]("
        "document.body.append(...valueCards(arguments[0], [arguments[1]]).filter(Boolean))))",
        {"request": request, "result": result},
        {"extent": 1, "speed": 1, "ambient": 0, "traction": 2})


def test_one_click_on_the_gallery_gives_a_result_and_a_plot(page, daemon):
    page.open().find(".example").click()
    job = daemon.finish({"id": until(lambda: page.browser.current_url.partition("#/jobs/")[2])})
    page.wait_text(".notice.good", "Converged")
    assert page.texts("h1") == ["Drag to six digits"]
    body, estimate = job["result"]["bodies"][0], job["result"]["estimate"]
    error = body.get("errors", {}).get("force", estimate["error"] * abs(body["force"][2]))
    assert_shown(rows_of(page, "Force and torque")[0][2], body["force"][2], error)
    steps = [(step["unknowns"] / 3, step["error"]) for step in estimate["steps"]]
    assert [(p["x"], p["y"]) for p in plotted(page, "Nodes", "Estimated error")] == steps


def test_the_service_accepts_every_example(page, daemon):
    page.open().find(".example")
    requests = page.browser.execute_async_script(
        "import('./js/start/examples.js').then(({GALLERY}) => arguments[0]("
        "GALLERY.flatMap((group) => group.examples.map((one) => one.request))))")
    assert len(requests) == len(page.all(".example"))
    for request in requests:
        reply = daemon.post("/jobs/check", request)
        assert reply.status == 200, (request, reply)


@pytest.mark.parametrize("value, error, text", [
    (3.718, 0.05 * 3.718, "3.72 ± 0.19"), (-18.849556, 1.2e-5, "−18.849556 ± 1.2e-5"),
    (0.96, 0.0999, "0.960 ± 0.100"), (0.5, 13, "1 ± 14"), (1e-9, 0.031, "0 ± 0.031"),
    (1.23456e-12, 2.5e-15, "1.2346e-12 ± 2.6e-15"), (123456, 1200, "1.235e+5 ± 1.3e+3"),
    (0.25, 0, "0.25"), (100, 0, "100"), (4e-18, 1e-17, "0")])
def test_a_value_has_two_digits_of_its_own_error(page, value, error, text):
    scale = 1 if error < 1e-16 else abs(value)
    page.open().find(".example")
    assert text == page.browser.execute_async_script(
        "import('./js/job/readings.js').then(({readingCell}) => { const cell = "
        "readingCell(arguments[0]); arguments[1](cell.textContent ?? cell); })",
        {"value": value, "scale": scale, "error": error})


def test_loads_regions_and_probes_show_their_own_errors(page):
    regions = [{"where": "z > 0", **RISING}, {"traction": [0, 0, 1]}]
    region = {"force": [0, 0, -2], "torque": [0.5, 0, 0], "flux": 3.14159, "area": 6.25,
              "errors": {"force": 0.011, "torque": 0.012, "flux": 0.00013}}
    body = {"force": [0, 0, 3.718], "torque": [1, 0, 0], "velocity": [0, 2, 0],
            "angular_velocity": [0, 0, 3], "stresslet": [[4, 0, 0], [0, -4, 0], [0, 0, 0]],
            "regions": [region, {**region, "flux": -1}],
            "errors": {"force": 0.021, "torque": 0.022, "velocity": 0.023,
                       "angular_velocity": 0.024, "stresslet": 0.025}}
    probe = {"point": [0, 0, 2], "location": "fluid", "velocity": [0, 0, 0.5], "pressure": 0.25,
             "errors": {"velocity": 0.031, "pressure": 0.032}}
    show_made_up(page, {"geometry": {"shape": "sphere"}, "boundary": {"regions": regions}},
                 {"estimate": {"error": 0.05}, "bodies": [body], "probes": [probe]})
    force, torque = rows_of(page, "Force and torque")
    velocity, spin = rows_of(page, "Motion")
    assert [force[2], torque[0], velocity[1], spin[2], rows_of(page, "Stresslet")[1][1]] == [
        "3.718 ± 0.021", "1.000 ± 0.022", "2.000 ± 0.023", "3.000 ± 0.024", "−4.000 ± 0.025"]
    assert rows_of(page, "Probes")[0][3:] == ["0.500 ± 0.031", "0.250 ± 0.032"]
    first, second = rows_of(page, "Regions")
    assert first == ["6.25", "3.14159 ± 0.00013", "0 ± 0.011", "0 ± 0.011", "−2.000 ± 0.011"]
    assert second[1] == "−1.00000 ± 0.00013"
    assert page.texts(".body-table tbody th") == ["0: z > 0", "1: the rest"]
    page.choose("load", "Torque")
    assert rows_of(page, "Regions")[0][2] == "0.500 ± 0.012"


def test_a_stored_result_without_errors_falls_back_on_the_estimate(page):
    """A cube of half side 1 has the size √3, which is the lever of its torque's error."""
    force, torque, error = [0, 0, 20], [0.123456789, 0, 0], 0.9e-5
    probes = [{"point": [0, 0, 2], "location": "fluid", "velocity": [0, 0, 0.5], "pressure": 0.3},
              {"point": [0, 0, 0], "location": "body", "velocity": None, "pressure": None}]
    show_made_up(page, {"boundary": RISING}, {
        "estimate": {"error": error}, "bodies": [{"force": force, "torque": torque}],
        "probes": probes})
    forces, torques = rows_of(page, "Force and torque")
    assert_shown(forces[2], force[2], error * math.hypot(20, torque[0]))
    assert_shown(torques[0], torque[0], error * math.hypot(20 * math.sqrt(3), torque[0]))
    outside, inside = rows_of(page, "Probes")
    assert_shown(outside[3], 0.5, error)
    assert_shown(outside[4], 0.3, 2 * error)
    assert inside == ["body", "–", "–", "–", "–"]


def assert_matrices_shown(page, matrices, error):
    for name in "resistance", "mobility":
        rows, matrix = rows_of(page, name.title()), matrices[name]
        for i in range(6):
            for j in range(6):
                assert_shown(rows[i][j], matrix[i][j],
                             error * math.sqrt(matrix[i][i] * matrix[j][j]))


def test_the_matrices_name_their_point_and_switch_to_the_centre_of_mobility(page, daemon):
    geometry = {"shape": "ellipsoid", "semi_axes": [2, 1, 1], "origin": [2, 0, 0]}
    result = show(page, daemon, {"kind": "resistance", "geometry": geometry, "tolerance": 0.05})
    error = result["estimate"]["error"]
    assert_matrices_shown(page, result, error)
    for title in "Resistance", "Mobility":
        assert "about the ellipsoid’s point (2, 0, 0), at (0, 0, 0)" in remarks_of(page, title)
    page.choose("about", "The centre of mobility")
    assert_matrices_shown(page, result["at_center_of_mobility"], error)
    for title in "Resistance", "Mobility":
        assert "about the centre of mobility, at (−2, 0, 0)" in remarks_of(page, title)
    shown = dict(zip(page.texts("table.inline th"), page.texts("table.inline td")))
    for title, name in [
            ("Hydrodynamic radius", "hydrodynamic_radius"),
            ("Intrinsic viscosity with Brownian stress", "intrinsic_viscosity_brownian"),
            ("Intrinsic viscosity without Brownian stress", "intrinsic_viscosity")]:
        assert_shown(shown[title], result[name], error * result[name])


@pytest.mark.parametrize("placement, point", [
    ({}, "the file’s origin, at (0, 0, 0)"),
    ({"origin": "centroid", "center": [1, -2, 3]}, "the centroid, at (1, −2, 3)")])
def test_each_table_of_an_upload_names_its_point(page, daemon, placement, point):
    mesh = daemon.upload(obj_file(UNIT_CUBE + 20, BOX_FACES))["id"]
    result = show(page, daemon, {"geometry": {"mesh": mesh, **placement}, "tolerance": 0.1,
                                 "boundary": {"force": [0, 0, -1]}})
    for title in "Motion", "Force and torque", "Stresslet":
        assert point in remarks_of(page, title)
    centroid = "(1, −2, 3)" if placement else "(20.5, 20.5, 20.5)"
    assert rows_of(page, "Geometry, as placed")[2] == [centroid]
    assert page.texts(".notice.warning") == result["warnings"]


def test_a_studys_table_has_errors_and_names_its_point(page, daemon):
    result = show(page, daemon, {
        "base": {"kind": "resistance", "geometry": {"shape": "sphere"}, "tolerance": 0.05},
        "vary": {"geometry.radius": [1, 2]}, "plot": {"y": "resistance.3.3"}})
    for row, case in zip(rows_of(page, "Cases"), result["cases"], strict=True):
        value = case["result"]["resistance"][3][3]
        assert_shown(row[1], value, value * case["result"]["estimate"]["error"])
    assert "the sphere’s centre" in remarks_of(page, "Cases")


def test_a_result_without_an_estimate_says_so(page, daemon):
    show(page, daemon, {"geometry": {"shape": "sphere", "patches": 6, "level": 1},
                        "scheme": {"name": "DG"}, "boundary": RISING})
    assert "any digit below may be wrong" in page.wait_text(".notice", "No error estimate")
    assert page.all(".notice.good") == []
    assert "±" not in rows_of(page, "Force and torque")[0][2]
