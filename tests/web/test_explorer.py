"""The quadrature explorer shows the API's numbers, in its tables and in its colours."""

import json
import math
from urllib.parse import urlencode

import pytest
from selenium.webdriver import ActionChains

from browsing import ROOT, Page, start_browser, until
from canvas import NO_WEBGL, bar_ends, numbers, pixel, place_on_bar, silhouette

SCHEMES = ["G", "DG", "DGr", "DGw", "auto"]
SHEET = {"shape": "sheet", "level": 3}


def explore(page, geometry, **params):
    page.open("explorer?" + urlencode({"geometry": json.dumps(geometry), **params}))
    return chosen_node(page)


def chosen_node(page):
    page.find(".explorer[aria-busy=false]")
    return int(page.find("[name=node]").get_attribute("value"))


def pane(page, scheme, row):
    return page.all(f"[data-scheme={scheme}] .pane canvas")[row]


def ask(daemon, geometry, name, node, n0=3):
    scheme = {"name": name} if name == "auto" else {"name": name, "n0": n0}
    request = {"kind": "quadrature", "geometry": geometry, "scheme": scheme, "node": node}
    return daemon.run(request)["result"]["point"]


def assert_totals_match(page, daemon, geometry, n0=3):
    node = chosen_node(page)
    cells = page.texts("[aria-label=Totals] tbody tr > :nth-child(-n+3)")
    assert cells[::3] == SCHEMES
    for name, points, error in zip(SCHEMES, cells[1::3], cells[2::3]):
        point = ask(daemon, geometry, name, node, n0)
        assert numbers(points) == [point["points"]]
        assert numbers(error) == pytest.approx([point["error"]], rel=0.05, abs=0)


def test_it_opens_in_the_middle_of_an_element_with_a_whole_ring(page):
    page.open("explorer")
    chosen_node(page)
    page.press("Singular and near elements")
    rules = page.texts("details tbody td:nth-of-type(4) .muted")  # of DGw
    assert rules[0] == "Duffy, n = 6"
    assert sorted(rule[-6:] for rule in rules[1:]) == ["type 1"] * 4 + ["type 2"] * 4


def test_totals_follow_the_point_and_n0_and_survive_a_reload(page, daemon):
    first = explore(page, SHEET)
    assert_totals_match(page, daemon, SHEET)
    pane(page, "G", 0).send_keys("]")
    assert chosen_node(page) == first + 1
    page.fill("n0", "4\n")
    assert_totals_match(page, daemon, SHEET, n0=4)
    page.browser.refresh()
    assert chosen_node(page) == first + 1
    assert_totals_match(page, daemon, SHEET, n0=4)


def test_the_singular_elements_colour_is_its_error_on_the_shared_bar(page, daemon):
    node = explore(page, SHEET)
    bar = page.find(".explorer .colour-bar")
    low, high = bar_ends(bar)
    for name in ("G", "DG"):
        elements = ask(daemon, SHEET, name, node)["elements"]
        [error] = [each["error"] for each in elements if each["role"] == "singular"]
        along = place_on_bar(page, bar, pixel(page, pane(page, name, 1), 0.55, 0.55))
        assert along == pytest.approx(math.log(error / low) / math.log(high / low), abs=0.04)


def test_a_click_picks_the_point_under_it_and_hover_reads_every_scheme(page, daemon):
    first = explore(page, SHEET)
    canvas = pane(page, "DG", 0)
    # One element's side is about a fifth of the pane, and x runs to the right.
    ActionChains(page.browser).move_to_element_with_offset(
        canvas, canvas.size["width"] // 5, 0).perform()
    page.wait_text("[data-scheme=DGr] .pane-tip", "Gauss, n = 6: 36 points")
    page.wait_text("[data-scheme=DGw] .pane-tip", "type 1")
    ActionChains(page.browser).click().perform()
    (x0, y0, _), (x1, y1, _) = (
        ask(daemon, SHEET, "G", node)["position"] for node in (first, chosen_node(page)))
    assert (x1 - x0, y1 - y0) == pytest.approx((1 / 16, 0))


def test_cameras_are_linked(page):
    explore(page, {"shape": "sphere", "level": 1})
    page.press("Whole body")
    width = silhouette(page, pane(page, "auto", 1))[0]
    pane(page, "G", 0).send_keys("-")
    assert silhouette(page, pane(page, "auto", 1))[0] == pytest.approx(width / 1.25, rel=0.03)


def test_an_uploaded_mesh_is_offered_and_no_job_is_left(page, daemon):
    mesh = daemon.upload((ROOT / "examples" / "pear.dat").read_bytes())["id"]
    geometry = {"mesh": mesh, "level": 0}
    explore(page, geometry)
    page.wait_text("[name=surface]", f"Mesh {mesh[:8]}")
    assert_totals_match(page, daemon, geometry)
    until(lambda: not daemon.get("/jobs?label=Quadrature%20explorer").json["jobs"])


@pytest.mark.parametrize("query, message", [
    ("geometry=%7B", "not a JSON object"),
    ("geometry=%7B%22shape%22:%22cube%22%7D", "cube"),
    ("node=99999", "has the points 0 to"),
])
def test_a_bad_address_is_explained(page, query, message):
    page.expect_error("422")
    page.open(f"explorer?{query}")
    page.wait_text(".explorer .notice.error", message)


def test_without_webgl_the_tables_still_work(browser, daemon):
    with start_browser(NO_WEBGL) as plain:
        page = Page(plain, daemon.url)
        first = explore(page, SHEET)
        page.wait_text(".notice", "no WebGL")
        page.find("[aria-label='Next point']").click()
        assert chosen_node(page) == first + 1
        assert_totals_match(page, daemon, SHEET)
        assert page.faults() == []
