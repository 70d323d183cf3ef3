"""Drives the page in headless Chromium."""

import os
import shutil
import sys
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from daemon import ROOT, Daemon, until  # noqa: E402

BROWSER_FLAGS = [
    "--headless", "--disable-quic", "--no-first-run", "--disable-dev-shm-usage",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--window-size=1440,1000",
    # Only WebGL needs the emulated graphics card, which is slow at drawing all the rest.
    "--disable-gpu-compositing", "--disable-gpu-rasterization", "--disable-accelerated-2d-canvas",
]


def start_browser(*flags):
    options = webdriver.ChromeOptions()
    # Chromium will not start as root with its sandbox on.
    for flag in [*BROWSER_FLAGS, *flags] + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def page_daemon(*flags):
    """With HYBEM_WEB=web the page comes from web/, so that an edit needs no build."""
    return Daemon(*flags)


class Page:
    def __init__(self, browser, url):
        self.browser = browser
        self.url = url
        self.expected = []

    def open(self, route=""):
        """Loads the page anew at a route, such as "jobs"."""
        self.browser.get("about:blank")
        self.browser.get(f"{self.url}/#/{route}")
        return self

    def expect_error(self, *fragments):
        """Chromium logs each refused call as a console error; this allows the named ones."""
        self.expected += fragments

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return until(lambda: self.all(selector), selector)[0]

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((e) => e.checkVisibility()).map((e) => e.textContent)", selector)

    def wait_text(self, selector, fragment):
        """Returns the whole text of the first visible match that holds the fragment."""
        return until(lambda: [text for text in self.texts(selector) if fragment in text],
                     f"{fragment!r} in {selector}")[0]

    def press(self, text):
        """Clicks the button or link with this text."""
        path = f"//*[self::button or self::a or self::summary][normalize-space()='{text}']"
        element = until(lambda: self.browser.find_elements(By.XPATH, path), text)[0]
        self.run("arguments[0].scrollIntoView({block: 'center'})", element)  # clear of sticky bars
        element.click()

    def fill(self, name, text):
        self.find(f"[name='{name}']").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text)

    def choose(self, name, text):
        Select(self.find(f"select[name='{name}']")).select_by_visible_text(text)

    def requests(self):
        """The addresses that this load of the page has fetched."""
        return self.run("return performance.getEntriesByType('resource').map((e) => e.name)")

    def faults(self):
        """Console errors, which include all that the content policy blocks, and foreign calls."""
        foreign = [url for url in self.requests() if not url.startswith(self.url + "/")]
        self.browser.get("about:blank")
        errors = [entry["message"] for entry in self.browser.get_log("browser")
                  if entry["level"] == "SEVERE"]
        return foreign + [text for text in errors if not any(e in text for e in self.expected)]


__all__ = ["ROOT", "Page", "page_daemon", "start_browser", "until"]
