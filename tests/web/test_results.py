"""The gallery leads to results, and their tables show the digits that the estimate supports."""

import math
from decimal import Decimal

from browsing import until
from charts import plotted
from tables import rows_of

RISING = {"velocity": [0, 0, 1]}


def show(page, daemon, request):
    job = daemon.run(request)
    page.open(f"jobs/{job['id']}")
    return job["result"]


def assert_supported(text, value, error):
    """The text is the value, rounded at a place that the error does not reach, and no earlier
    than the page's bound on the body's size, up to √3 too great, makes it."""
    shown = Decimal(text.replace("−", "-"))
    place = 10.0 ** shown.as_tuple().exponent
    coarsest = 10 * math.sqrt(3) * error
    if shown == 0:
        assert abs(value) <= coarsest / 2, (text, value, error)
    else:
        assert error <= place <= coarsest, (text, value, error)
        assert abs(float(shown) - value) <= 0.5001 * place, (text, value)


def test_one_click_on_the_gallery_gives_a_result_and_a_plot(page, daemon):
    page.open().find(".example").click()
    job = daemon.finish({"id": until(lambda: page.browser.current_url.partition("#/jobs/")[2])})
    page.wait_text(".notice.good", "Converged")
    assert page.texts("h1") == ["Drag to six digits"]
    drag = rows_of(page, "Force and torque")[0][2]
    assert sum(character.isdigit() for character in drag) >= 6
    force, estimate = job["result"]["bodies"][0]["force"][2], job["result"]["estimate"]
    assert_supported(drag, force, estimate["error"] * abs(force))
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


def test_force_torque_and_probes_have_the_supported_digits(page, daemon):
    result = show(page, daemon, {"geometry": {"shape": "sphere", "radius": 2}, "tolerance": 1e-4,
                                 "boundary": RISING, "probes": [[0, 0, 4], [3, 0, 1], [0, 0, 0]]})
    error, body = result["estimate"]["error"], result["bodies"][0]
    drag = 6 * math.pi * 2
    force, torque = rows_of(page, "Force and torque")
    assert force[:2] + torque == ["0"] * 5
    assert_supported(force[2], body["force"][2], error * drag)
    *outside, inside = rows_of(page, "Probes")
    assert inside == ["body", "–", "–", "–", "–"]
    assert [row[0] for row in outside] == ["fluid", "fluid"]
    for row, probe in zip(outside, result["probes"]):
        for text, value in zip(row[1:4], probe["velocity"]):
            assert_supported(text, value, error)
        # The traction on a rising sphere is 3ηU/2a everywhere.
        assert_supported(row[4], probe["pressure"], error * 0.75)


def test_a_torque_is_rounded_for_the_corners_of_a_cube(page):
    """A cube of half side 1 has the size √3, which here takes the error past a power of ten."""
    force, torque, error = [0, 0, 1], [0.123456789, 0, 0], 0.9e-5
    result = {"estimate": {"error": error}, "bodies": [{"force": force, "torque": torque}]}
    job = {"request": {"boundary": RISING}, "result": result}
    page.open().find(".example")
    page.browser.execute_async_script(
        "import('./js/job/values.js').then(({valueCards}) => arguments[2]("
        "document.body.append(valueCards(arguments[0], [arguments[1]])[0])))",
        job, {"extent": 1, "speed": 0, "ambient": 0})
    text = rows_of(page, "Force and torque")[1][0]
    assert_supported(text, torque[0], error * math.hypot(math.sqrt(3), torque[0]))


def test_resistance_and_mobility_have_the_supported_digits(page, daemon):
    geometry = {"shape": "ellipsoid", "semi_axes": [1.5, 1, 1],
                "rotation": {"axis": [0, 1, 0], "degrees": 30}}
    result = show(page, daemon, {"kind": "resistance", "geometry": geometry, "tolerance": 1e-3})
    error = result["estimate"]["error"]
    for name in "resistance", "mobility":
        rows, matrix = rows_of(page, name.title()), result[name]
        assert rows[0][2] != "0"
        for i in range(6):
            for j in range(6):
                scale = math.sqrt(matrix[i][i] * matrix[j][j])
                assert_supported(rows[i][j], matrix[i][j], error * scale)
    radius = result["hydrodynamic_radius"]
    assert_supported(rows_of(page, "Mobility")[6][0], radius, error * radius)
    viscosity = result["intrinsic_viscosity"]
    assert_supported(rows_of(page, "Mobility")[8][0], viscosity, error * viscosity)


def test_a_result_without_an_estimate_says_so(page, daemon):
    show(page, daemon, {"geometry": {"shape": "sphere", "patches": 6, "level": 1},
                        "scheme": {"name": "DG"}, "boundary": RISING})
    assert "any digit below may be wrong" in page.wait_text(".notice", "No error estimate")
    assert page.all(".notice.good") == []
