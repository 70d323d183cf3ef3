"""The job list follows the service, and its buttons act on the job that they stand beside."""

import json

import pytest

from browsing import page_daemon, until
from samples import endless, quick, start_endless

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def daemon():
    """Starts empty, and has one worker so that jobs queue."""
    with page_daemon("--workers", "1") as running:
        yield running


def row(job):
    return f"[data-job='{job['id']}']"


def wait_for_rows(page, *jobs):
    script = "return [...document.querySelectorAll('[data-job]')].map((e) => e.dataset.job)"
    until(lambda: page.run(script) == [job["id"] for job in jobs], "the rows")


def act(page, job, caption):
    page.wait_text(f"{row(job)} .actions", caption)
    next(button for button in page.all(f"{row(job)} .actions > *")
         if button.text == caption).click()


def answer(page, caption):
    page.press(caption)
    until(lambda: not page.all("dialog"), "the dialog to close")


def test_the_empty_list_says_what_to_do_and_fills_by_itself(page, daemon):
    page.open("jobs")
    assert "Run an example" in page.wait_text(".empty", "No jobs yet")
    wait_for_rows(page, daemon.submit(quick()))
    assert page.texts(".empty") == []


def test_state_and_queue_position_follow_a_cancel(page, daemon):
    running = start_endless(daemon)
    first, second = daemon.submit(endless(speed=2)), daemon.submit(quick())
    page.open("jobs")
    page.wait_text(row(running), "running")
    assert page.all(f"{row(running)} progress")
    page.wait_text(row(first), "number 1 in the queue")
    page.wait_text(row(second), "number 2 in the queue")

    act(page, first, "Cancel")
    page.wait_text(row(second), "number 1 in the queue")
    assert [daemon.job(job)["state"] for job in (running, first)] == ["running", "cancelled"]
    act(page, running, "Cancel")
    page.wait_text(f"{row(second)} .badge", "done")
    assert page.texts("[data-job] .badge") == ["done", "cancelled", "cancelled"]
    assert "Cancel" not in page.texts("[data-job] button")


def test_search_narrows_the_list_and_survives_a_reload(page, daemon):
    wanted, other = (daemon.run(quick(label=label)) for label in ("Salt & 5% oil", "Water"))
    page.open("jobs")
    wait_for_rows(page, other, wanted)
    page.fill("q", "salt & 5%")
    wait_for_rows(page, wanted)
    page.browser.refresh()
    wait_for_rows(page, wanted)
    page.choose("state", "failed")
    page.wait_text(".empty", "No job matches")
    page.press("Show all jobs")
    wait_for_rows(page, other, wanted)


def test_a_new_label_is_stored_and_stays_text(page, daemon):
    job = daemon.run(quick(label="Old"))
    page.open("jobs")
    act(page, job, "Label")
    page.fill("new-label", MARKUP)
    answer(page, "Save")
    assert page.wait_text(f"{row(job)} .name a", MARKUP) == MARKUP
    assert daemon.job(job)["label"] == MARKUP
    act(page, job, "Delete")
    page.wait_text("dialog", MARKUP)
    assert page.all("#view img, dialog img") == []


def test_delete_asks_first(page, daemon):
    kept, doomed = (daemon.run(quick(label=label)) for label in ("Kept", "Doomed"))
    page.open("jobs")
    act(page, kept, "Delete")
    answer(page, "Back")
    act(page, doomed, "Delete")
    answer(page, "Delete job")
    wait_for_rows(page, kept)
    assert [job["id"] for job in daemon.get("/jobs").json["jobs"]] == [kept["id"]]


def test_deleting_the_last_job_of_a_page_turns_back(page, daemon):
    oldest, *rest = (daemon.run(quick(label=f"Job {k}")) for k in range(21))
    page.open("jobs")
    wait_for_rows(page, *reversed(rest))
    page.press("Older")
    wait_for_rows(page, oldest)
    act(page, oldest, "Delete")
    answer(page, "Delete job")
    wait_for_rows(page, *reversed(rest))


def test_edit_and_run_again_changes_only_the_edit(page, daemon):
    old = daemon.run(quick(label="Old", probes=[[0, 0, 2]]))
    daemon.patch(f"/jobs/{old['id']}", {"label": "Renamed"})
    page.open("jobs")
    act(page, old, "Edit and run again")
    page.wait_text("#outcome", "in the cache")
    page.fill("viscosity", "2")
    expected = {**old["request"], "label": "Renamed", "viscosity": 2}
    assert json.loads(page.find("[name=json]").get_property("value")) == expected
    page.press("Run")
    until(lambda: "#/jobs/" in page.browser.current_url, "the job's page")
    new = daemon.finish(daemon.get("/jobs").json["jobs"][0])
    assert new["id"] in page.browser.current_url and new["label"] == "Renamed"
    # Drag is proportional to the viscosity.
    before, after = (job["result"]["bodies"][0]["force"][2] for job in (old, new))
    assert after == pytest.approx(2 * before, rel=1e-9)


def test_the_url_of_a_job_survives_a_reload_and_says_when_it_is_gone(page, daemon):
    job = daemon.run({"kind": "quadrature", "geometry": {"shape": "sheet", "level": 1},
                      "label": "For a colleague"})
    page.open("jobs")
    page.press("For a colleague")
    page.wait_text("h1", "For a colleague")
    assert page.browser.current_url == f"{daemon.url}/#/jobs/{job['id']}"
    page.browser.refresh()
    page.wait_text("h1", "For a colleague")
    page.wait_text(".badge", "done")

    page.expect_error("status of 404")
    daemon.delete(f"/jobs/{job['id']}")
    page.browser.refresh()
    page.wait_text(".empty", "No such job")
