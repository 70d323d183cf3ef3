"""The page in a real browser, against a real daemon."""

import math
import os
import shutil
import sys
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from daemon import ROOT, Daemon, until  # noqa: E402

BROWSER_FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-dev-shm-usage",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def daemon():
    with Daemon() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    driver = shutil.which("chromedriver")
    if not driver:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("install Chromium or Chrome, and put its chromedriver on PATH")
    options = webdriver.ChromeOptions()
    # Chromium will not start as root with its sandbox on.
    for flag in BROWSER_FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    with webdriver.Chrome(service=Service(driver), options=options) as chrome:
        yield chrome


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def fill(self, name, *values):
        for field, value in zip(self.browser.find_elements(By.NAME, name), values):
            field.clear()
            field.send_keys(str(value))

    def choose(self, name, text):
        Select(self.find(f"[name={name}]")).select_by_visible_text(text)

    def upload(self, path):
        self.choose("shape", "From a file")
        self.find("[name=file]").send_keys(str(path))

    def solve(self):
        """Returns the error shown, which is empty on success."""
        self.find("#solve").click()
        until(self.find("#solve").is_enabled, "the job's end")
        return self.find("#error").text

    def row(self, heading):
        cells = self.browser.find_elements(By.XPATH, f"//tr[starts-with(th, '{heading}')]/td")
        return [float(cell.text) for cell in cells]


@pytest.fixture
def page(browser, daemon):
    browser.get(daemon.url + "/")
    return Page(browser)


def test_a_sphere_obeys_stokes_law_and_a_refusal_clears_the_result(page, daemon):
    page.fill("radius", 2)
    page.fill("viscosity", 0.5)
    page.fill("velocity", 3, 0, 0)
    page.fill("angular_velocity", 0, 1, 0)
    assert page.solve() == ""
    force, torque = 6 * math.pi * 0.5 * 2 * 3, 8 * math.pi * 0.5 * 2**3
    assert page.row("Force") == pytest.approx([-force, 0, 0], abs=1e-3 * force)
    assert page.row("Torque") == pytest.approx([0, -torque, 0], abs=1e-3 * torque)
    assert 0 < page.row("Estimated error")[0] <= 1e-3
    link = page.browser.find_element(By.LINK_TEXT, "surface.vtu").get_attribute("href")
    assert b"<VTKFile" in daemon.send("GET", link.removeprefix(daemon.url)).body

    page.fill("radius", 0)
    assert "/geometry/radius" in page.solve()
    assert not page.find("#result").is_displayed()


def test_an_upload_is_solved_with_the_chosen_settings(page, daemon):
    pear = ROOT / "examples" / "pear.dat"
    page.upload(pear)
    page.fill("tolerance", "2e-2")
    assert page.solve() == ""
    job = daemon.run({
        "kind": "solve",
        "geometry": {"mesh": daemon.upload(pear.read_bytes())["id"]},
        "tolerance": 2e-2,
        "boundary": {"velocity": [0, 0, 1]},
    })
    assert job["cached"]
    assert page.row("Force") == pytest.approx(job["result"]["bodies"][0]["force"], abs=1e-5)


def test_a_broken_file_shows_the_reason(page, daemon, tmp_path):
    broken = tmp_path / "broken.dat"
    broken.write_text("# nurbs mesh v.2.1\n2 3 1 0 0\nPATCH 1\n<b>2</b> 2\n")
    detail = daemon.post("/meshes", broken.read_bytes()).json["detail"]
    page.upload(broken)
    assert detail in page.solve()
    assert not page.browser.find_elements(By.CSS_SELECTOR, "#error *")
