"""Starts the real daemon and talks to it with the standard library."""

import http.client
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HYBEM = os.path.abspath(os.environ.get("HYBEM", ROOT / "build" / "hybem"))
API = "/api/v1"
PATIENCE = 120


def until(condition, what="the condition"):
    """Polls until condition() is true, and returns its value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def json(self):
        return json.loads(self.body)

    def __repr__(self):
        return f"<{self.status} {self.body[:600]!r}>"


class Daemon:
    """`with Daemon("--workers", "1") as daemon:` serves at daemon.url from a new data folder.

    get, post, patch and delete take paths under /api/v1; send takes any path. `observer`, if set,
    sees every exchange as (method, path, reply).
    """

    def __init__(self, *flags, observer=None):
        self.flags = flags
        self.observer = observer
        self.folder = Path(tempfile.mkdtemp(prefix="hybem-test-"))
        self.data = self.folder / "data"
        self.process = None
        self.url = None
        self.port = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        try:
            if self.process:
                assert self.stop() == 0, self.log()
        finally:
            shutil.rmtree(self.folder, ignore_errors=True)

    def start(self):
        command = [HYBEM, "serve", "--listen", "127.0.0.1:0", "--data", self.data, *self.flags]
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        ready, _, _ = select.select([self.process.stdout], [], [], PATIENCE)
        line = self.process.stdout.readline() if ready else ""
        if not line.startswith("listening on http://"):
            self.stop(signal.SIGKILL)
            raise AssertionError(f"the daemon did not start: {line}{self.log()}")
        self.url = line.split()[-1]
        self.port = int(self.url.rsplit(":", 1)[1])

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        process, self.process = self.process, None
        process.send_signal(how)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()
            process.stdout.close()

    def restart(self):
        assert self.stop() == 0, self.log()
        self.start()

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def children(self):
        """The ids of the processes that the daemon has started."""
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(word) for path in lists for word in path.read_text().split()]

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE + 10)

    def send(self, method, path, body=None, headers=None):
        """A dict or list is sent as JSON, anything else as it is."""
        if isinstance(body, (dict, list)):
            body = json.dumps(body).encode()
        connection = self.connect()
        try:
            connection.request(method, path, body, headers or {})
            reply = Reply(connection.getresponse())
        finally:
            connection.close()
        if self.observer:
            self.observer(method, path, reply)
        return reply

    def get(self, path):
        return self.send("GET", API + path)

    def post(self, path, body=None):
        return self.send("POST", API + path, body)

    def patch(self, path, body):
        return self.send("PATCH", API + path, body)

    def delete(self, path):
        return self.send("DELETE", API + path)

    def upload(self, content):
        """Returns the mesh's report."""
        reply = self.post("/meshes", content)
        assert reply.status in (200, 201), reply
        return reply.json

    def submit(self, request):
        """Returns the job at once."""
        reply = self.post("/jobs", request)
        assert reply.status in (200, 202), reply
        return reply.json

    def job(self, job, wait=0):
        """Reads a job again."""
        reply = self.get(f"/jobs/{job['id']}?wait={wait}")
        assert reply.status == 200, reply
        return reply.json

    def finish(self, job):
        """Returns the job, which must end as done."""
        job = self.job(job, PATIENCE)
        assert job["state"] == "done", job
        return job

    def run(self, request):
        return self.finish(self.submit(request))
