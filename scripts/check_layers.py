"""Checks the layout of core/ and server/:  check_layers.py [ROOT]

1. A folder uses only itself and the folders before it in LAYERS, and server/ includes nothing of
   the core but core/include.
2. No modules use each other in a circle, and neither do folders that lie side by side.
3. No folder holds more than MOST_MODULES modules.
4. Outside PHYSICAL_FOLDERS, the core has no word of a particular physics.

c_modules.py says what a module is, and what counts as using one.
"""

import argparse
import re
import sys
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path

from c_modules import Use, sources, uses

# The order of each folder's subfolders. "." places the folder's own files among them.
LAYERS = {
    "core": [
        "include", "base", "quadrature", "nurbs", "mesh", "repair", "bodies", "spaces",
        "agglomerates", "formats", "kernels", "schemes", "fmm", "operators", "solvers", "problem",
        "discretisation", "equations", "results", "adapt", "physics", "experiments",
    ],
    "core/discretisation": ["regions", "."],
    "core/adapt": [".", "agglomerated"],
    "core/physics": ["exact", "stokes", "laplace", "."],
    "server": [
        "base", "geometry", "request", "kinds", "study", "store", "worker", "queue", "clerk",
        "http", "paper", "cli", ".",
    ],
    "server/request": ["field", "formula", "."],
    "server/kinds": ["output", "physics", "."],
    "server/store": ["database", ".", "upkeep"],
    "server/queue": [".", "slurm"],
    "server/http": ["settings", "exchange", "routes", "."],
}
MOST_MODULES = 22
PHYSICAL_FOLDERS = ["core/physics", "core/kernels", "core/experiments", "core/include"]
# A word counts wherever it starts: in `slip_velocity`, `maxVelocity` and `Stokeslets`, but not in
# `subtraction`.
PHYSICAL_WORD = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?<=\\[nt]))"
    r"(?i:stokes|stresslet|rotlet|traction|viscos|viscous|velocit|pressure|torque|fluid|hydrodynam"
    r"|mobilit|laplace|capacitance|polarizab)[A-Za-z]*"
)


def lies_in(path: Path, folders: list[str]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)


def fork(use: Use) -> tuple[Path, str, str]:
    """The deepest folder that holds both modules, and the subfolder of each in it, or "."."""
    user, used = (*use.user.parent.parts, "."), (*use.used.parent.parts, ".")
    depth = next((k for k, (a, b) in enumerate(zip(user, used)) if a != b), len(user) - 1)
    return Path(*user[:depth]), user[depth], used[depth]


def unplaced_folders(files: list[Path]) -> Iterator[str]:
    for folder in sorted({parent for file in files for parent in file.parents}):
        order = LAYERS.get(str(folder.parent))
        if order and folder.name not in order:
            yield f"{folder}: not in a known layer; add it to LAYERS in {Path(__file__).name}"


def misordered(includes: list[Use], names: list[Use]) -> Iterator[str]:
    for use in includes:
        if fork(use)[0] == Path() and not use.used.is_relative_to("core/include"):
            yield f"{use.said}, but of other top folders only core/include may be included"
    for use in includes + names:
        folder, user, used = fork(use)
        order = LAYERS.get(str(folder), [])
        if user in order and used in order and order.index(used) > order.index(user):
            yield f"{use.said}, but {folder / used} comes after {folder / user}"


def shortest_circle(graph: dict[Path, dict[Path, str]], start: Path) -> list[tuple[Path, Path]]:
    """Its edges, or none."""
    ways: deque[list[Path]] = deque([[start]])
    seen = set()
    while ways:
        way = ways.popleft()
        for node in graph.get(way[-1], {}):
            if node == start:
                return list(zip(way, way[1:] + [start]))
            if node not in seen:
                seen.add(node)
                ways.append(way + [node])
    return []


def circles(all_uses: list[Use]) -> Iterator[str]:
    modules: dict[Path, dict[Path, str]] = {}
    folders: dict[Path, dict[Path, str]] = {}
    for use in all_uses:
        if use.user == use.used:
            continue
        modules.setdefault(use.user, {}).setdefault(use.used, use.said)
        folder, user, used = fork(use)
        if "." not in (user, used) and str(folder) not in LAYERS:
            folders.setdefault(folder / user, {}).setdefault(folder / used, use.said)
    for what, graph in (("modules", modules), ("folders", folders)):
        for edges in sorted({tuple(sorted(shortest_circle(graph, node))) for node in graph} - {()}):
            yield "\n    ".join([f"a circle of {what}:", *(graph[a][b] for a, b in edges)])


def crowded_folders(files: list[Path]) -> Iterator[str]:
    modules = {file.with_suffix("") for file in files}
    for folder, count in sorted(Counter(module.parent for module in modules).items()):
        if count > MOST_MODULES:
            yield f"{folder}: {count} modules, and at most {MOST_MODULES} are allowed; split it"


def physical_words(root: Path, files: list[Path]) -> Iterator[str]:
    for file in files:
        if not file.is_relative_to("core") or lies_in(file, PHYSICAL_FOLDERS):
            continue
        for number, line in enumerate((root / file).read_text(encoding="utf-8").splitlines(), 1):
            if word := PHYSICAL_WORD.search(line):
                yield f'{file}:{number}: "{word[0]}" belongs to one physics; this folder serves all'


def faults(root: Path) -> list[str]:
    files = sources(root)
    includes, names = uses(root)
    return [
        *unplaced_folders(files),
        *misordered(includes, names),
        *circles(includes + names),
        *crowded_folders(files),
        *physical_words(root, files),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).parents[1])
    arguments = parser.parse_args()
    sys.exit("\n".join(faults(arguments.root.resolve())) or 0)
