"""The memory forecast lies above the peak, and within three times it."""

import pytest

from forecasts import jobs, measure, points, six_patch

QUICK = ["rule", "quadrature, sheet", "level 1", "level 3, n0 8", "forty spheres", "sphere",
         "cube to 1e-5"]


@pytest.mark.parametrize("name", QUICK + ["probes"])
def test_the_forecast_holds(name, tmp_path):
    request = six_patch(0, probes=points(20000)) if name == "probes" else jobs(tmp_path)[name]
    forecast, peak, _ = measure(request, threads=2)
    assert peak <= forecast <= 3 * peak


def test_a_job_that_fits_is_taken_and_one_that_does_not_is_refused(start_daemon, tmp_path):
    daemon = start_daemon("--job-memory", "150M")
    unlike = jobs(tmp_path)
    assert daemon.post("/jobs/check", unlike["forty spheres"]).status == 200
    reply = daemon.post("/jobs/check", unlike["100,000 probes"])
    assert (reply.status, reply.json["pointer"]) == (422, "/probes")
