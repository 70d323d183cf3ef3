"""Photographs every view, wide and narrow, light and dark: screenshots.py [FOLDER [VIEW...]].

Without a folder it remakes the README's pictures in docs/images.
"""

import base64
import sys
import time
from pathlib import Path

from browsing import ROOT, Page, page_daemon, start_browser

# A view's name, its route or the example that leads to it, and what shows that it is ready.
VIEWS = [
    ("start", "", ".example"),
    ("drag", "Drag to six digits", ".chart svg"),
    ("study", "Rising sphere", ".heading .badge.done"),
    ("resistance", "Resistance matrix", ".chart svg"),
    ("flow", "Flow through a torus", ".chart svg"),
    ("pair", "Two spheres", ".flow-bar canvas"),
    ("wall", "A sphere at a wall", ".flow-bar canvas"),
    ("squirmer", "A squirmer", ".flow-bar canvas"),
    ("shear", "A spheroid in shear", ".flow-bar canvas"),
    ("container", "In a container", ".flow-bar canvas"),
    ("capacitance", "A cube’s capacitance", ".chart svg"),
    ("conductor", "A conductor in a field", ".flow-bar canvas"),
    ("cap", "A hot cap", ".flow-bar canvas"),
    ("submit", "submit", "#outcome p"),
    ("jobs", "jobs", ".jobs li"),
    ("explorer", "explorer", "canvas"),
    ("api", "api", ".entries"),
]
README_VIEWS = ["drag"]
SETTLING_SECONDS = 0.7


def resize(browser, width, height):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600})


def photograph(page, path, width, theme, height=None):
    page.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
        "features": [{"name": "prefers-color-scheme", "value": theme}]})
    resize(page.browser, width, 900)
    time.sleep(SETTLING_SECONDS)
    clip = {"x": 0, "y": 0, "width": width, "scale": 1,
            "height": height or page.run("return document.documentElement.scrollHeight")}
    picture = page.browser.execute_cdp_cmd("Page.captureScreenshot", {
        "format": path.suffix[1:], "quality": 85, "clip": clip, "captureBeyondViewport": True})
    path.write_bytes(base64.b64decode(picture["data"]))


def visit(page, place, ready):
    resize(page.browser, 1440, 900)
    if place[:1].isupper():
        page.open().find(".example")
        page.browser.find_element("xpath", f"//button[strong='{place}']").click()
    else:
        page.open(place)
    page.find(ready)
    time.sleep(SETTLING_SECONDS)


def main(folder=None, *names):
    out = Path(folder) if folder else ROOT / "docs" / "images"
    out.mkdir(parents=True, exist_ok=True)
    with page_daemon() as daemon, start_browser("--hide-scrollbars") as browser:
        page = Page(browser, daemon.url)
        for name, place, ready in VIEWS:
            if name not in ((names or [name]) if folder else README_VIEWS):
                continue
            visit(page, place, ready)
            if folder:
                for width, theme in [(1440, "light"), (1440, "dark"), (390, "light")]:
                    photograph(page, out / f"{name}-{width}-{theme}.png", width, theme)
            else:
                photograph(page, out / f"{name}.webp", 1440, "light", 900)
            for fault in page.faults():
                print(f"{name}: {fault}", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
