"""Routing, limits, the contract and the page."""

import json
import re
import socket

import jsonschema
import pytest

from daemon import API, ROOT, Reply, until
from samples import quick, start_endless

MIB = 1 << 20


def references(value):
    if isinstance(value, dict):
        if "$ref" in value:
            yield value["$ref"]
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from references(item)


def test_health_counts_jobs(daemon):
    start_endless(daemon)
    health = daemon.get("/health").json
    assert health["workers"] == 2
    assert health["jobs"] == {"queued": 0, "running": 1}


def test_the_contract_is_self_contained(daemon, contract):
    assert contract.document["info"]["version"] == daemon.get("/health").json["version"]
    targets = set(references(contract.document))
    assert "#/components/schemas/Request" in targets
    for target in targets:
        assert target.startswith("#/")
        contract.resolver.resolve(target)
    for schema in contract.document["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)
    with pytest.raises(jsonschema.ValidationError):
        contract.validate(quick(viscosty=1), {"$ref": "#/components/schemas/Request"})


def test_the_routes_take_what_the_contract_says(daemon, contract):
    for template, operations in contract.document["paths"].items():
        path = API + re.sub(r"\{\w+\}", "x", template)
        refusal = daemon.send("PUT", path)
        assert refusal.status == 405
        allowed = set(refusal.headers["Allow"].lower().split(", "))
        assert allowed == set(operations) | ({"head"} if "get" in operations else set())
        for method, operation in operations.items():
            parameters = map(contract.follow, operation.get("parameters", []))
            names = {item["name"] for item in parameters if item["in"] == "query"}
            detail = daemon.send(method.upper(), path + "?zzzzzzzzzzzz=1").json["detail"]
            assert set(detail.split(" takes ")[1].rstrip(".").split(", ")) == (names or {"none"})


@pytest.mark.parametrize("path", [
    "/nothing", API, API + "/jobs/x/y", API + "/jobs/%ff%fe", API + "/jobs/" + "x" * 999,
    "/../schema/openapi.json", "/js/../index.html", "/js"])
def test_unknown_paths(daemon, path):
    reply = daemon.send("GET", path)
    assert (reply.status, reply.json["status"]) == (404, 404)
    assert reply.headers["Content-Type"] == "application/problem+json"


@pytest.mark.parametrize("query, status, pointer, words", [
    ("lable=a", 400, "/lable", "label"),
    ("limit=many", 400, "/limit", "number"),
    ("limit=", 400, "/limit", "number"),
    ("limit=nan", 400, "/limit", "number"),
    ("limit=1.5", 400, "/limit", "whole"),
    ("limit", 400, "/limit", "value"),
    ("limit=1&limit=2", 400, "/limit", "twice"),
    ("label=a%00b", 400, "/label", "%00"),
    ("limit=0", 422, "/limit", "1 to 1000"),
    ("before=1e300", 422, "/before", "from"),
    ("state=finished", 422, "/state", "done"),
])
def test_bad_queries(daemon, query, status, pointer, words):
    reply = daemon.get("/jobs?" + query)
    assert (reply.status, reply.json["pointer"]) == (status, pointer)
    assert words in reply.json["detail"]


def test_a_bad_wait_makes_no_job(daemon):
    assert daemon.post("/jobs?wait=-1", quick()).status == 422
    assert daemon.get("/jobs").json["jobs"] == []


@pytest.mark.parametrize("kind", ["application/x-www-form-urlencoded", "text/plain"])
def test_bodies_are_read_whatever_their_type(daemon, kind):
    reply = daemon.send("POST", API + "/jobs", quick(label="a&b=c+d"), {"Content-Type": kind})
    assert reply.json["label"] == "a&b=c+d"


def test_the_body_limit(daemon):
    largest = json.dumps(quick()).encode().ljust(8 * MIB)
    assert daemon.post("/jobs", largest).status == 202
    assert daemon.post("/jobs", largest + b" ").status == 413
    assert daemon.post("/jobs", iter([largest, b" "])).status == 413
    assert len(daemon.get("/jobs").json["jobs"]) == 1


@pytest.mark.parametrize("headers", [
    {"Content-Length": str(512 * MIB + 1), "Expect": "100-continue"},
    {"Content-Length": str(10 ** 12)}])
def test_a_huge_upload_is_refused_before_it_is_sent(daemon, headers):
    assert daemon.send("POST", API + "/meshes", None, headers).status == 413


def test_head_and_errors_keep_the_connection(daemon):
    connection = daemon.connect()
    replies = []
    for method, path in [("HEAD", "/"), ("GET", "/nothing"), ("GET", "/")]:
        connection.request(method, path)
        replies.append(Reply(connection.getresponse()))
        assert connection.sock is not None
    connection.close()
    assert [reply.status for reply in replies] == [200, 404, 200]
    assert int(replies[0].headers["Content-Length"]) == len(replies[2].body)


def test_the_page_is_built_in(daemon):
    web = ROOT / "web"
    files = {"/": web / "index.html", "/style.css?v=1": web / "style.css"}
    files.update({f"/{path.relative_to(web)}": path for path in web.glob("js/**/*.js")})
    types = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
    for address, path in files.items():
        reply = daemon.send("GET", address)
        assert reply.body == path.read_bytes()
        assert reply.headers.get_content_type() == types[path.suffix]
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'self'" in policy and "unsafe" not in policy


def test_an_abandoned_wait_is_let_go(daemon):
    job = start_endless(daemon)
    with socket.create_connection(("127.0.0.1", daemon.port), timeout=60) as client:
        client.sendall(f"GET {API}/jobs/{job['id']}?wait=9999 HTTP/1.0\r\n\r\n".encode())
        daemon.get("/health")
        client.shutdown(socket.SHUT_WR)
        until(lambda: client.recv(1 << 16) == b"", "the daemon to close the connection")
    assert daemon.job(job)["state"] == "running"
