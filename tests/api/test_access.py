"""Tokens, owners and foreign web sites."""

import csv
import io
import subprocess

import pytest

from daemon import API, HYBEM, PATIENCE, Daemon
from samples import PLATE, endless
from tokens import add_token, holder, sign_up, token_command

TINY = {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 0},
        "scheme": {"name": "DG", "n0": 2}}
STUDY = {"kind": "study", "base": TINY, "vary": {"label": ["=1+1", "plain"]}}


def protected_calls(daemon, contract):
    """(method, path, body) for each operation but health, on things that this user owns."""
    mesh, study = daemon.upload(PLATE), daemon.run(STUDY)
    running = daemon.submit(endless())
    bodies = {"/meshes": PLATE, "/jobs": TINY, "/jobs/check": TINY, "/jobs/{id}": {"label": "x"},
              "/preview": {"geometry": TINY["geometry"]}}
    calls = [("GET", "/metrics", None)]
    for template, operations in contract.document["paths"].items():
        thing = mesh if "meshes" in template else study if "files" in template else running
        path = API + template.format(id=thing["id"], name="table.csv")
        calls += [(method.upper(), path, None if method == "get" else bodies.get(template))
                  for method in operations if method != "parameters" and template != "/health"]
    return calls, running, mesh


def test_every_protected_route(daemon, contract):
    owner, other, gone = (sign_up(daemon, name) for name in ("owner", "other", "gone"))
    calls, running, mesh = protected_calls(owner, contract)
    assert len(calls) >= 19 and gone.get("/jobs").status == 200
    assert token_command(daemon.data, "revoke", "gone").returncode == 0
    for stranger in (daemon, holder(daemon, "hybem_" + "0" * 48), gone):
        for method, path, body in calls + [("HEAD", API + "/jobs", None)]:
            reply = stranger.send(method, path, body)
            assert reply.status == 401, (method, path, reply)
            assert reply.headers["WWW-Authenticate"].startswith("Bearer")
        assert stranger.get("/health").status == stranger.send("GET", "/").status == 200
    changes = [call for call in calls if call[0] in ("DELETE", "PATCH") or "cancel" in call[1]]
    assert len(changes) == 4
    for call in changes:
        assert other.send(*call).status == 403, call
    assert owner.job(running)["state"] in ("queued", "running")
    assert other.job(running)["owner"] == "owner" and not other.job(running).get("label")
    assert other.get(f"/meshes/{mesh['id']}").json["owner"] == "owner"
    for method, path, body in (call for call in calls if call not in changes):
        query = {"gauss": "?n=2", "modified-gauss": "?n=2&p=2&q=2", "duffy": "?n=2&xi=0&eta=0",
                 "adjusted": "?type=1"}.get(path.rsplit("/", 1)[1], "")
        assert other.send(method, path + query, body).status in (200, 202), (method, path)


def test_owners_and_admins_change_things(daemon):
    owner, admin = sign_up(daemon, "owner"), sign_up(daemon, "root", "--admin")
    for user in (owner, admin, sign_up(daemon, "OWNER")):
        job = f"/jobs/{owner.submit(endless())['id']}"
        assert user.patch(job, {"label": "new"}).json["label"] == "new"
        assert user.post(job + "/cancel").json["state"] == "cancelled"
        assert user.delete(job).status == 204
        assert user.delete(f"/meshes/{owner.upload(PLATE)['id']}").status == 204


def test_a_label_stays_text_in_a_csv(daemon):
    table = daemon.get(f"/jobs/{daemon.run(STUDY)['id']}/files/table.csv").body
    rows = csv.DictReader(io.StringIO(table.decode("utf-8-sig")))
    assert [row["label"] for row in rows] == ["'=1+1", "plain"]


def test_a_token_is_kept_nowhere_and_revoking_never_reopens():
    daemon = Daemon()
    token = add_token(daemon.data, "first")
    with daemon:
        assert holder(daemon, token).get("/jobs").status == 200
        assert daemon.get(f"/jobs?token={token}").status == 401
        assert token_command(daemon.data, "revoke", "first").returncode == 0
        assert token_command(daemon.data, "revoke", "first").returncode == 2
        assert token_command(daemon.data, "add", "two\nlines").returncode == 2
        daemon.restart()
        assert daemon.get("/jobs").status == holder(daemon, token).get("/jobs").status == 401
        listing = token_command(daemon.data, "list").stdout
        assert listing.startswith("first") and "revoked" in listing and "user=first" in daemon.log()
        kept = b"".join(path.read_bytes() for path in daemon.folder.rglob("*") if path.is_file())
        assert token[6:].encode() not in kept + listing.encode()


def test_beyond_loopback_needs_a_token(tmp_path):
    outcome = subprocess.run([HYBEM, "serve", "--listen", "0.0.0.0:0", "--data", tmp_path],
                             capture_output=True, text=True, timeout=PATIENCE)
    assert outcome.returncode == 1 and "hybem token add" in outcome.stderr and not outcome.stdout


@pytest.fixture(scope="module")
def proxied(contract):
    with Daemon("--public-hosts", "one.test, Lab.test:8443", observer=contract.check) as daemon:
        yield daemon


@pytest.mark.parametrize("headers, status", [
    ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
    ({"Host": "[::1]:9000", "Sec-Fetch-Site": "none"}, 200),
    ({"Host": "lab.test", "Origin": "https://lab.test"}, 200),
    ({"Origin": "https://one.test", "Sec-Fetch-Site": "same-origin"}, 200),
    ({"Origin": "http://localhost:9000", "Sec-Fetch-Site": "same-origin"}, 200),
    ({"Host": "foreign.test"}, 403),
    ({"Host": "127.0.0.1.foreign.test"}, 403),
    ({"Host": "lab.test.foreign.test"}, 403),
    ({"Origin": "http://foreign.test", "Sec-Fetch-Site": "same-origin"}, 403),
    ({"Origin": "http://localhost:9000"}, 403),
    ({"Origin": "null"}, 403),
    ({"Sec-Fetch-Site": "cross-site"}, 403),
    ({"Sec-Fetch-Site": "same-site"}, 403),
])
def test_other_sites_cannot_drive_it(proxied, headers, status):
    assert proxied.send("POST", API + "/jobs/check", TINY, headers).status == status


def test_other_sites_may_link_to_the_page(proxied):
    assert proxied.send("GET", "/", headers={"Sec-Fetch-Site": "cross-site"}).status == 200
