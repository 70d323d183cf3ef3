"""Requests as people and their tools really send them, and numbers as people write them."""

import gzip
import hashlib
import json
import math
import random
import re
import struct
import subprocess

import pytest

from cli import SPHERE, changed, hybem, plan, refusal, run, submit
from daemon import API, until
from samples import PLATE, named_cube, quick

REQUEST = json.dumps(quick(label="würfel")).encode()
FORM = {"Content-Type": "multipart/form-data; boundary=frontier"}


def curl(daemon, path, *arguments):
    """The status and the JSON of the reply."""
    done = subprocess.run(["curl", "-sS", "--noproxy", "*", "-w", "%{http_code}",
                           *map(str, arguments), daemon.url + API + path],
                          capture_output=True, check=True)
    return int(done.stdout[-3:]), json.loads(done.stdout[:-3])


def form(content, field="file"):
    return (f'--frontier\r\nContent-Disposition: form-data; name="{field}"; filename="C:\\a\\b.obj"'
            "\r\n\r\n").encode() + content + b"\r\n--frontier--\r\n"


def test_a_file_in_a_form(daemon, tmp_path):
    # It is larger than any buffer.
    content = named_cube() + b"#\r\n# ------\r\n" * 30000
    path = tmp_path / "würfel 1.obj"
    path.write_bytes(content)
    status, mesh = curl(daemon, "/meshes", "-F", f"anything=@{path}")
    assert (status, mesh["id"], mesh["bytes"], mesh["name"]) == (
        201, hashlib.sha256(content).hexdigest(), len(content), path.name)
    for query, parts, name in [("", ["name=first", f"file=@{path}"], "first"),
                               ("", [f"file=<{path}", "name=last"], "last"),
                               ("?name=query", [f"file=@{path}", "name=field"], "query")]:
        status, again = curl(daemon, "/meshes" + query, *(f"-F{part}" for part in parts))
        assert (status, again["id"], again["name"]) == (200, mesh["id"], name)
    for parts, words in [([f"a=@{path}", f"b=@{path}"], 'both "a" and "b"'),
                         (["name=only"], "holds no file"),
                         ([f"a=@{path}", "name=" + "x" * 300], "at most 255")]:
        status, why = curl(daemon, "/meshes", *(f"-F{part}" for part in parts))
        assert status in (400, 422) and words in why["detail"]


def test_a_form_in_any_pieces_or_broken(daemon):
    content = struct.pack("<80sI", b"\r\n--frontie\r\n--", 1) + struct.pack(
        "<12fH", 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0x0D0D)
    body = form(content)
    mesh = daemon.send("POST", API + "/meshes", (bytes([byte]) for byte in body), FORM).json
    assert (mesh["id"], mesh["name"]) == (hashlib.sha256(content).hexdigest(), "b.obj")
    for broken in form(PLATE + b"\n" * 99)[:-30], form(PLATE).replace(b"frontier", b"border"):
        assert daemon.send("POST", API + "/meshes", broken, FORM).status == 400
    assert len(daemon.get("/meshes").json["meshes"]) == 1
    assert daemon.send("POST", API + "/meshes", PLATE, FORM).status == 201


@pytest.mark.parametrize("body, headers", [
    (gzip.compress(REQUEST), {"Content-Encoding": "gzip"}),
    (gzip.compress(REQUEST), {}),
    (gzip.compress(REQUEST[:9]) + gzip.compress(REQUEST[9:] + b" " * 200000), {}),
    (REQUEST, {"Content-Encoding": "UTF-8"}),
    (form(REQUEST), FORM),
    (form(gzip.compress(REQUEST), "request"), FORM),
], ids=["gzip", "unannounced", "members", "misnamed", "form", "both"])
def test_a_wrapped_request(daemon, body, headers):
    expected = daemon.post("/jobs/check", REQUEST).json
    for sent in body, (bytes([byte]) for byte in body):
        assert daemon.send("POST", API + "/jobs/check", sent, headers).json == expected


def test_gzip_is_bounded_and_checked(start_daemon):
    daemon = start_daemon("--max-request", "64K")
    assert daemon.post("/jobs/check", gzip.compress(REQUEST.ljust(1 << 16))).status == 200
    assert daemon.post("/jobs/check", gzip.compress(REQUEST.ljust(1 + (1 << 16)))).status == 413
    assert daemon.post("/jobs", gzip.compress(bytes(30 << 20))).status == 413
    packed = gzip.compress(REQUEST)
    assert "cut short" in daemon.post("/jobs", packed[:-3]).json["detail"]
    assert "damaged" in daemon.post("/jobs", packed[:-8] + bytes(8)).json["detail"]
    assert daemon.post("/preview", gzip.compress(b'{"geometry": {"shape": "sheet"}}')).status == 200
    assert daemon.send("POST", API + "/jobs", b"?", {"Content-Encoding": "br"}).status == 415
    assert daemon.get("/jobs").json["jobs"] == []
    assert plan(packed) == plan(REQUEST)


def test_an_absolute_target(daemon):
    daemon.observer = None  # it looks routes up by their path
    own = {"Host": "localhost"}
    assert daemon.send("GET", f"{daemon.url}{API}/jobs?limit=1").json["jobs"] == []
    assert daemon.send("GET", f"HTTP://localhost{API}/jobs?limit=0", None, own).status == 422
    assert daemon.send("GET", daemon.url).body == daemon.send("GET", "/").body
    # These go to the daemon's own socket too: the name is only text in the request line.
    assert daemon.send("GET", f"http://other.invalid{API}/jobs", None, own).status == 403
    assert daemon.send("GET", "http://localhost:secret@x.invalid/", None, own).status == 400
    assert "secret" not in daemon.log()


def test_no_text_forges_a_field_of_the_log(daemon):
    daemon.send("GET", "/a%20user=admin%09status=200")
    line = until(lambda: re.search(r"request (.*/a.*)\n", daemon.log()))[1]
    assert [field.split("=")[0] for field in line.split()] == [
        "status", "ms", "received", "user", "from", "method", "path"]
    assert line.endswith(r"path=/a\x20user=admin\x09status=200")


@pytest.mark.parametrize("text, words", [
    ('// my run\n{"geometry": {"shape": "sphere"}}', "no comments"),
    ('{"label": "a // b", /* note */ "viscosity": 1}', "no comments"),
    ('{"viscosity": 1 # water\n}', "no comments"),
    ('{"viscosity": 1}\n// done', "no comments"),
    ('{"geometry": {"shape": “sphere”}}', "typographic ones"),
    ('{„label“: 1}', "typographic ones"),
    ('{"geometry": {"shape”: "sphere"}}', "typographic ones"),
    ('{"geometry": {"shape": "sphere”}}', "typographic ones"),
    ('{"label": “a”}'.encode("cp1252"), "typographic ones"),
    ("{'viscosity': 1}", "not single ones"),
    ('{"viscosity": −1}', "plain minus"),
    ('{"viscosity":\u00a01}', "no-break space"),
    ('{"label": None}', "lower case"),
    ('{"probes": [[0, 0, 2],\n]}', "comma after the last"),
    ('{"label": "the “best” run" "viscosity": 1}', "missing or extra comma"),
    ('{"label": "#1 // it\'s" 2}', "missing or extra comma"),
])
def test_broken_json_has_its_cause_named(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize("text, words", [
    ("{“nodes”: []}\n", "typographic ones"), ('// A cube\n{"nodes": []}', "no comments"),
    ('{ /* empty */ "nodes": []}', "no comments"), ('```json\n{"nodes": []}\n```', "Markdown")])
def test_broken_json_geometry_too(tmp_path, text, words):
    (tmp_path / "mesh").write_text(text)
    assert words in hybem("check", tmp_path / "mesh").stdout


def with_speed(formula):
    return changed(SPHERE, {"boundary.velocity": [0, 0, formula]})


@pytest.mark.parametrize("words, signs", [
    ("z>0 and x>0", "z>0 && x>0"),
    ("z > 0 OR x > 0 And y > 0", "z > 0 || (x > 0 && y > 0)"),
    ("not z > 0.3 and x > 0", "z <= 0.3 && x > 0"),
    ("1 + 2 * not(z > 0.3 or x > 0)", "1 + 2 * (z <= 0.3 && x <= 0)"),
    ("not not max(not x > 0, z > 0.3) ? 2 : 5", "x <= 0 || z > 0.3 ? 2 : 5"),
    ("(not 0.5) + (not 0) * nz^2", "nz^2"),
])
def test_logic_in_words(words, signs):
    first, second = (run(with_speed(text))["bodies"][0]["force"] for text in (words, signs))
    assert first == pytest.approx(second, abs=1e-12) and abs(second[2]) > 1


@pytest.mark.parametrize("formula, words", [
    ("not z > 0 and theta > 0", 'unknown name "theta" at character 15'),
    ("not(z > 0) * 2", "reach is unclear at character 1"),
    ("2 * not z + 1", "reach is unclear at character 5"),
    ("not 0 < z < 1", "chain of comparisons"),
    ("z > 0 and", "ends too early"),
    ("z > 0 and not", "syntax error"),
    ("note", 'unknown name "note"'),
])
def test_bad_logic(formula, words):
    assert words in refusal(with_speed(formula))


def digits(text):
    return re.sub(r"e.*|\D", "", text.lower()).strip("0")


def check_shortest(text):
    """Python prints the shortest exact form too."""
    numbers = re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w.])", text)
    reals = [number for number in numbers if len(number) < 30 and not number.isdigit()]
    assert reals
    assert [real for real in reals if len(digits(real)) > len(digits(repr(float(real))))] == []


def test_numbers_read_back_exactly_from_the_fewest_digits():
    rng = random.Random(1)
    values = [5e-324, 2.2250738585072014e-308, 0.1 + 0.2, 1e23, 1e17, 1e16, 123456.0, 1e-4]
    values += [math.ldexp(1, power) for power in range(-1074, 90)]
    values += [float(f"{rng.random():.{rng.randrange(17)}e}") * 10.0 ** rng.randrange(-30, 25)
               for _ in range(3000)]
    probes = [[value, -value, 3] for value in values]
    text = submit({**SPHERE, "viscosity": 1e-6, "probes": probes}, "--dry-run").stdout
    assert json.loads(text)["request"]["probes"] == probes
    assert '"viscosity": 1e-6' in text and " 3.0\n" in text and " 0.0001," in text
    check_shortest(text)


def test_every_reply_and_file_has_short_numbers(daemon):
    study = {"kind": "study", "base": quick(), "vary": {"viscosity": [0.1, 1e-6]}}
    point = {"kind": "quadrature", "geometry": SPHERE["geometry"], "point": [0, 0, 1]}
    for request in quick(viscosity=0.1, probes=[[0.1, 0, 3]]), study, point:
        job = daemon.run(request)
        check_shortest(daemon.get(f"/jobs/{job['id']}").body.decode().replace(job["id"], ""))
        for name in job["files"]:
            if name.endswith((".json", ".csv")):
                text = daemon.get(f"/jobs/{job['id']}/files/{name}").body.decode()
                check_shortest(re.sub(r"\b[0-9a-f]{12,}\b(?<![.\d]{12})", "", text))
    check_shortest(daemon.get("/rules/gauss?n=9").body.decode())
    picture = daemon.post("/preview", {"geometry": {"shape": "sphere", "radius": 0.1}}).body
    check_shortest(picture[12:12 + struct.unpack_from("<I", picture, 8)[0]].decode())
