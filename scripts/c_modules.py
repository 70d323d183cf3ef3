"""Reads the C sources of core/ and server/ as modules, and finds which module uses which.

A module is a .c file with the header of the same name, or either of them alone. It uses another if
it includes that one's header, or names a function or variable that the other's .c file defines.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

TOPS = ("core", "server")
INCLUDE_PATH = ("core/include", "core", "server", ".")

INCLUDE = re.compile(r'^[ \t]*#\s*include\s*["<]([^">]+)[">]', re.M)
COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
DIRECTIVE = re.compile(r"^[ \t]*#(?:.*\\\n)*.*", re.M)
ATTRIBUTE = re.compile(r"__attribute__\s*\(\((?:[^()]|\([^()]*\))*\)\)")
FUNCTION = re.compile(r"(\w+)\s*\(.*\)\s*$", re.S)
VARIABLE = re.compile(r"\w[\s*]+(\w+)\s*(?:\[[^]]*\]\s*)*=")
NAME_BUT_NO_MEMBER = re.compile(r"(?<![\w.])(?<!->)[A-Za-z_]\w*")


@dataclass(frozen=True)
class Use:
    """The modules are paths from the root, without a suffix."""

    user: Path
    used: Path
    said: str  # such as "server/main.c:5 includes server/cli/cli.h"


@dataclass(frozen=True)
class Symbols:
    """The functions and variables of one file."""

    declared: set[str]
    defined: set[str]  # and not static
    used: dict[str, int]  # of other files: the first line that names each


def sources(root: Path) -> list[Path]:
    return sorted(path.relative_to(root) for top in TOPS for path in (root / top).rglob("*.[ch]"))


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def blank(pattern: re.Pattern[str], text: str) -> str:
    """Every other character keeps its place."""
    return pattern.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def declarations(code: str) -> Iterator[tuple[str, int, int]]:
    """Each declaration at file scope: its text before `{` or `;`, and the span of its braces."""
    depth = start = opened = 0
    for mark in re.finditer(r"[{};]", code):
        if mark[0] == "{":
            opened = opened if depth else mark.start()
            depth += 1
            continue
        depth -= mark[0] == "}"
        if depth == 0:
            opened = opened if mark[0] == "}" else mark.end()
            yield code[start:min(opened, mark.start())], opened, mark.end()
            start = mark.end()


def symbols(text: str) -> Symbols:
    with_macros = blank(ATTRIBUTE, blank(COMMENT_OR_LITERAL, text))
    spans = [match.span() for match in DIRECTIVE.finditer(with_macros) if "define" in match[0]]
    found = Symbols(set(), set(), {})
    own = set()
    for head, start, end in declarations(blank(DIRECTIVE, with_macros)):
        if "=" not in head and start == end:
            found.declared.update(re.findall(r"\w+" if "extern" in head else r"\w+(?=\()", head))
        elif defined := (VARIABLE if "=" in head else FUNCTION).search(head):
            spans.append((start, end))
            own.add(defined[1])
            if "static" not in head.split():
                found.defined.add(defined[1])
    for start, end in sorted(spans):
        for name in NAME_BUT_NO_MEMBER.finditer(with_macros, start, end):
            if name[0] not in own and name[0] not in found.used:
                found.used[name[0]] = line_at(text, name.start())
    return found


def find_header(root: Path, source: Path, name: str) -> Path | None:
    """None for a system header or a generated one."""
    for folder in (str(source.parent), *INCLUDE_PATH):
        path = (root / folder / name).resolve()
        if path.is_file() and root in path.parents:
            return path.relative_to(root)
    return None


def uses(root: Path) -> tuple[list[Use], list[Use]]:
    """The includes, and the uses by name."""
    texts = {source: (root / source).read_text(encoding="utf-8") for source in sources(root)}
    found = {source: symbols(text) for source, text in texts.items()}
    shared = {name for source in texts if source.suffix == ".h" for name in found[source].declared}
    home = {name: source for source in texts for name in found[source].defined & shared}
    includes, names = [], []
    for source, text in texts.items():
        module = source.with_suffix("")
        for match in INCLUDE.finditer(text):
            if header := find_header(root, source, match[1]):
                said = f"{source}:{line_at(text, match.start())} includes {header}"
                includes.append(Use(module, header.with_suffix(""), said))
        for name, line in found[source].used.items():
            if name in home:
                said = f"{source}:{line} uses {name} of {home[name]}"
                names.append(Use(module, home[name].with_suffix(""), said))
    return includes, names
