"""How the page's files are served."""

import gzip

import pytest

from cli import hybem
from daemon import API
from samples import PLATE, quick

LIBRARY = "/vendor/three.module.js"


def test_compression(daemon):
    plain = daemon.send("GET", LIBRARY)
    packed = daemon.send("GET", LIBRARY, headers={"Accept-Encoding": "br, gzip;q=0.5"})
    assert "Content-Encoding" not in plain.headers
    assert (packed.headers["Content-Encoding"], packed.headers["Vary"]) == (
        "gzip", "Accept-Encoding")
    assert gzip.decompress(packed.body) == plain.body and len(packed.body) < len(plain.body) / 3
    assert daemon.send("GET", LIBRARY, headers={"Accept-Encoding": "gzip;q=0"}).body == plain.body


def test_revalidation_keeps_the_connection_in_step(daemon):
    known = {"If-None-Match": daemon.send("GET", LIBRARY).headers["ETag"]}
    connection = daemon.connect()
    for path, status in [(LIBRARY, 304), ("/", 200), (LIBRARY, 304)]:
        connection.request("GET", path, headers=known)
        response = connection.getresponse()
        assert (response.status, bool(response.read())) == (status, status == 200)
    connection.close()


def test_no_import_map_and_no_inline_script_is_needed(daemon):
    reply = daemon.send("GET", "/vendor/OrbitControls.js")
    assert b"from './three.module.js'" in reply.body and b"from 'three';" not in reply.body
    policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'self';" in policy and "unsafe" not in policy


def test_web_folder(tmp_path, start_daemon):
    web = tmp_path / "web"
    for name in ("index.html", "js/new/view.js", "notes.txt", ".hidden.js", "../outside.js",
                 LIBRARY[1:]):
        (web / name).parent.mkdir(parents=True, exist_ok=True)
        (web / name).write_text("first")
    daemon = start_daemon("--web", web)
    assert daemon.send("GET", "/js/new/view.js").body == daemon.send("GET", "/").body == b"first"
    (web / "index.html").write_text("second")
    assert daemon.send("GET", "/").body == b"second"
    assert b"WebGLRenderer" in daemon.send("GET", LIBRARY).body
    for path in ("/style.css", "/notes.txt", "/.hidden.js", "/../outside.js",
                 "/js/%2E%2E/%2E%2E/outside.js"):
        assert daemon.send("GET", path).status == 404, path
    refused = hybem("serve", "--web", tmp_path, cwd=tmp_path)
    assert refused.returncode == 2 and "index.html" in refused.stderr


@pytest.mark.parametrize("given, prefix", [("/lab/bem", "/lab/bem"), ("/bem/", "/bem"), ("/", ""),
                                           ("//bem", ""), ("/\\bem", ""), ("bem", "")])
def test_addresses_behind_a_proxy(daemon, given, prefix):
    headers = {"X-Forwarded-Prefix": given}
    for path, body in [("/meshes", PLATE), ("/jobs", quick()), ("/jobs", quick())]:
        reply = daemon.send("POST", API + path, body, headers)
        assert reply.headers["Location"] == f"{prefix}{API}{path}/{reply.json['id']}"
    page = daemon.send("GET", API + "/jobs?limit=1", headers=headers).json
    assert page["next"].startswith(f"{prefix}{API}/jobs?")
