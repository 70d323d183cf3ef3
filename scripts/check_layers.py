"""Checks who includes whom.

In core/, a folder includes only itself and the folders before it in LAYERS. server/ sees only
core/include.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CORE = ROOT / "core"
SERVER = ROOT / "server"
LAYERS = [
    "include", "base", "quadrature", "nurbs", "mesh", "repair", "bodies", "spaces", "formats",
    "kernels", "schemes", "fmm", "operators", "solvers", "discretisation", "adapt", "physics",
    "experiments",
]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def room_of(path: Path) -> str:
    """'server', or the folder of core/ that holds the file, or else the top folder."""
    parts = path.relative_to(ROOT).parts
    return parts[1] if parts[0] == "core" else parts[0]


def may_include(room: str, other: str) -> bool:
    if room == "server":
        return other == "server" or other not in LAYERS[1:]
    return other in LAYERS[:LAYERS.index(room) + 1]


def find_header(source: Path, name: str) -> Path | None:
    """None for a system header or a generated one."""
    for folder in (source.parent, CORE / "include", CORE, SERVER, ROOT):
        path = (folder / name).resolve()
        if path.is_file() and ROOT in path.parents:
            return path
    return None


def faults(source: Path) -> Iterator[str]:
    room, place = room_of(source), source.relative_to(ROOT)
    if room != "server" and room not in LAYERS:
        yield f"{place}: not in a known layer; add its folder to LAYERS in {Path(__file__).name}"
        return
    for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
        match = INCLUDE.match(line)
        header = find_header(source, match[1]) if match else None
        if header and not may_include(room, room_of(header)):
            yield f"{place}:{number}: {room} may not include {header.relative_to(ROOT)}"


def main() -> str | int:
    sources = sorted(path for top in (CORE, SERVER) for path in top.rglob("*.[ch]"))
    return "\n".join(fault for source in sources for fault in faults(source)) or 0


if __name__ == "__main__":
    sys.exit(main())
