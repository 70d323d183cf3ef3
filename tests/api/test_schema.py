"""The request schema, the server and the examples say the same."""

import functools
import json
import re

import pytest
from jsonschema import Draft202012Validator

from cli import EXAMPLES, PEAR, ROOT, SPHERE, answer, changed, hybem, plan, refusal, submit

SCHEMA = json.loads((ROOT / "schema" / "request.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)

LAPLACE = {**SPHERE, "physics": {"name": "laplace"}}
FROM_FILE = {**SPHERE, "geometry": {"file": str(PEAR), "origin": "centroid"}}
# The schema cannot know a file's format, which decides whether these apply.
READ_OPTIONS = {f"geometry.{name}" for name in ("atom_radius", "hydration", "threshold", "spacing")}
# Between them, these are open to every field.
BASES = [
    SPHERE,
    {**SPHERE, "geometry": {"shape": "ellipsoid", "semi_axes": [3, 2, 1]}},
    {**SPHERE, "geometry": {"shape": "torus", "major_radius": 2, "minor_radius": 1}},
    FROM_FILE,
    {**SPHERE, "boundary": {"point_force": {"position": [0, 0, 0], "force": [0, 0, 1]}}},
    {"kind": "quadrature", "geometry": {"shape": "sheet"}, "node": 0},
    {**SPHERE, "scheme": {"name": "DGw"}, "probes": [[0, 0, 2]],
     "grid": {"min": [0, 0, 0], "max": [1, 1, 1], "count": [2, 2, 2]}},
    {"kind": "rule", "rule": "gauss", "n": 2},
    {"kind": "kernel"},
    {**SPHERE, "scheme": {}},
    {"kind": "resistance", "geometry": {"shape": "sphere"}, "solver": {"max_unknowns": 9000}},
    {**SPHERE, "geometry": {"shape": "box", "size": [3, 2, 1]}},
    {**SPHERE, "geometry": {"shape": "cylinder", "length": 4}},
    {**SPHERE, "geometry": {"shape": "helix", "pitch": 4, "turns": 1, "wire_radius": 0.2}},
    {**SPHERE, "boundary": {"slip": ["nx * nz", 0, 0], "torque": [0, 0, 1]}, "ambient": {}},
    {**SPHERE, "boundary": {"force": [0, 0, 1]}},
    {**SPHERE, "boundary": {"traction": [0, 0, 1],
                            "regions": [{"where": "z > 0", "velocity": [0, 0, 1]}]}},
    {"bodies": [{"geometry": {"shape": "sphere", "center": [0, 0, 2]},
                 "boundary": {"velocity": [0, 0, 1]}}], "wall": {}},
    {"kind": "capacitance", "geometry": {"shape": "sphere"}},
    {**LAPLACE, "boundary": {"value": "z"}, "ambient": {}},
    {**LAPLACE, "boundary": {"flux": 0, "regions": [{"where": "z > 0", "value": 1}]}},
    {**LAPLACE, "boundary": {"point_source": {"position": [0, 0, 0]}}},
]
STUDY = {"kind": "study", "base": SPHERE, "vary": {"viscosity": [1, 2]}}


def resolved(schema):
    return {**SCHEMA["$defs"][schema["$ref"].split("/")[-1]], **schema} if "$ref" in schema \
        else schema


def walk(schema, prefix=""):
    for name, member in schema.get("properties", {}).items():
        yield prefix + name, resolved(member)
        yield from walk(resolved(member), f"{prefix}{name}.")


def flatten(value, prefix=""):
    for name, member in value.items():
        yield prefix + name, member
        if isinstance(member, dict):
            yield from flatten(member, f"{prefix}{name}.")


FIELDS = dict(walk(SCHEMA))
OBJECTS = {"": SCHEMA, **{f"{path}.": s for path, s in FIELDS.items() if "properties" in s}}


def bases_for(path):
    """The requests in which this field is given or has a default."""
    others = [FROM_FILE if path in READ_OPTIONS else SPHERE]
    return [base for k, base in enumerate(BASES) if path in echoed_fields(k)] or others


@functools.cache
def echoed_fields(index):
    return dict(flatten(plan(BASES[index])["request"]))


def base_for(path):
    return bases_for(path)[0]


def test_schema_is_well_formed():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("prefix", OBJECTS)
def test_same_fields(prefix):
    """A refusal lists the fields of its own kind and physics; together they are the schema's."""
    listed = []
    for base in bases_for(prefix[:-1]) if prefix else [*BASES, STUDY]:
        request = changed(base, {f"{prefix}?": 1})
        listed += re.search(r"The fields here are (.*)\.", refusal(request))[1].split(", ")
        assert not VALIDATOR.is_valid(request)
    assert list(dict.fromkeys(listed)) == list(OBJECTS[prefix]["properties"])


@pytest.mark.parametrize("path", [p for p, s in FIELDS.items() if "enum" in s and "type" not in s])
def test_same_choices(path):
    listed = re.search(r"one of (.*), not", refusal(changed(base_for(path), {path: "?"})))[1]
    assert listed.split(", ") == FIELDS[path]["enum"]


def test_same_defaults():
    filled = {}
    for base in [*BASES, {**SPHERE, "boundary": {"angular_velocity": [0, 0, 1]}}]:
        echo = plan(base)["request"]
        VALIDATOR.validate(echo)
        given = dict(flatten(base))
        filled.update((path, value) for path, value in flatten(echo) if path not in given)
    declared = dict(flatten({path: s["default"] for path, s in FIELDS.items() if "default" in s}))
    assert filled.pop("point") == "middle"  # in rule jobs only, so the schema says it in words
    assert filled.pop("physics.name") == "laplace"  # in capacitance jobs only
    assert filled.pop("tolerance") == 1e-3  # these three depend on other fields
    assert filled.pop("geometry.size") == 1
    assert filled.pop("geometry.level") == 2
    assert {path: value for path, value in filled.items() if f"{path}." not in OBJECTS
            or path in declared} == declared


@pytest.mark.parametrize("path", [p for p, s in FIELDS.items() if "minimum" in s])
def test_same_bounds(path):
    schema, base = FIELDS[path], base_for(path)
    low, high = schema["minimum"], schema.get("maximum", 0.999)
    outside = (low - 1, high + 1) if schema["type"] == "integer" \
        else (low * 0.99 or -1e-9, high * 1.01)
    range_error = re.compile(rf"{re.escape(path)} must be a")
    for value in outside:
        assert range_error.search(refusal(changed(base, {path: value})))
        assert not VALIDATOR.is_valid(changed(base, {path: value}))
    for value in low, high:
        assert not range_error.search(submit(changed(base, {path: value}), "--dry-run").stderr)


@pytest.mark.parametrize("base", BASES, ids=range(len(BASES)))
def test_same_fields_apply(base):
    """Each field of another request, added to this one, is taken by both or by neither."""
    others = {path: value for k in range(len(BASES)) for path, value in echoed_fields(k).items()
              if path.count(".") == 1 or (path != "kind" and "." not in path)}
    del others["wall.normal"], others["wall.point"]  # alone, each puts the wall through the body
    others["wall"] = {"point": [0, 0, -9]}
    for path in others.keys() - dict(flatten(base)).keys():
        request = changed(base, {path: others[path]})
        done = submit(request, "--dry-run")
        assert (done.returncode == 0) == VALIDATOR.is_valid(request), (path, done.stderr)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_examples_and_their_echoes_are_valid(path):
    VALIDATOR.validate(json.loads(path.read_text()))
    VALIDATOR.validate(answer(hybem("run", path, "--dry-run"))["request"])


def test_every_field_is_documented():
    manual = (ROOT / "docs" / "requests.md").read_text()
    names = {path.split(".")[-1] for path in FIELDS}
    names.update(*(SCHEMA["$defs"][item]["properties"] for item in ("body", "region")))
    assert [name for name in names if not re.search(rf"[`.]{name}`", manual)] == []
