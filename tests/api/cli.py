"""Runs the commands of hybem that need no daemon."""

import copy
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HYBEM = Path(os.environ.get("HYBEM", ROOT / "build" / "hybem")).resolve()
EXAMPLES = ROOT / "examples"
PEAR = EXAMPLES / "pear.dat"

SPHERE = {
    "geometry": {"shape": "sphere", "patches": 6, "level": 1},
    "scheme": {"name": "DGr"},
    "boundary": {"velocity": [0, 0, 1]},
}

# The unit square as a GeoPDEs file: an open surface.
SQUARE = "2 3 1 0 0\nPATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n0 0 0 0\n1 1 1 1\n"


def hybem(*arguments, stdin=b"", cwd=None):
    """The finished process, with its output as text."""
    done = subprocess.run([HYBEM, *map(str, arguments)], input=stdin, cwd=cwd,
                          capture_output=True, timeout=300, check=False)
    done.stdout = done.stdout.decode(errors="replace")
    done.stderr = done.stderr.decode(errors="replace")
    return done


def submit(request, *flags):
    """`hybem run` on a request given as bytes, as text or as data."""
    if not isinstance(request, (bytes, str)):
        request = json.dumps(request)
    stdin = request if isinstance(request, bytes) else request.encode()
    return hybem("run", "-", *flags, stdin=stdin)


def answer(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def run(request, *flags):
    return answer(submit(request, *flags))


def plan(request):
    """{request, key, memory}, without computing."""
    return run(request, "--dry-run")


def refusal(request):
    """The reason why a request is refused."""
    done = submit(request, "--dry-run")
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


def changed(request, changes):
    """A copy with the values at these dotted paths replaced."""
    request = copy.deepcopy(request)
    for path, value in changes.items():
        *parents, name = path.split(".")
        parent = request
        for step in parents:
            parent = parent.setdefault(step, {})
        parent[name] = copy.deepcopy(value)
    return request
