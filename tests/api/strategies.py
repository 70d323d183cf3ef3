"""Hypothesis strategies from a JSON Schema: values that mostly fit it, and some that do not."""

import copy

from hypothesis import strategies as st

EDGES = [0, -0.0, -1, 0.5, 1e-320, 1e-30, 1e30, 1e308, 2**31, 2**32 + 1, 2**63, -2**63 - 1, 10**30]
TEXTS = st.text(max_size=12) | st.sampled_from(
    ["", "%s%n", "'; --", "=1+1", "../..", "a\r\nb: c", "\0", "é" * 600, "nan", "geometry.level"])
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.sampled_from(EDGES) | st.floats() | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=2),
    max_leaves=4)


def numbers(schema):
    low, high = schema.get("minimum"), schema.get("maximum", schema.get("exclusiveMaximum"))
    if schema["type"] == "integer":
        # Small sizes, and the first that is refused: the largest take seconds to validate.
        small = range(low or 0, (low or 0) + 8)
        return st.sampled_from([*small, *([] if high is None else [high + 1])])
    return st.floats(low, high, allow_nan=False, allow_infinity=False)


def objects(schema, follow):
    """Each `then` that lists its fields is one form of the object, such as a kind of request."""
    members = {name: fitting(part, follow) for name, part in schema.get("properties", {}).items()}

    def form(required, allowed, fixed):
        return st.fixed_dictionaries(
            {**{name: members[name] for name in required}, **fixed},
            optional={name: members[name] for name in allowed if name not in {*required, *fixed}})

    forms = [
        form(rule["then"].get("required", ()), rule["then"]["propertyNames"]["enum"],
             {name: fitting(part, follow) for name, part in rule["if"]["properties"].items()})
        for rule in schema.get("allOf", ()) if "propertyNames" in rule.get("then", ())]
    forms += [form(choice["required"], (), {}) for choice in schema.get("oneOf", ())]
    return st.one_of(*forms, form(schema.get("required", ()), members, {}))


def fitting(schema, follow):
    """Keeps to types, ranges and names, but not to every rule between fields."""
    schema = follow(schema)
    kind = schema.get("type")
    if "const" in schema or "enum" in schema:
        return st.sampled_from(schema.get("enum") or [schema["const"]])
    if "anyOf" in schema:
        return st.one_of(fitting(part, follow) for part in schema["anyOf"])
    if isinstance(kind, list):
        return st.one_of(fitting({**schema, "type": one}, follow) for one in kind)
    if kind in ("integer", "number"):
        return numbers(schema)
    if kind == "string":
        return st.from_regex(schema["pattern"], fullmatch=True) if "pattern" in schema else TEXTS
    if kind == "array":
        least = schema.get("minItems", 0)
        return st.lists(fitting(schema.get("items", {}), follow), min_size=least,
                        max_size=min(schema.get("maxItems", least + 3), least + 3))
    return objects(schema, follow) if kind == "object" else ANYTHING


def places(value):
    """Each (container, key) within a JSON value."""
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


@st.composite
def damaged(draw, values):
    """A value with one part replaced or removed."""
    holder = [copy.deepcopy(draw(values))]
    container, key = draw(st.sampled_from(list(places(holder))[::-1]))
    if container is not holder and draw(st.integers(0, 4)) == 4:
        del container[key]
    else:
        container[key] = draw(st.sampled_from(EDGES) | ANYTHING)
    return holder[0]


@st.composite
def spliced(draw, content):
    """A file with a few bytes replaced."""
    start = draw(st.integers(0, len(content)))
    return content[:start] + draw(st.binary(max_size=4)) + content[start + draw(st.integers(0, 4)):]
