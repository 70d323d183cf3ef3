"""Reads what the 3D panes and their colour bars show."""

import re

from browsing import until

# The box of the opaque pixels, less the corner that holds the axes, and their share of it.
SILHOUETTE = """
const canvas = arguments[0], {width, height} = canvas;
const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
let [left, right, top, bottom, area] = [width, 0, height, 0, 0];
for (let y = 0; y < height; y++)
  for (let x = 0; x < width; x++) {
    if (data[4 * (y * width + x) + 3] < 128 || (x < 75 && y > height - 75)) continue;
    [left, right] = [Math.min(left, x), Math.max(right, x + 1)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y + 1)];
    area++;
  }
return area ? [right - left, bottom - top, area / (right - left) / (bottom - top)] : null;
"""
PIXEL = """
const [canvas, x, y] = arguments;
const [i, j] = [Math.min(x * canvas.width, canvas.width - 1), y * canvas.height];
return [...canvas.getContext("2d").getImageData(i, j, 1, 1).data].slice(0, 3);
"""
NO_WEBGL = "--disable-3d-apis"


def settle(page):
    """Lets the frame that is due be drawn."""
    page.browser.execute_async_script(
        "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")


def silhouette(page, canvas):
    """Its width and height in pixels, and how much of that box it fills."""
    settle(page)
    return until(lambda: page.run(SILHOUETTE, canvas), "a drawn body")


def pixel(page, canvas, x=0.5, y=0.5):
    settle(page)
    return page.run(PIXEL, canvas, x, y)


def place_on_bar(page, bar, colour):
    """Where in [0, 1] the bar comes nearest to the colour."""
    row = page.run("return [...arguments[0].querySelector('canvas').getContext('2d')"
                   ".getImageData(0, 0, 256, 1).data]", bar)
    return min(range(256), key=lambda i: sum(
        (a - b) ** 2 for a, b in zip(row[4 * i:], colour))) / 255


def bar_ends(bar):
    return [float(bar.get_attribute(f"data-{end}")) for end in ("low", "high")]


def numbers(text):
    plain = text.replace("−", "-").replace(",", "")
    return [float(word) for word in re.findall(r"-?\d[\d.]*(?:e-?\d+)?", plain)]
