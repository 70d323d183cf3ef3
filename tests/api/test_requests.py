"""What a request may say, what is refused and how, and when two requests are the same."""

import codecs
import json

import pytest

from cli import PEAR, SPHERE, SQUARE, changed, plan, refusal

TEXT = json.dumps(SPHERE)
TORUS = {"shape": "torus", "major_radius": 2, "minor_radius": 1}
GRID = {"min": [0, 0, 0], "max": [1, 1, 1], "count": [2, 2, 2]}
POINT_FORCE = {"position": [0, 0, 0], "force": [0, 0, 1]}


@pytest.mark.parametrize("text, words", [
    ("", ["empty"]),
    (TEXT[:-5], ["line 1", "ends too early"]),
    ('{\n"kind": "solve",\n}', ["line 3"]),
    (TEXT + "x", ["Broken JSON"]),
    ("[" * 100000, ["Broken JSON"]),
    ("[1]", ["must be an object"]),
    (TEXT.replace("1]", "NaN]"), ["no NaN", "/boundary/velocity/2"]),
    (TEXT.replace("[0", "[Infinity"), ["finite", "/boundary/velocity/0"]),
    (TEXT.replace(": 1}", ": -Infinity}"), ["finite", "/geometry/level"]),
    (TEXT.replace(": 6", ": 1e999"), ["too large", "/geometry/patches"]),
    (TEXT.replace('"level"', '"patches"'), ["only once", "/geometry/patches"]),
    ('{"label": "a\\u0000b"}', ["NUL", "/label"]),
    (b'{"label": "\xff"}', ["UTF-8"]),
    (codecs.BOM_UTF16_LE + b"{\0}", ["UTF-16"]),
], ids=lambda value: repr(value)[:30])
def test_broken_json(text, words):
    reason = refusal(text)
    assert all(word in reason for word in words), reason


@pytest.mark.parametrize("path, value, words", [
    ("viscocity", 1, 'Did you mean "viscosity"'),
    ("Geometry", {}, 'Did you mean "geometry"'),
    ("geometry.raduis", 1, 'Did you mean "radius"'),
    ("geometry.centre", [0, 0, 0], 'Did you mean "center"'),
    ("boundary.angular", [0, 0, 1], 'Did you mean "angular_velocity"'),
    ("level", 3, 'Did you mean "geometry.level"'),
    ("boundary.viscosity", 3, "belongs at the top level"),
    ("scheme.qqqqqq", 1, "name, n0"),
    ("kind", "slove", 'Did you mean "solve"'),
    ("geometry.shape", "elipsoid", 'Did you mean "ellipsoid"'),
    ("solver.method", "GMRES", 'Did you mean "gmres"'),
    ("scheme.name", 3, "one of auto, G, DG, DGr, DGw"),
    ("scheme", "DGr", "must be an object"),
    ("geometry.radius", "1", 'not the text "1"'),
    ("geometry.radius", None, "not null"),
    ("geometry.radius", True, "not true"),
    ("geometry.radius", 0, "positive"),
    ("geometry.scale", -1, "positive"),
    ("viscosity", 0, "positive"),
    ("geometry.level", 1.5, "whole number"),
    ("geometry.level", -1, "from 0 to 12"),
    ("geometry.level", 2**32 + 1, "from 0 to 12"),
    ("scheme.n0", 10**30, "from 1 to 64"),
    ("geometry.patches", 3, "1 or 6"),
    ("boundary.velocity", [0, 1], "3 numbers"),
    ("boundary.velocity", [0, 0, "w"], "/boundary/velocity/2"),
    ("boundary", {}, "empty"),
    ("label", 1, "text"),
    ("label", "x" * 1001, "1000"),
    ("geometry.level", 12, "memory"),
    ("probes", [0, 0, 2], "array of points"),
    ("probes", [[0, 0, 2], [1, 2]], "/probes/1"),
    ("probes", [[0, 0, 2]] * 100001, "at most 100000"),
    ("scheme.weights", "simple", "only to the scheme DGw"),
    ("point", [0, 0, 1], 'only to a job of kind "quadrature" or "rule"'),
    ("node", 0, 'only to a job of kind "quadrature"'),
], ids=lambda value: repr(value)[:24])
def test_bad_field(path, value, words):
    reason = refusal(changed(SPHERE, {path: value}))
    assert words in reason
    assert f"(at /{path.replace('.', '/')}" in reason


@pytest.mark.parametrize("changes, pointer", [
    ({"geometry": {**TORUS, "radius": 1}}, "/geometry/radius"),
    ({"geometry": {**TORUS, "minor_radius": 2}}, "/geometry/minor_radius"),
    ({"geometry": {"shape": "torus", "major_radius": 2}}, "/geometry/minor_radius"),
    ({"geometry": {"shape": "ellipsoid"}}, "/geometry/semi_axes"),
    ({"geometry": {"file": str(PEAR), "patches": 6}}, "/geometry/patches"),
    ({"geometry": {"file": str(PEAR), "shape": "sphere"}}, "/geometry"),
    ({"geometry": {"level": 1}}, "/geometry"),
    ({"geometry": {"mesh": "0" * 64}}, "/geometry/mesh"),
    ({"geometry": {"file": "absent.dat"}}, "/geometry/file"),
    ({"geometry.rotation": {"axis": [1, 0, 0]}}, "/geometry/rotation/degrees"),
    ({"geometry.rotation": {"axis": [0, 0, 0], "degrees": 5}}, "/geometry/rotation/axis"),
    ({"boundary.point_force": POINT_FORCE}, "/boundary/velocity"),
    ({"kind": "quadrature"}, "/boundary"),
    ({"grid": {}}, "/grid/min"),
    ({"grid": {**GRID, "count": 2}}, "/grid/count"),
    ({"grid": {**GRID, "count": [2, 2.5, 2]}}, "/grid/count/1"),
    ({"grid": {**GRID, "count": [2, 1, 2]}}, "/grid/count"),
    ({"grid": {**GRID, "count": [2**24] * 3}}, "/grid/count"),
    ({"grid": {**GRID, "max": [1, -1, 1]}}, "/grid/max"),
    ({"a/b~": 1}, "/a~1b~0"),
])
def test_bad_combination(changes, pointer):
    assert f"(at {pointer})" in refusal(changed(SPHERE, changes))


@pytest.mark.parametrize("name", ["geometry", "boundary"])
def test_missing_field(name):
    assert f"{name} is missing" in refusal({key: SPHERE[key] for key in SPHERE if key != name})


def test_open_surfaces_cannot_be_solved_as_given(tmp_path):
    (tmp_path / "square.dat").write_text(SQUARE)
    for geometry in {"shape": "sheet"}, {"file": str(tmp_path / "square.dat")}:
        assert "closed" in refusal({**SPHERE, "geometry": geometry})
        assert plan({"kind": "quadrature", "geometry": geometry})["memory"] > 0


def test_truncated_file(tmp_path):
    (tmp_path / "cut.dat").write_bytes(PEAR.read_bytes()[:PEAR.stat().st_size // 2])
    reason = refusal({**SPHERE, "geometry": {"file": str(tmp_path / "cut.dat")}})
    assert "cut.dat" in reason and "(at /geometry/file)" in reason


@pytest.mark.parametrize("mark, encoding", [
    ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("\ufeff", "utf-32-le"),
    ("\ufeff", "utf-32-be"), ("", "utf-16-le"), ("", "utf-16-be"),
])
def test_encodings(mark, encoding):
    request = {**SPHERE, "label": 'η "<b>" 水 🦠'}
    text = mark + json.dumps(request, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert plan(text.encode(encoding)) == plan(request)
    assert plan(request)["request"]["label"] == request["label"]


def test_key_ignores_spelling():
    respelt = """{"boundary": {"angular_velocity": [0, 0, 0], "velocity": [-0.0, -0, 10e-1]},
        "label": "other", "viscosity": 1.0, "scheme": {"n0": 30e-1, "name": "dgR"},
        "geometry": {"level": 1.0, "radius": 1, "patches": 6e0, "shape": "sphere"}}"""
    assert plan(respelt)["key"] == plan(SPHERE)["key"]
    assert plan(plan(SPHERE)["request"]) == plan(SPHERE)


def test_key_follows_every_value():
    changes = [{}] + [{path: value} for path, value in {
        "viscosity": 1 + 2**-52, "geometry.radius": 2, "geometry.patches": 1, "geometry.level": 2,
        "geometry.degree": 3, "geometry.scale": 2, "geometry.center": [0, 0, 1e-300],
        "geometry.rotation": {"axis": [0, 0, 1], "degrees": 1}, "geometry": TORUS,
        "scheme.name": "G", "scheme.n0": 4, "boundary.velocity": [0, 1, 0],
        "boundary.angular_velocity": [0, 0, 1], "boundary": {"point_force": POINT_FORCE},
        "solver.method": "gmres", "solver.operator": "sum", "solver.tolerance": 1e-6,
        "solver.max_iterations": 7, "probes": [[0, 0, 2]], "grid": GRID}.items()]
    changes += [{"probes": []}, {"probes": [[0, 0, 3]]}, {"grid": {**GRID, "count": [2, 2, 3]}},
                {"scheme.name": "DGw"}, {"scheme": {"name": "DGw", "weights": "simple"}}]
    changes += [{"scheme.name": "auto"}, {"scheme": {"tolerance": 1e-6}}, {"scheme.rings": 2},
                {"scheme": {"name": "DGw", "weights": "curved"}}, {"tolerance": 1e-3},
                {"tolerance": 1e-4}, {"tolerance": 1e-4, "solver.max_unknowns": 5000}]
    assert len({plan(changed(SPHERE, change))["key"] for change in changes}) == len(changes)


@pytest.mark.parametrize("base, changes", [
    ({"kind": "quadrature", "geometry": {"shape": "sheet"}},
     [{"node": 0}, {"node": 1}, {"point": [0, 0, 0]}, {"point": [0, 1, 0]}]),
    ({"kind": "rule", "rule": "gauss", "n": 2},
     [{"rule": "duffy"}, {"n": 3}, {"region": "ring"}, {"point": "corner"}, {"degree": 3},
      {"degree": [2, 3]}, {"degree": [3, 2]}]),
    ({"kind": "kernel"},
     [{"surface": "plane"}, {"distances.min": 1e-3}, {"distances.max": 2}, {"distances.count": 5}]),
], ids=["quadrature", "rule", "kernel"])
def test_other_kinds_keep_every_value_in_the_key_and_the_echo(base, changes):
    plans = [plan(changed(base, change)) for change in [{}, *changes]]
    assert len({each["key"] for each in plans}) == len(plans)
    assert [plan(each["request"]) for each in plans] == plans


def test_key_follows_a_files_content_and_not_its_name(tmp_path):
    def key(name, text):
        (tmp_path / name).write_text(text)
        return plan({"kind": "quadrature", "geometry": {"file": str(tmp_path / name)}})["key"]

    assert key("a", SQUARE) == key("b", SQUARE) != key("a", SQUARE.replace("0 1 0 1", "0 2 0 2"))
