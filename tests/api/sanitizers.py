"""Collects what ASan and UBSan report in any process that a test starts, however deep."""

import os
from pathlib import Path


def send_reports_to(folder):
    """GCC's UBSan ignores log_path beside ASan, so it aborts, and ASan reports that."""
    wanted = {"ASAN_OPTIONS": "handle_abort=1", "UBSAN_OPTIONS": "abort_on_error=1"}
    for name, options in wanted.items():
        os.environ[name] = f"{os.environ.get(name, '')}:{options}:log_path={folder}/report"


def take_reports(folder):
    """Their text. They are removed."""
    reports = sorted(Path(folder).iterdir())
    text = "".join(report.read_text(errors="replace") for report in reports)
    for report in reports:
        report.unlink()
    return text
