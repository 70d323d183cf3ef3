"""The API reference, what the page says when things go wrong, and how it is loaded."""

import os
import signal
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from browsing import Page, page_daemon, until
from canvas import silhouette
from charts import plotted
from samples import endless

PREFIX = "/lab/stokes"
SPHERE = {"geometry": {"shape": "sphere"}, "boundary": {"velocity": [0, 0, 1]}, "tolerance": 1e-4}


@contextmanager
def reverse_proxy(daemon):
    """Serves the daemon under PREFIX and nothing beside it; 502 while the daemon is stopped."""
    class Forwarder(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(PREFIX + "/"):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            try:
                reply = daemon.send(self.command, self.path.removeprefix(PREFIX), body or None,
                                    dict(self.headers))
            except ConnectionError:
                return self.send_error(502)
            self.send_response_only(reply.status)
            for name, value in reply.headers.items():
                if name.lower() not in ("connection", "transfer-encoding"):
                    self.send_header(name, value)
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(reply.body)

        do_GET = do_POST = forward

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), Forwarder) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        finally:
            server.shutdown()


def test_the_reference_lists_every_route_and_object(page, daemon):
    contract = daemon.get("/openapi.json").json
    page.open("api").find(".entries")
    listed = zip(page.texts("summary .method"), page.texts("summary .method + code"))
    assert sorted(listed) == sorted((method.upper(), path) for path in contract["paths"]
                                    for method in contract["paths"][path] if method != "parameters")
    page.run("for (const entry of document.querySelectorAll('details')) entry.open = true")
    members = {name for schema in contract["components"]["schemas"].values()
               for name in schema.get("properties", [])}
    assert members | {"wait", "422"} <= set(page.texts("tbody th"))
    assert not [text for text in page.texts("td") if "undefined" in text or "[object" in text]


def test_a_failed_job_says_why_and_what_to_do(browser):
    with page_daemon() as daemon:
        job = daemon.submit(endless())
        (worker,) = until(daemon.children, "the worker")
        os.kill(worker, signal.SIGKILL)
        page = Page(browser, daemon.url).open(f"jobs/{job['id']}")
        text = page.wait_text(".notice.error", "The job failed")
        assert daemon.job(job)["error"]["detail"] in text and "Edit and run again" in text
        assert page.texts(".heading .badge") == ["failed"]
        assert page.faults() == []


def test_an_unknown_job_or_page_says_so(page):
    page.expect_error("404")
    page.open("jobs/0123456789abcdef").wait_text(".empty", "No such job")
    page.press("See all jobs")
    page.wait_text("h1", "Jobs")
    page.open("nowhere").wait_text(".empty", "No such page")


def test_a_stopped_daemon_is_named(browser):
    with page_daemon() as daemon:
        page = Page(browser, daemon.url).open()
        page.expect_error("ERR_CONNECTION_REFUSED")
        example = page.find(".example")
        until(lambda: page.run("return document.querySelector('.brand img').complete"))
        assert daemon.stop() == 0
        example.click()
        assert "hybem serve" in page.wait_text("main .notice.error", "not answering")
        page.press("API")
        assert "hybem serve" in page.wait_text("#offline", "not answering")
        assert page.faults() == []


def test_the_libraries_are_fetched_only_when_needed(page, daemon):
    def libraries():
        return {name for name in ("vega", "three")
                if any(f"/vendor/{name}" in url for url in page.requests())}

    job = daemon.run(SPHERE)
    page.open().find(".example")
    assert libraries() == set()
    page.run("location.hash = arguments[0]", f"#/jobs/{job['id']}")
    until(lambda: libraries() == {"vega", "three"}, "both libraries")


def test_the_page_works_under_a_prefix_and_outlasts_a_restart(browser):
    with page_daemon() as daemon, reverse_proxy(daemon) as url:
        job = daemon.run(SPHERE)
        page = Page(browser, url).open(f"jobs/{job['id']}")
        assert len(plotted(page, "Estimated error")) == len(job["result"]["estimate"]["steps"])
        width, height, _ = silhouette(page, page.find(".pane canvas"))
        assert abs(width / height - 1) < 0.05
        links = [link.get_attribute("href") for link in page.all("a")]
        assert [link for link in links if not link.startswith(url + "/")] == []
        page.press("Start")
        page.find(".group:last-child .example:last-child").click()
        page.wait_text("h1", "Duffy’s rule")
        page.find(".heading .badge.done")
        assert plotted(page, "Quadrature points")

        page.expect_error("502")
        assert daemon.stop() == 0
        page.press("API")
        page.wait_text("#offline", "not answering")
        daemon.start()
        page.wait_text(".heading", f"{PREFIX}/api/v1")
        assert page.texts("#offline") == []
        assert page.faults() == []
