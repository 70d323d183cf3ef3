"""What `cmake --install` and the Debian package give works without the checkout."""

import json
import math
import re
import shutil
import subprocess
import sys

import pytest

from installing import ROOT, as_plain_user, run, serving
from readme import run_curl_blocks

DOC = "share/doc/hybem"


def fetch(url):
    return run("curl", "-fsS", "--noproxy", "*", url)


@pytest.mark.parametrize("way", ["moved_prefix", "package_prefix"])
def test_a_plain_user_gets_the_page_and_the_answer_to_the_readme(way, request, home):
    prefix = request.getfixturevalue(way)
    with serving(prefix, home) as url:
        page = fetch(url)
        assert "<title>hybem" in page
        for name in [*re.findall(r'(?:src|href)="([^"#:]+\.(?:js|css))"', page), "vendor/vega.js"]:
            assert fetch(f"{url}/{name}")
        sphere, pear = run_curl_blocks(url, prefix / DOC)
    assert sphere["result"]["bodies"][0]["force"] == pytest.approx([0, 0, -6 * math.pi], abs=2e-5)
    assert pear["result"]["estimate"]["converged"]


def test_no_packaged_file_names_the_checkout(package_prefix):
    files = [path for path in package_prefix.rglob("*") if path.is_file()]
    assert package_prefix / "bin" / "hybem" in files
    inside = re.compile(rb"(?<![\w./-])" + re.escape(bytes(ROOT)) + rb"/(core|server|web|build)")
    assert [path for path in files if inside.search(path.read_bytes())] == []


def test_the_package_names_its_libraries_and_carries_their_notices(package, package_prefix):
    depends = run("dpkg-deb", "--field", package, "Depends")
    for name in ("libc6", "libjansson4", "libmicrohttpd12", "libmuparser2", "libzip", "libtiff",
                 "libsodium",
                 "libsqlite3-0", "zlib1g"):
        assert name in depends
    titles = re.findall(r"^======== (.+)", (package_prefix / DOC / "copyright").read_text("utf-8"),
                        re.MULTILINE)
    embedded = json.loads((ROOT / "package.json").read_bytes())["dependencies"]
    assert {*embedded, "d3-array"} <= set(titles)
    assert "eslint" not in titles
    loaded = run("readelf", "--dynamic", package_prefix / "bin" / "hybem")
    assert ("OpenBLAS" in titles) != ("libopenblas" in loaded)


def spheroid_drag(c):
    """Of semi-axes (1, 1, c), c >= 1, along c (Oberbeck 1876)."""
    if c == 1:
        return 6 * math.pi
    e = math.sqrt(1 - 1 / c**2)
    return 16 * math.pi * c * e**3 / ((1 + e**2) * math.log((1 + e) / (1 - e)) - 2 * e)


def test_the_python_example_runs_a_study_with_a_token(moved_prefix, home):
    token = run(moved_prefix / "bin" / "hybem", "token", "add", "reader", **as_plain_user(home))
    with serving(moved_prefix, home) as url:
        # -S leaves out every package but the standard library.
        command = [sys.executable, "-S", moved_prefix / DOC / "examples" / "spheroid_study.py", url]
        refused = subprocess.run(command, env={}, capture_output=True, text=True)
        table = run(*command, env={"HYBEM_TOKEN": token.strip()})
    assert refused.returncode == 1 and refused.stderr.startswith("401: ")
    rows = [[float(cell) for cell in line.split(",")] for line in table.splitlines()[1:]]
    assert [row[0] for row in rows] == [1, 1.5, 2, 3]
    for length, drag, _ in rows:
        assert drag == pytest.approx(spheroid_drag(length), rel=1e-4)


def test_the_man_page_is_sound_and_names_only_real_commands_and_flags(moved_prefix):
    page = moved_prefix / "share" / "man" / "man1" / "hybem.1"
    assert subprocess.run(["groff", "-man", "-ww", "-z", page], capture_output=True).stderr == b""
    usages = dict(re.findall(r"^\.TP\n\.B[RI] (\w+) (.*)", page.read_text(), re.MULTILINE))
    assert set(usages) == {"serve", "run", "check", "paper", "token", "backup", "prune",
                           "verify"}
    for command, usage in usages.items():
        help_text = run(moved_prefix / "bin" / "hybem", command, "--help")
        for flag in re.findall(r"--[\w-]+", usage.replace("\\-", "-")):
            assert flag in help_text, command


def test_systemd_accepts_the_unit(moved_prefix, tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("this system has no systemd")
    text = (moved_prefix / "lib" / "systemd" / "system" / "hybem.service").read_text()
    unit = tmp_path / "hybem.service"
    unit.write_text(text.replace("ExecStart=", f"ExecStart={moved_prefix}/bin/"))
    done = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True,
                          text=True)
    assert done.returncode == 0 and "hybem" not in done.stderr, done.stderr
