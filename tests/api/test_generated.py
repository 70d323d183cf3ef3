"""Requests generated from openapi.json get no 5xx, and no reply that breaks the contract.

HYBEM_GENERATED=N tries N random requests for each operation instead of the usual seeded few.
"""

import json
import os
from urllib.parse import quote, urlencode

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from daemon import API, ROOT, Daemon
from strategies import ANYTHING, damaged, fitting, spliced

PATHS = json.loads((ROOT / "schema" / "openapi.json").read_bytes())["paths"]
OPERATIONS = [(method.upper(), path) for path in PATHS for method in PATHS[path]]
EXAMPLES = [json.loads(path.read_bytes()) for path in sorted((ROOT / "examples").glob("*.json"))]
MESH = (ROOT / "tests" / "fuzz" / "surface" / "geopdes" / "cube.dat").read_bytes()
SMALL_JOB = {"kind": "study", "base": {"kind": "rule", "rule": "gauss"}, "vary": {"n": [1, 2]}}
LONG_RUN = int(os.environ.get("HYBEM_GENERATED", 0))
COUNTS = {"/jobs/check": 200, "/preview": 12}  # the cheapest way to the parser, and a costly one


@pytest.fixture(scope="module")
def service(contract):
    with Daemon("--workers", "1", observer=contract.check) as daemon:
        yield daemon


def known_values(service, template):
    """Path parameters that name something, so that a request gets past the 404."""
    if "{id}" not in template:
        return {}
    if template.startswith("/meshes"):
        return {"id": service.upload(MESH)["id"]}
    job = service.run(SMALL_JOB)
    return {"id": job["id"], "name": "table.csv"}


def targets(template, parameters, known, follow):
    """Paths with their queries: half of them fit the contract."""
    def target(values):
        path = template.format(**{name: quote(str(value), "") for name, value in values.items()})
        query = {name: value for name, value in values.items() if f"{{{name}}}" not in template}
        return API + path + ("?" + urlencode(query) if query else "")

    def drawn(widen):
        required, optional = {}, {}
        for parameter in map(follow, parameters):
            name = parameter["name"]
            values = st.just(known[name]) if name in known else fitting(parameter["schema"], follow)
            (required if parameter.get("required") else optional)[name] = widen(values)
        return st.fixed_dictionaries(required, optional=optional).map(target)

    return drawn(lambda values: values) | drawn(lambda values: values | ANYTHING)


def encode(value):
    return json.dumps(value).encode()


def bodies(operation, follow):
    content = operation.get("requestBody", {}).get("content", {})
    if not content:
        return st.none()
    if "application/json" not in content:
        return st.just(MESH) | spliced(MESH) | st.binary(max_size=40)
    media = content["application/json"]
    values = fitting(media["schema"], follow)
    if media["schema"].get("$ref", "").endswith("/Request"):
        values = st.sampled_from(EXAMPLES) | values
    return values.map(encode) | damaged(values).map(encode) | values.map(encode).flatmap(spliced)


@pytest.mark.parametrize("method, template", OPERATIONS)
def test_generated_requests_keep_to_the_contract(service, contract, method, template):
    operation = contract.document["paths"][template][method.lower()]
    submits = (method, template) == ("POST", "/jobs")
    # A new job is cancelled at once, not waited for.
    parameters = [] if submits else operation.get("parameters", [])
    known = known_values(service, template)
    statuses = set()

    @settings(max_examples=LONG_RUN or COUNTS.get(template, 30), derandomize=not LONG_RUN,
              database=None, deadline=None, suppress_health_check=list(HealthCheck),
              phases=[Phase.generate])
    @given(targets(template, parameters, known, contract.follow),
           bodies(operation, contract.follow))
    def exchange(target, body):
        reply = service.send(method, target, body)
        assert reply.status < 500, reply
        statuses.add(reply.status)
        if submits and reply.status == 202:
            assert service.post(f"/jobs/{reply.json['id']}/cancel").status in (200, 409)

    exchange()
    assert statuses - {400, 404, 405, 422}, "no request got past the checks"
    assert service.get("/health").status == 200


@pytest.mark.parametrize("tail", ["%00", "%00x/cancel", "%2Fcancel", "%2fcancel"])
def test_an_escape_neither_ends_nor_splits_an_id(service, tail):
    job = service.run(SMALL_JOB)
    method = "POST" if tail.endswith("/cancel") else "DELETE"
    assert service.send(method, f"{API}/jobs/{job['id']}{tail}").status == 404
    assert service.job(job)["state"] == "done"
