"""Crashes, migrations, backups and pruning."""

import contextlib
import os
import shutil
import signal
import sqlite3
import subprocess
import threading

import pytest

import daemon as launcher
from crash import crash_rounds, integrity, sphere
from daemon import HYBEM, PATIENCE, ROOT
from samples import PLATE, quick, start_endless


def hybem(*arguments):
    return subprocess.run([HYBEM, *arguments], capture_output=True, text=True, timeout=PATIENCE)


def picture(daemon, job):
    return daemon.get(f"/jobs/{job['id']}/files/surface.vtu")


def database(daemon):
    return contextlib.closing(sqlite3.connect(daemon.data / "hybem.db", isolation_level=None))


def test_kill_9_loses_nothing(daemon):
    ledger, _ = crash_rounds(daemon, 5)
    assert ledger.jobs and ledger.studies and len(ledger.meshes) >= 5


def test_downloads_are_whole_while_workers_end(start_daemon):
    daemon = start_daemon("--send-time", "10")
    job = daemon.finish(daemon.submit(sphere(1)))
    whole = picture(daemon, job).body
    assert len(whole) > 500_000 and whole.rstrip().endswith(b"</VTKFile>")
    done = threading.Event()

    def signal_as_workers_do():
        while not done.wait(0.0001):
            daemon.process.send_signal(signal.SIGCHLD)

    signals = threading.Thread(target=signal_as_workers_do)
    signals.start()
    try:
        for _ in range(300):
            assert picture(daemon, job).body == whole
    finally:
        done.set()
        signals.join()


def test_a_backup_of_a_running_service_restores(daemon, tmp_path):
    mesh, done, running = daemon.upload(PLATE), daemon.run(quick()), start_endless(daemon)
    expected = picture(daemon, done).body
    backup = tmp_path / "backup"
    assert hybem("backup", backup, "--data", daemon.data).returncode == 0
    again = hybem("backup", backup, "--data", daemon.data)
    assert again.returncode == 1 and "new or empty" in again.stderr
    assert daemon.stop() == 0
    shutil.rmtree(daemon.data)
    shutil.copytree(backup, daemon.data)
    daemon.start()
    assert daemon.job(done) == done and picture(daemon, done).body == expected
    assert (daemon.data / "meshes" / mesh["id"]).read_bytes() == PLATE
    assert daemon.job(running)["state"] == "running"
    assert daemon.submit(quick())["cached"] and integrity(daemon) == [("ok",)]


def test_pruning_by_age_keeps_the_job_and_a_repeat_recomputes(daemon):
    old = daemon.run(quick())
    with database(daemon) as db:
        db.execute("UPDATE computations SET used = datetime('now', '-9 days')")
    recent = daemon.run(quick(speed=2))
    assert hybem("prune", "--data", daemon.data).returncode == 2
    assert "pruned 1 " in hybem("prune", "--days", "8", "--data", daemon.data).stdout
    assert daemon.job(old) == {**old, "files": [], "pruned": True}
    assert "pruned" in picture(daemon, old).json["detail"]
    assert daemon.job(recent) == recent and len(os.listdir(daemon.data / "results")) == 1
    repeat = daemon.run(quick())
    assert not repeat["cached"] and picture(daemon, repeat).status == 200


def test_the_disk_limit_prunes_what_was_asked_for_longest_ago(daemon):
    first, second = daemon.run(quick()), daemon.run(quick(speed=2))
    size = sum(path.stat().st_size for path in daemon.data.glob("results/*/*"))
    daemon.flags += ("--max-disk", str(size * 5 // 4))
    daemon.restart()
    daemon.run(quick())
    third = daemon.run(quick(speed=3))
    assert [daemon.job(job)["pruned"] for job in (first, second, third)] == [False, True, False]
    assert daemon.post("/meshes", PLATE + b"\n" * 2 * size).status == 413


def test_the_rule_cache_is_bounded(start_daemon):
    daemon = start_daemon("--rule-cache", str(24 * 250))
    tables = [daemon.get(f"/rules/gauss?n={n}").json for n in (10, 11, 12, 12, 10)]
    assert [table["cached"] for table in tables] == [False, False, False, True, False]


def test_a_failed_migration_changes_nothing(daemon):
    assert daemon.stop() == 0
    shutil.rmtree(daemon.data)
    daemon.data.mkdir()
    with database(daemon) as db:
        db.execute("CREATE TABLE rules (in_the_way)")
        assert "already exists" in hybem("serve", "--listen", "127.0.0.1:0",
                                         "--data", daemon.data).stderr
        assert db.execute("SELECT name FROM sqlite_schema").fetchall() == [("rules",)]
        assert db.execute("PRAGMA user_version").fetchone() == (0,)
        db.execute("DROP TABLE rules")
        daemon.start()
        scripts = list((ROOT / "schema" / "migrations").iterdir())
        assert db.execute("PRAGMA user_version").fetchone() == (len(scripts),)


def start_in_namespace(daemon, monkeypatch, setup):
    """Starts it again in a mount namespace of its own, after the shell command `setup`."""
    if subprocess.run(["unshare", "-rm", "true"]).returncode != 0:
        pytest.skip("mount namespaces are not allowed here")
    script = daemon.folder / "launch"
    script.write_text(f"#!/bin/sh\nexec unshare -rm sh -c '{setup} && exec \"$@\"' - "
                      f"'{HYBEM}' \"$@\"\n")
    script.chmod(0o755)
    assert daemon.stop() == 0
    monkeypatch.setattr(launcher, "HYBEM", str(script))
    daemon.start()


@pytest.mark.parametrize("files", [
    {"cpu.max": "150000 100000", "memory.max": 1000000},
    {"cpu.cfs_quota_us": 150000, "cpu.cfs_period_us": 100000, "memory.limit_in_bytes": 1000000}])
def test_cgroup_limits_are_respected(daemon, monkeypatch, files):
    writes = " && ".join(f"echo {text} > /sys/fs/cgroup/{name}" for name, text in files.items())
    start_in_namespace(daemon, monkeypatch, f"mount -t tmpfs none /sys/fs/cgroup && {writes}")
    assert daemon.get("/health").json["cores"] == 1
    request = {**quick(), "geometry": {"shape": "sphere", "patches": 6, "level": 5}}
    assert "may use 0.001 GB" in daemon.post("/jobs", request).json["detail"]
