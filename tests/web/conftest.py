"""Fixtures: one browser and one daemon. A console error or a foreign request fails the test."""

import os
import shutil

import pytest

from browsing import Page, page_daemon, start_browser


@pytest.fixture(scope="session")
def daemon():
    with page_daemon("--workers", "2") as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    if not shutil.which("chromedriver"):
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("install Chromium or Chrome, and put its chromedriver on PATH")
    with start_browser() as chrome:
        yield chrome


@pytest.fixture
def page(browser, daemon):
    """Call page.open(route) first."""
    browser.get("about:blank")  # An earlier page may still be polling a daemon that has stopped.
    browser.get_log("browser")
    opened = Page(browser, daemon.url)
    yield opened
    assert opened.faults() == []
