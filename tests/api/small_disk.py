"""A daemon on a real, small file system, which outlives its restarts."""

import contextlib
import subprocess
from pathlib import Path

import pytest

import daemon as launcher


class SmallDisk:
    """`folder` is the data folder as this process sees it."""

    def __init__(self, daemon, keeper):
        self.folder = Path(f"/proc/{keeper.pid}/root{daemon.data}")
        self.data = daemon.data
        self.launcher = daemon.folder / "launch"
        self.launcher.write_text(f"#!/bin/sh\nexec nsenter -t {keeper.pid} -U -m "
                                 f"--preserve-credentials '{launcher.HYBEM}' \"$@\"\n")
        self.launcher.chmod(0o755)

    def hybem(self, *arguments):
        return subprocess.run([self.launcher, *arguments, "--data", self.data],
                              capture_output=True, text=True, timeout=launcher.PATIENCE)

    def fill(self):
        """Takes every free byte, as another program might."""
        with open(self.folder / "ballast", "ab", buffering=0) as file, pytest.raises(OSError):
            while True:
                file.write(bytes(4096))


@contextlib.contextmanager
def small_disk(daemon, monkeypatch, size):
    """Starts the daemon again on a tmpfs, which a process keeps in a mount namespace."""
    if subprocess.run(["unshare", "-rm", "true"]).returncode != 0:
        pytest.skip("mount namespaces are not allowed here")
    assert daemon.stop() == 0
    mount = f"mount -t tmpfs -o size={size} none '{daemon.data}' && echo ready && exec cat"
    with subprocess.Popen(["unshare", "-rm", "sh", "-c", mount], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as keeper:
        assert keeper.stdout.readline() == b"ready\n"
        disk = SmallDisk(daemon, keeper)
        monkeypatch.setattr(launcher, "HYBEM", str(disk.launcher))
        daemon.start()
        yield disk
