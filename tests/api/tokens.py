"""Makes tokens, and talks to a daemon as their holders."""

import copy
import subprocess

from daemon import HYBEM, PATIENCE


def token_command(data, *words):
    return subprocess.run([HYBEM, "token", *words, "--data", data],
                          capture_output=True, text=True, timeout=PATIENCE)


def add_token(data, name, *flags):
    outcome = token_command(data, "add", name, *flags)
    assert outcome.returncode == 0, outcome.stderr
    (token,) = outcome.stdout.split()
    return token


def holder(daemon, token):
    """The same daemon, with this token in every request."""
    client = copy.copy(daemon)
    client.send = lambda method, path, body=None, headers=None: daemon.send(
        method, path, body, {"Authorization": f"Bearer {token}", **(headers or {})})
    return client


def sign_up(daemon, name, *flags):
    return holder(daemon, add_token(daemon.data, name, *flags))
