"""Starting, stopping and crashing `hybem serve`."""

import contextlib
import os
import signal
import sqlite3
import subprocess
from pathlib import Path

import pytest

from daemon import API, HYBEM, PATIENCE, Reply, until
from samples import PEAR, quick, solve, start_endless


def serve(*flags):
    return subprocess.run([HYBEM, "serve", "--listen", "127.0.0.1:0", *flags],
                          capture_output=True, text=True, timeout=PATIENCE)


def is_alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("flags, words", [
    (["--executor", "cloud"], "local or slurm"),
    (["--config", "missing.conf"], "Cannot read"),
    (["--listen", "example.invalid:80"], "loopback"),
    (["--listen", "127.0.0.1:65536"], "HOST:PORT"),
    (["--workers=0"], "from 1"),
    (["--workers"], "needs N"),
    (["--wokers", "2"], "try --workers"),
])
def test_bad_flags(tmp_path, flags, words):
    outcome = serve("--data", tmp_path / "data", *flags)
    assert outcome.returncode == 2 and words in outcome.stderr
    assert not (tmp_path / "data").exists()


def test_help():
    outcome = serve("--help")
    assert outcome.returncode == 0 and "./hybem-data" in outcome.stdout


def test_a_second_daemon_is_refused(daemon, tmp_path):
    job = start_endless(daemon)
    same_folder = serve("--data", daemon.data)
    assert same_folder.returncode == 1 and "another daemon" in same_folder.stderr
    same_port = serve("--data", tmp_path, "--listen", f"localhost:{daemon.port}")
    assert same_port.returncode == 1 and "another port" in same_port.stderr
    assert daemon.job(job)["state"] == "running"


def test_a_newer_database_is_refused(tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "hybem.db")) as database:
        database.execute("PRAGMA user_version = 9999")
    outcome = serve("--data", tmp_path)
    assert outcome.returncode == 1 and "newer hybem" in outcome.stderr


def test_a_foreign_folder_is_left_alone(tmp_path):
    thesis = tmp_path / "work" / "thesis.tex"
    thesis.parent.mkdir()
    thesis.write_text("precious")
    assert serve("--data", tmp_path).returncode == 1
    assert thesis.read_text() == "precious"


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_workers_end_with_the_daemon_and_jobs_outlive_it(start_daemon, how):
    daemon = start_daemon("--workers", "1")
    running = start_endless(daemon)
    queued = daemon.submit(solve({"mesh": daemon.upload(PEAR)["id"], "level": 0}))
    (worker,) = daemon.children()
    assert daemon.stop(how) == (-how if how == signal.SIGKILL else 0)
    until(lambda: not is_alive(worker), "the worker to end")
    daemon.start()
    assert daemon.job(running)["state"] == "running"
    assert len(daemon.children()) == 1
    daemon.post(f"/jobs/{running['id']}/cancel")
    daemon.finish(queued)


def test_a_stop_answers_those_who_wait(daemon):
    job = start_endless(daemon)
    with contextlib.closing(daemon.connect()) as connection:
        connection.request("GET", f"{API}/jobs/{job['id']}?wait=9999")
        daemon.get("/health")
        assert daemon.stop() == 0
        assert Reply(connection.getresponse()).json["state"] == "running"


def test_a_start_removes_only_files_that_nothing_names(daemon):
    mesh = daemon.upload(PEAR)
    job = daemon.run(quick())
    assert daemon.stop() == 0
    for folder in ("meshes", "results", "work"):
        (daemon.data / folder / "777").write_text("left by a crash")
    daemon.start()
    assert not list(daemon.data.glob("*/777"))
    assert os.listdir(daemon.data / "meshes") == [mesh["id"]]
    assert daemon.get(f"/jobs/{job['id']}/files/surface.vtu").status == 200
