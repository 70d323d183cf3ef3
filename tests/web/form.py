"""Fills in the form and reads it."""

import json
from urllib.parse import urlencode

from browsing import until

REFUSED = "status of 422"


def start(page, request):
    """Opens the form. Text that is half typed may be checked and refused."""
    page.expect_error(REFUSED)
    page.open("submit?" + urlencode({"request": json.dumps(request)}))
    page.wait_text("#outcome", "of memory")


def value(page, name):
    return page.find(f"[name='{name}']").get_property("value")


def shown_request(page):
    return json.loads(value(page, "json"))


def paste_json(page, text):
    page.run("arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
             page.find("[name=json]"), text)


def complaints(page):
    return page.run("return [...document.querySelectorAll('.complaint')]"
                    ".filter((e) => e.textContent).map((e) => e.parentNode"
                    ".querySelector('[aria-invalid=true]').name)")


def run(page, daemon):
    page.press("Run")
    until(lambda: "#/jobs/" in page.browser.current_url, "the job's page")
    return daemon.finish({"id": page.browser.current_url.split("#/jobs/")[1].split("?")[0]})
