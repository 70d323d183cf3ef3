"""The limits on what clients send; the settings, the log and the metrics."""

import contextlib
import resource
import select
import socket
import subprocess

import pytest

from daemon import API, HYBEM, PATIENCE, Reply, until
from samples import PLATE, quick


def connect(daemon):
    return socket.create_connection(("127.0.0.1", daemon.port), PATIENCE)


def is_closed(client, seconds):
    with contextlib.suppress(ConnectionError):
        return bool(select.select([client], [], [], seconds)[0]) and client.recv(1) == b""
    return True


def metrics(daemon):
    lines = daemon.send("GET", "/metrics").body.decode().splitlines()
    return {name: float(value)
            for name, value in (line.rsplit(" ", 1) for line in lines if line[0] != "#")}


def study(cases):
    return {"kind": "study", "base": quick(), "vary": {"viscosity": list(range(1, cases + 1))}}


def test_sizes_nesting_cases_and_waits(start_daemon):
    daemon = start_daemon("--max-upload", "2K", "--max-request", "1K", "--max-nesting", "8",
                          "--max-cases", "3", "--max-wait", "1m")
    memory = 2 << 30
    if b"libasan" not in open(f"/proc/{daemon.process.pid}/maps", "rb").read():
        resource.prlimit(daemon.process.pid, resource.RLIMIT_DATA, (memory, memory))
    assert daemon.post("/meshes", PLATE.ljust(2048)).status == 201
    assert daemon.post("/meshes", PLATE.ljust(2049)).status == 413
    assert daemon.post("/meshes", iter([PLATE] * 100)).status == 413
    assert daemon.post("/jobs", b"[]".ljust(1024)).status == 422
    assert daemon.post("/jobs", b"[]".ljust(1025)).status == 413
    assert daemon.post("/jobs", b"[" * 8 + b"]" * 8).status == 422
    assert "nested more than 8" in daemon.post("/jobs", b"[" * 9 + b"]" * 9).json["detail"]
    assert daemon.post("/jobs/check", study(3)).status == 200
    assert daemon.post("/jobs", study(4)).json["pointer"] == "/vary"
    assert daemon.get("/jobs/none?wait=60").status == 404
    assert daemon.get("/jobs/none?wait=61").status == 422
    assert daemon.send("POST", API + "/meshes", None, {"Content-Length": 1 << 40}).status == 413
    assert daemon.get("/jobs").json["jobs"] == []


@pytest.mark.parametrize("start", [
    b"GET / HTTP/1.1\r\nHost: localhost\r\nX-Slow: ",
    b"POST /api/v1/meshes HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"])
def test_a_slow_sender_is_cut_off(start_daemon, start):
    daemon = start_daemon("--send-time", "1s")
    with connect(daemon) as client:
        client.sendall(start)
        until(lambda: is_closed(client, 0.1) or not client.send(b"x"), "the cut")
    until(lambda: metrics(daemon)["hybem_uploads"] == 0)


def test_a_steady_sender_may_take_longer(start_daemon):
    daemon = start_daemon("--send-time", "2s", "--min-rate", "10")

    def pieces():
        yield PLATE
        for _ in range(35):
            select.select([], [], [], 0.1)
            yield b"\n" * 100
    assert daemon.post("/meshes", pieces()).status == 201


def test_connections_from_one_address(start_daemon):
    daemon = start_daemon("--max-peer-connections", "2")
    with connect(daemon) as first, connect(daemon), connect(daemon) as third:
        assert is_closed(third, 30) and not is_closed(first, 0)


def test_a_connection_over_the_limit_waits_its_turn(start_daemon):
    daemon = start_daemon("--max-connections", "1")
    with connect(daemon) as first, connect(daemon) as second:
        second.sendall(b"GET /api/v1/health HTTP/1.0\r\n\r\n")
        assert not select.select([second], [], [], 0.3)[0]
        first.close()
        assert b" 200 " in second.recv(100)


def test_uploads_at_once(start_daemon):
    daemon = start_daemon("--max-uploads", "1")
    with contextlib.closing(daemon.connect()) as first:
        first.request("POST", API + "/meshes", None, {"Content-Length": len(PLATE)})
        until(lambda: metrics(daemon)["hybem_uploads"] == 1)
        for path, body in ("/meshes", PLATE), ("/preview", {"geometry": {"shape": "sphere"}}):
            reply = daemon.post(path, body)
            assert reply.status == 429 and reply.headers["Retry-After"]
        first.send(PLATE)
        assert Reply(first.getresponse()).status == 201
    daemon.upload(PLATE)


def test_a_reader_has_little_time(start_daemon):
    daemon = start_daemon("--read-time", "0.001")
    reply = daemon.post("/preview", {"geometry": {"shape": "sphere", "patches": 6, "level": 7}})
    assert reply.status == 503 and "0.001 s" in reply.json["detail"]
    until(lambda: not daemon.children())


def test_a_reader_has_little_memory(start_daemon):
    daemon = start_daemon("--read-memory", "32M")
    if b"libasan" in open(f"/proc/{daemon.process.pid}/maps", "rb").read():
        pytest.skip("AddressSanitizer allows no cap")
    daemon.upload(PLATE)
    reply = daemon.post("/meshes", PLATE + b"\n" * (40 << 20))
    assert reply.status >= 400 and "memory" in reply.json["detail"], reply


def test_flags_override_the_environment_and_that_the_file(start_daemon, tmp_path, monkeypatch):
    config = tmp_path / "hybem.conf"
    config.write_bytes(b'\xef\xbb\xbf# Lab\r\n\r\nWorkers = 3 # few\r\nMAX_WAIT="1M"\r\n')
    daemon = start_daemon("--config", config)
    assert daemon.get("/health").json["workers"] == 3
    assert daemon.get("/jobs/none?wait=61").status == 422
    monkeypatch.setenv("HYBEM_WORKERS", "4")
    assert start_daemon("--config", config).get("/health").json["workers"] == 4
    assert start_daemon("--workers=5", "--config", config).get("/health").json["workers"] == 5


@pytest.mark.parametrize("line, words", [("wokers = 2", "try workers"), ("workers 2", "= VALUE"),
                                         ("max-upload = 2 cows", "max-upload needs a size")])
def test_a_config_error_names_its_line(tmp_path, line, words):
    (tmp_path / "conf").write_text(f"listen = 127.0.0.1:0\n{line}\n")
    outcome = subprocess.run([HYBEM, "serve", "--config", "conf"], cwd=tmp_path,
                             capture_output=True, text=True, timeout=PATIENCE)
    assert outcome.returncode == 2 and "conf, line 2: " in outcome.stderr
    assert words in outcome.stderr


def test_each_request_is_logged_and_counted(daemon):
    for k in range(3):
        daemon.get(f"/jobs/{k}")
        daemon.send("GET", f"/new%0Aline{k}")
    counts = metrics(daemon)
    assert {name: count for name, count in counts.items() if "requests_total" in name} == {
        'hybem_http_requests_total{method="GET",route="/api/v1/jobs/*",status="404"}': 3,
        'hybem_http_requests_total{method="other",route="other",status="404"}': 3}
    assert counts['hybem_http_request_duration_seconds_bucket{le="+Inf"}'] == 6
    assert counts['hybem_jobs{state="done"}'] == 0 < counts["process_resident_memory_bytes"]
    lines = [line for line in daemon.log().splitlines() if " request status=404 " in line]
    assert len(lines) == 6 and lines[1].endswith(r"from=127.0.0.1 method=GET path=/new\x0aline0")
