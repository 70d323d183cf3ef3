"""`./dev test sanitize` can fail: a report from a process of the service reaches the tests."""

import os
import signal

import pytest

from daemon import PATIENCE
from samples import start_endless
from sanitizers import take_reports


@pytest.mark.skipif(not os.environ.get("HYBEM_SANITIZED"), reason="needs ./dev test sanitize")
def test_a_report_from_a_worker_is_seen(daemon, report_folder):
    job = start_endless(daemon)
    (worker,) = daemon.children()
    os.kill(worker, signal.SIGABRT)  # as UBSan ends a process
    assert daemon.job(job, PATIENCE)["state"] == "failed"
    assert f"=={worker}==ERROR: AddressSanitizer: ABRT" in take_reports(report_folder)
