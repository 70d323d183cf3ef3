"""The service's tests with the oldest supported and the newest SQLite, libmicrohttpd and Gmsh, and
the refusal of older ones. The libraries come from conda-forge, and are preloaded into the build."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from daemon import HYBEM, ROOT  # noqa: E402

CACHE = Path(f"{Path(HYBEM).parent}-versions")
LIBRARIES = ["libsqlite3.so.0", "libmicrohttpd.so.12"]
# Without a gmsh, the system's is used: conda-forge has none between 3.0 and 4.11.
SETS = {"oldest": (["sqlite=3.37.0", "libmicrohttpd=0.9.75"], None),
        "newest": (["libsqlite", "libmicrohttpd"], "gmsh")}
TESTS = ["access", "accidents", "cache", "cad", "groups", "http", "http_limits", "http_serve",
         "intake", "job_tools", "jobs", "meshes", "recovery", "release", "rules", "study_service"]


def fetch(*packages):
    prefix = CACHE / re.sub(r"[^\w.]", "-", "+".join(packages))
    command = "update" if (prefix / "conda-meta").is_dir() else "create"
    subprocess.run(["micromamba", command, "--quiet", "--yes", "--prefix", prefix,
                    "--override-channels", "--channel", "conda-forge", *packages],
                   check=True, stdout=subprocess.DEVNULL)
    return prefix


def environment(folder, libraries=None, gmsh=None):
    """In it, HYBEM has these libraries and PATH this Gmsh; all other programs keep their own."""
    folder.mkdir()
    preloaded = [path for name in LIBRARIES
                 if libraries and (path := libraries / "lib" / name).exists()]
    (folder / "hybem").write_text(
        f"#!/bin/sh\nLD_PRELOAD='{':'.join(map(str, preloaded))}' exec '{HYBEM}' \"$@\"\n")
    (folder / "hybem").chmod(0o755)
    if gmsh:
        (folder / "gmsh").symlink_to(gmsh / "bin" / "gmsh")
    return {**os.environ, "HYBEM": str(folder / "hybem"), "PATH": f"{folder}:{os.environ['PATH']}"}


def serve(env, data):
    return [env["HYBEM"], "serve", "--listen", "127.0.0.1:0", "--data", data]


def check_loaded(env, data, prefix):
    with subprocess.Popen(serve(env, data), env=env, stdout=subprocess.PIPE) as daemon:
        try:
            assert daemon.stdout.readline().startswith(b"listening")
            maps = Path(f"/proc/{daemon.pid}/maps").read_text()
        finally:
            daemon.terminate()
    loaded = set(re.findall(r"/\S*lib(?:sqlite3|microhttpd)\.so\S*", maps))
    assert {Path(path).parent for path in loaded} == {prefix.resolve() / "lib"}, loaded
    assert len(loaded) == len(LIBRARIES), loaded


def run_set(name, scratch):
    packages, gmsh = SETS[name]
    prefix = fetch(*packages)
    env = environment(scratch / name, prefix, gmsh and fetch(gmsh))
    check_loaded(env, scratch / name / "data", prefix)
    versions = [" ".join(path.name.split("-")[:2]) for path in sorted(prefix.glob("conda-meta/*"))
                if re.match(r"(lib)?(sqlite|microhttpd)-", path.name)]
    told = subprocess.run(["gmsh", "--version"], env=env, capture_output=True, text=True)
    print(f"{name}: {', '.join(versions)}, gmsh {(told.stdout + told.stderr).strip()}", flush=True)
    return subprocess.run([sys.executable, "-m", "pytest", "-q", "--tb=short",
                           *(f"tests/api/test_{test}.py" for test in TESTS)],
                          cwd=ROOT, env=env).returncode == 0


def is_refused(what, command, env, words):
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    refused = done.returncode != 0 and words in done.stdout + done.stderr
    print(f"{what}: {'refused' if refused else 'NOT REFUSED: ' + done.stdout + done.stderr}")
    return refused


def run_refusals(scratch):
    sqlite = environment(scratch / "sqlite", fetch("sqlite=3.36"))
    gmsh = environment(scratch / "gmsh", gmsh=fetch("gmsh=3.0.6", "libgfortran=3"))
    cone = ROOT / "tests" / "api" / "files" / "cone.step"
    return all([is_refused("SQLite 3.36", serve(sqlite, scratch / "data"), sqlite, "SQLite 3.37"),
                is_refused("Gmsh 3.0.6", [HYBEM, "check", cone], gmsh, "on PATH is 3.0")])


def main(names):
    if not shutil.which("micromamba"):
        return "This benchmark needs micromamba on PATH."
    with tempfile.TemporaryDirectory() as scratch:
        failed = [name for name in names or ["refusals", *SETS]
                  if not (run_set(name, Path(scratch)) if name in SETS
                          else run_refusals(Path(scratch)))]
    return f"failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
