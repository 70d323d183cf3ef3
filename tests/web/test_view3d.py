"""The 3D view and the preview show the body, its fields and the flow as theory has them."""

import math

import pytest
from selenium.webdriver.common.keys import Keys

from browsing import Page, start_browser
from canvas import NO_WEBGL, bar_ends, numbers, pixel, place_on_bar, silhouette

RISING = {"geometry": {"shape": "sphere", "level": 1}, "boundary": {"velocity": [0, 0, 1]}}
ELLIPSOID = {"shape": "ellipsoid", "semi_axes": [3, 2, 1], "level": 1}
HOME = (0.55, -1, 0.5)  # towards the eye
SURFACE_BAR = ".colour-bars > :first-child .colour-bar"
FLOW_BAR = ".flow-bar .colour-bar"


def show(page, daemon, request):
    job = daemon.run(request)
    page.open(f"jobs/{job['id']}")
    return job, page.find(".view3d .pane canvas")


def shown_range(page, bar):
    return numbers(page.find(f"{bar} figcaption span").text)


def ellipsoid_aspect(semi_axes, eye):
    """Width over height in parallel projection with z up: the support is |diag(a) e|."""
    x, y, z = eye
    right, up = (-y, x, 0), (-x * z, -y * z, x * x + y * y)
    width, height = (math.hypot(*(a * c for a, c in zip(semi_axes, e))) / math.hypot(*e)
                     for e in (right, up))
    return width / height


def speed_past_sphere(x, z):
    """Stokes's flow along z, in the unit sphere's frame."""
    r = math.hypot(x, z)
    return math.hypot(z * (1 - 1.5 / r + 0.5 / r**3), x * (1 - 0.75 / r - 0.25 / r**3)) / r


def test_an_ellipsoid_has_its_proportions_and_follows_the_keys(page, daemon):
    _, canvas = show(page, daemon, {**RISING, "geometry": ELLIPSOID})
    width, height, _ = silhouette(page, canvas)
    assert width / height == pytest.approx(ellipsoid_aspect([3, 2, 1], HOME), rel=0.02)
    canvas.send_keys(Keys.ARROW_LEFT * 9)  # a quarter turn
    width, height, _ = silhouette(page, canvas)
    assert width / height == pytest.approx(ellipsoid_aspect([3, 2, 1], (1, 0.55, 0.5)), rel=0.02)
    canvas.send_keys("-")
    assert silhouette(page, canvas)[0] == pytest.approx(width / 1.25, rel=0.02)


def test_the_preview_shows_a_round_sphere(page):
    page.open("submit")
    width, height, filled = silhouette(page, page.find(".body-preview canvas"))
    assert width == pytest.approx(height, rel=0.02)
    assert filled == pytest.approx(math.pi / 4, rel=0.02)


def test_a_constant_traction_is_one_colour_and_says_so(page, daemon):
    job, canvas = show(page, daemon, RISING)
    page.wait_text(SURFACE_BAR, "nearly constant")
    slack = 2 * job["result"]["errors"]["traction_max"] + 1e-6
    ends = shown_range(page, SURFACE_BAR)
    assert [min(ends), max(ends)] == pytest.approx([1.5, 1.5], rel=slack)  # 3 η U / 2 R
    assert bar_ends(page.find(SURFACE_BAR)) == pytest.approx([0, 1.5], rel=slack)
    assert place_on_bar(page, page.find(SURFACE_BAR), pixel(page, canvas)) > 0.93


def test_pressure_has_its_sign_and_value_on_a_diverging_bar(page, daemon):
    _, canvas = show(page, daemon, RISING)
    page.choose("field", "Pressure")
    page.find(".view3d [type=checkbox]").click()  # no edges
    bar = page.find(SURFACE_BAR)
    assert bar_ends(bar) == pytest.approx([-1.5, 1.5], rel=0.01)
    cosine = HOME[2] / math.hypot(*HOME)  # p = 1.5 cos θ at the point that faces the eye
    along = place_on_bar(page, bar, pixel(page, canvas))
    assert along == pytest.approx((1 + cosine) / 2, abs=0.03)


def test_the_error_bar_is_logarithmic_and_ends_at_the_results_error(page, daemon):
    job, _ = show(page, daemon, {**RISING, "scheme": {"name": "DG"}})
    page.choose("field", "True error of the traction")
    worst = job["result"]["errors"]["traction_max"]
    greatest = shown_range(page, SURFACE_BAR)[1]
    assert worst / 2 < greatest < 2 * worst  # sampled at other points
    assert bar_ends(page.find(SURFACE_BAR))[1] == pytest.approx(
        10 ** math.ceil(math.log10(greatest)))


def test_a_resistance_job_offers_its_six_tractions(page, daemon):
    show(page, daemon, {"kind": "resistance", "geometry": RISING["geometry"]})
    assert len(page.all("[name=field] option")) == 6
    page.choose("field", "Traction, turning about z")
    assert shown_range(page, SURFACE_BAR) == pytest.approx([0, 3], abs=0.03)  # 3 η Ω sin θ


def test_the_jobs_own_grid_is_shown_in_both_frames(page, daemon):
    grid = {"min": [-3, 0, -3], "max": [3, 0, 3], "count": [25, 1, 25]}
    show(page, daemon, {**RISING, "grid": grid})
    page.wait_text(FLOW_BAR, "Speed in the body frame")
    fastest = max(speed_past_sphere(3, k / 4) for k in range(13))  # on the grid's side
    assert shown_range(page, FLOW_BAR) == pytest.approx([0, fastest], abs=2e-3)
    page.choose("frame", "Lab")
    assert shown_range(page, FLOW_BAR)[1] == pytest.approx(1, abs=2e-3)


def test_a_slice_is_computed_on_request(page, daemon):
    job, canvas = show(page, daemon, RISING)
    assert silhouette(page, canvas)[2] < 0.8
    page.choose("plane", "yz")
    page.press("Show the flow")
    page.wait_text(FLOW_BAR, "Speed")
    page.wait_text(".view3d [role=status]", "x = 0.")
    assert silhouette(page, canvas)[2] > 0.85  # a rectangle now, not a disc
    newest = daemon.get("/jobs?limit=1").json["jobs"][0]["request"]
    assert newest["grid"]["count"][0] == 1 and newest["boundary"] == job["request"]["boundary"]


def test_streamlines_of_a_rigid_turn_are_circles_run_the_right_way(page):
    page.open()
    lines = page.run("""
        const {streamlines} = await import("./js/view3d/streamlines.js");
        const field = (f) => new Float64Array(9).map((_, i) => f(i % 3 - 1, Math.floor(i / 3) - 1));
        const [u, v] = [field((x, y) => -y), field((x) => x)];
        return streamlines({columns: 3, rows: 3, width: 2, height: 2, u, v, slowest: 0});""")
    assert len(lines) > 5
    for line in lines:
        radii = [math.hypot(x - 1, y - 1) for x, y in line]
        assert max(radii) - min(radii) < 1e-3
        (x0, y0), (x1, y1) = line[:2]
        assert (x0 - 1) * (y1 - 1) - (y0 - 1) * (x1 - 1) > 0


def test_without_webgl_the_page_says_what_to_do(browser, daemon):
    job = daemon.run(RISING)
    with start_browser(NO_WEBGL) as plain:
        page = Page(plain, daemon.url).open(f"jobs/{job['id']}")
        assert "ParaView" in page.wait_text(".notice", "no WebGL")
        page.open("submit")
        assert "another browser" in page.wait_text(".notice", "no WebGL")
        assert page.faults() == []
