"""Installs the existing build, and runs what was installed as a plain user."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from daemon import PATIENCE, ROOT  # noqa: E402

BUILD = Path(os.environ.get("HYBEM_BUILD", ROOT / "build")).resolve()
NOBODY = 65534
PLAIN_USER = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}


def run(*command, **options):
    """The output of a command that must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_plain_user(home):
    """Options for subprocess. Nothing in the environment leads back to the checkout."""
    return {"cwd": home, "env": {"PATH": "/usr/bin:/bin"}, **PLAIN_USER}


@contextlib.contextmanager
def serving(prefix, home):
    """Gives the service's URL."""
    command = [prefix / "bin" / "hybem", "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True,
                          **as_plain_user(home)) as process:
        try:
            line = process.stdout.readline()
            assert line.startswith("listening on http://"), line
            yield line.split()[-1]
        finally:
            process.terminate()
    assert process.returncode == 0
