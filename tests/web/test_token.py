"""The page of a service that needs a token."""

from browsing import Page, page_daemon, until
from tokens import add_token, holder


def test_the_page_asks_for_a_token_keeps_it_and_forgets_it(browser, tmp_path):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                            {"behavior": "allow", "downloadPath": str(tmp_path)})
    browser.get("about:blank")
    browser.get_log("browser")
    with page_daemon() as daemon:
        token = add_token(daemon.data, "user")
        job = holder(daemon, token).run({"kind": "quadrature", "label": "mine",
                                         "geometry": {"shape": "sheet", "level": 0}})
        page = Page(browser, daemon.url).open(f"jobs/{job['id']}")
        page.expect_error("401")
        for text, answer in ("wrong", "needs a token"), (token, "does not know this token"):
            page.wait_text("#sign-in", answer)
            page.fill("token", text)
            page.press("Use this token")
        page.press("job.json")
        until(lambda: (tmp_path / "job.json").exists() and
              job["id"] in (tmp_path / "job.json").read_text(), "the download")
        page.open("submit").wait_text("#curl", '-H "Authorization: Bearer $HYBEM_TOKEN"')
        page.open("jobs").wait_text("main", "mine")
        page.press("Forget the token")
        page.wait_text("#sign-in", "needs a token")
        assert page.faults() == []
