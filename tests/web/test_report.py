"""The report of `hybem paper` in a real browser, opened alone from a file."""

import csv
import shutil

import pytest

from browsing import until  # this also puts tests/api on the path
from cli import answer, hybem

NEXT_CHART = """const chart = document.querySelector('.chart[data-state=waiting]');
                chart?.scrollIntoView();
                return chart"""
# A blank canvas has one colour, and bare axes have only greys.
COLOURED_PIXELS = """return [...document.querySelectorAll('.chart')].map((chart) => {
    const canvas = chart.querySelector('canvas');
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height - 70);
    let coloured = 0;
    for (let k = 0; k < data.length; k += 4) coloured += Math.abs(data[k] - data[k + 2]) > 15;
    return coloured;
})"""


@pytest.fixture(scope="module", params=[1, 2])
def folder(request, tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    answer(hybem("paper", "--out", out, "--max-level", request.param))
    return out


@pytest.fixture
def page(browser, folder, tmp_path):
    shutil.copy(folder / "index.html", tmp_path)
    browser.set_script_timeout(300)  # reading back every canvas is slow on a busy machine
    browser.get("about:blank")
    browser.get_log("browser")
    browser.get((tmp_path / "index.html").as_uri())
    until(lambda: texts(browser, "h2"), "the report")
    return browser


def texts(page, selector):
    return page.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)", selector)


def test_every_chart_is_drawn_without_errors_or_requests(page):
    assert texts(page, "#ellipsoid .chart[data-state=waiting]"), "far charts should wait"
    while chart := page.execute_script(NEXT_CHART):
        until(lambda: chart.get_attribute("data-state") != "waiting", "a chart")
    assert texts(page, ".chart[data-state=failed]") == []
    assert page.get_log("browser") == []
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    pixels = page.execute_script(COLOURED_PIXELS)
    assert len(pixels) > 50 and min(pixels) > 20, pixels


def test_the_page_shows_the_findings_of_the_csv(page, folder):
    with open(folder / "findings.csv", encoding="utf-8", newline="") as file:
        findings = list(csv.DictReader(file))
    assert texts(page, ".findings .badge") == [row["verdict"] for row in findings]
    assert texts(page, ".findings p") == [row["why"] for row in findings if row["why"]]
    assert all(row["why"] for row in findings if row["verdict"] == "differs")
    assert "no result" not in [row["verdict"] for row in findings]


def test_a_figure_below_the_papers_level_says_so(page):
    assert "the paper has level 4" in texts(page, "#rotating figcaption")[0]
