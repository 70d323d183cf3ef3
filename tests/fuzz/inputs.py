"""inputs.py TARGET FOLDER writes FOLDER/seeds/ and FOLDER/dictionary for a fuzzer.

Seeds come from examples/ and from tests/fuzz/TARGET/, which also keeps the inputs that once failed.
The target "surface" takes the seeds of all formats, and "surface/stl" those of one.
The request's words come from its schema, so a new field is fuzzed at once.
"""

import json
import shutil
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
EXAMPLES = {"request": "*.json", "surface": "*.dat", "surface/geopdes": "*.dat"}
NUMBERS = ["0", "-0", "-1", "0.5", "1e-12", "1e-29", "1e29", "1e-320", "1e308", "1e999", "nan",
           "2147483647", "4294967297", "1.0000000001"]
MARKS = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\r\n"]
SYNTAX = {
    "assembly": ['<item objectid="1"/>', '<component objectid="2"/>', 'type="support"'],
    "request": ["null", "true", "[]", "{}", "[0,0,1]", "\\u0000", "\\ud800", '"geometry.level"'],
    "json": ["null", "true", "[]", "{}", "[0,0,1]", '"name":', '"trims":', '"weights":'],
    "tiff": ["\nspacing=", "\nzunit=nm", "\nframes=2", ' SizeT="2"', '{"shape": ['],
    "surface": ["# nurbs mesh v.2.1", "2 3 2 0 0", "PATCH 2", "INTERFACE 1", "0 0 1 1", "1D0",
                "$Comments", "$EndComments", "element tristrips 1", "property list char short a",
                "METADATA", "BINARY", "prism", "<Piece/>", 'format="appended"', "144,"],
}


def schema_words(schema):
    """Each field's name and each choice, as JSON."""
    if isinstance(schema, dict):
        yield from (json.dumps(name) + ":" for name in schema.get("properties", ()))
        yield from map(json.dumps, schema.get("enum", ()))
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else ():
        yield from schema_words(part)


def main(target, folder):
    seeds = Path(folder) / "seeds"
    seeds.mkdir(parents=True, exist_ok=True)
    examples = (ROOT / "examples").rglob(EXAMPLES[target]) if target in EXAMPLES else ()
    for path in [*examples, *filter(Path.is_file, (HERE / target).rglob("*"))]:
        shutil.copyfile(path, seeds / f"{path.parent.name}-{path.name}")
    words = NUMBERS + SYNTAX[target.partition("/")[0]]
    if target == "request":
        words += schema_words(json.loads((ROOT / "schema" / "request.schema.json").read_bytes()))
    entries = sorted({word.encode() for word in words}) + MARKS
    lines = ('"' + "".join(f"\\x{byte:02x}" for byte in entry) + '"\n' for entry in entries)
    (Path(folder) / "dictionary").write_text("".join(lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
