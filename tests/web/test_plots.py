"""Error plots show the API's numbers, on the screen and in their exports."""

import csv
import math
import struct
from xml.etree import ElementTree

import pytest
from selenium.webdriver import ActionChains

from browsing import until
from canvas import numbers
from charts import plotted

COLOURS = {"G": "#0072b2", "DG": "#d55e00", "DGr": "#009e73", "DGw": "#cc79a7"}
MEAN, LARGEST = "Error of ∫ 1/r", "Error of ∫ 1/r (largest)"


def sheet_study(daemon, label, schemes):
    return daemon.run({"kind": "study", "label": label,
                       "base": {"kind": "quadrature", "geometry": {"shape": "sheet"}},
                       "vary": {"scheme.name": schemes, "geometry.level": [1, 2, 3]}})


@pytest.fixture(scope="module")
def study(daemon):
    # Not in the usual order, so that colours given out in turn would be wrong.
    return sheet_study(daemon, "Sheets", ["DGw", "G", "DGr", "DG"])


def expected(study, cost=("mesh", "nodes"), error="inverse_distance"):
    """Each case as (scheme, x, y)."""
    return [(case["parameters"]["scheme.name"], case["result"][cost[0]][cost[1]],
             case["result"]["errors"][error]) for case in study["result"]["cases"]]


def slopes(study, error="inverse_distance"):
    return {rate["parameters"]["scheme.name"]: -rate["rate"]
            for rate in study["result"]["rates"] if rate["error"] == error}


def assert_shows(points, cases):
    assert sorted((p["colour"], p["x"], p["y"]) for p in points) == sorted(
        (COLOURS[scheme], x, y) for scheme, x, y in cases)


def assert_legend(page, wanted):
    labels = [text.split(" (slope ") for text in page.texts(".chart .role-legend-label text")]
    assert {name: numbers(slope)[0] for name, slope in labels} == pytest.approx(wanted, abs=0.0051)


def test_a_study_has_the_values_colours_and_slopes_of_the_api_on_log_axes(page, study):
    points = plotted(page.open(f"jobs/{study['id']}"), "Nodes", MEAN)
    assert_shows(points, expected(study))
    assert_legend(page, slopes(study))
    for value, place, direction in ("x", "left", 1), ("y", "top", -1):
        low, *others, high = sorted(points, key=lambda point: point[value])
        pixels = (high[place] - low[place]) / math.log(high[value] / low[value])
        assert pixels * direction > 0
        assert [p[place] for p in others] == pytest.approx(
            [low[place] + pixels * math.log(p[value] / low[value]) for p in others], abs=0.5)


def test_the_chosen_axes_are_drawn_and_survive_a_reload(page, study):
    plotted(page.open(f"jobs/{study['id']}"), "Nodes", MEAN)
    page.choose("y", LARGEST)
    error = "inverse_distance_max"
    assert_shows(plotted(page, "Nodes", LARGEST), expected(study, error=error))
    assert_legend(page, slopes(study, error))
    page.choose("x", "Seconds")
    assert_shows(plotted(page, "Seconds", LARGEST), expected(study, ("seconds", "total"), error))
    page.choose("x", "Quadrature points")
    page.browser.refresh()
    assert_shows(plotted(page, "Quadrature points", LARGEST),
                 expected(study, ("quadrature", "total_points"), error))


def test_a_tooltip_names_the_point_under_the_mouse(page, study):
    plotted(page.open(f"jobs/{study['id']}"), "Nodes", MEAN)
    scheme, nodes, error = expected(study)[-1]
    mark = page.all(".chart .mark-symbol.role-mark path")[-1]
    ActionChains(page.browser, duration=0).move_to_element(mark).perform()
    line, case, x, y = until(lambda: page.texts(".tooltip div"), "the tooltip")
    assert line.startswith(f"Line {scheme} (")
    assert (case, x) == ("Case level = 3", f"Nodes {nodes}")
    assert numbers(y.removeprefix(MEAN)) == pytest.approx([error], rel=1e-3)


def test_two_jobs_are_overlaid_and_their_labels_stay_text(page, daemon, study):
    label = "<img src=x onerror=alert(1)>"
    other = sheet_study(daemon, label, ["DG"])
    points = plotted(page.open(f"compare?jobs={study['id']},{other['id']}"), "Nodes", MEAN)
    assert_shows(points, expected(study) + expected(other))
    assert_legend(page, {f"1. Sheets: {name}": slope for name, slope in slopes(study).items()} |
                  {f"2. {label}: DG": slopes(other)["DG"]})
    twins = page.all(f".chart .mark-line path[stroke='{COLOURS['DG']}']")
    assert len({line.get_attribute("stroke-dasharray") for line in twins}) == 2
    assert page.all("main img") == []


def test_the_plot_is_exported_as_svg_png_and_csv(page, study, tmp_path):
    def export(kind):
        path = tmp_path / f"plot.{kind}"
        page.press(kind.upper())
        return until(lambda: path.exists() and path.read_bytes(), path.name)

    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                 {"behavior": "allow", "downloadPath": str(tmp_path)})
    plotted(page.open(f"jobs/{study['id']}"), "Nodes", MEAN)
    svg = ElementTree.fromstring(export("svg"))
    assert set(page.texts(".chart .role-legend-label text")) | {MEAN} <= set(svg.itertext())
    marks = svg.findall(".//*[@aria-roledescription='point']")
    assert [mark.get("stroke") for mark in marks] == [COLOURS[row[0]] for row in expected(study)]

    png = export("png")
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">II", png[16:24]) == tuple(
        2 * int(svg.get(side)) for side in ("width", "height"))
    colours = page.browser.execute_async_script("""
        const [bytes, done] = arguments;
        createImageBitmap(new Blob([Uint8Array.from(bytes.match(/../g), (b) => parseInt(b, 16))]))
          .then((image) => {
            const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
            context.drawImage(image, 0, 0);
            const {data} = context.getImageData(0, 0, image.width, image.height);
            done([...new Set(new Uint32Array(data.buffer))]);
          });""", png.hex())
    assert set(COLOURS.values()) <= {"#" + rgba.to_bytes(4, "little")[:3].hex() for rgba in colours}

    rows = list(csv.DictReader(export("csv").decode().splitlines()))
    assert [(row["line"], int(row["nodes"]), float(row["inverse_distance"]))
            for row in rows] == expected(study)
    assert {row["line"]: float(row["slope"]) for row in rows} == pytest.approx(slopes(study))


def test_the_level_of_a_listed_body_is_plotted_as_nodes(page, daemon):
    body = {"geometry": {"shape": "sphere", "patches": 1}, "boundary": {"velocity": [0, 0, 1]}}
    job = daemon.run({"kind": "study", "vary": {"bodies.0.geometry.level": [0, 1]},
                      "base": {"scheme": {"name": "DGr"}, "bodies": [body]}})
    points = plotted(page.open(f"jobs/{job['id']}"), "Nodes", "Traction error (L2)")
    assert [point["x"] for point in points] == [
        case["result"]["mesh"]["nodes"] for case in job["result"]["cases"]]
