"""Fixtures: real daemons whose every reply is held to the OpenAPI document."""

import contextlib
import os

import pytest

from cli import hybem
from contract import Contract
from daemon import ROOT, Daemon
from sanitizers import send_reports_to, take_reports


@pytest.fixture(scope="session", autouse=True)
def report_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sanitizers")
    send_reports_to(folder)
    return folder


@pytest.fixture(autouse=True)
def no_sanitizer_report(report_folder):
    """Torn down after the test's daemons, so it also sees what they leak."""
    yield
    reports = take_reports(report_folder)
    assert not reports, reports


@pytest.fixture(scope="session")
def contract():
    with Daemon() as daemon:
        return Contract(daemon.get("/openapi.json").json)


@pytest.fixture
def start_daemon(contract):
    """Call it with the flags of `hybem serve`."""
    with contextlib.ExitStack() as stack:
        yield lambda *flags: stack.enter_context(Daemon(*flags, observer=contract.check))


@pytest.fixture
def daemon(start_daemon):
    return start_daemon("--workers", "2")


@pytest.fixture(scope="session")
def shared_geometry():
    """The folder of public geometry files, which is not part of the project."""
    folder = ROOT.parent / "shared" / "geometry"
    if not folder.is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail(f"{folder} is missing")
        pytest.skip(f"{folder} is missing")
    return folder


@pytest.fixture(scope="session")
def bodies():
    """The folder of real bodies, which is not part of the project."""
    folder = ROOT.parent / "shared" / "bodies"
    if not folder.is_dir():
        pytest.skip(f"{folder} is missing")
    return folder


@pytest.fixture
def check(tmp_path):
    """Call it with a file's bytes or text, and the flags of `hybem check`."""
    def check_content(content, *flags, name="body"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return hybem("check", path, *flags)
    return check_content


@pytest.fixture
def geometry(tmp_path):
    """Call it with the lines of an OBJ file, and the geometry's other members."""
    def write(lines, **members):
        (tmp_path / "body.obj").write_text("\n".join(lines) + "\n")
        return {"file": str(tmp_path / "body.obj"), **members}
    return write
