"""libhybem as it is installed: what it exports, and the ways to compile and link against it."""

import os
import re
import shlex
import shutil

import pytest

from installing import ROOT, run
from theory import ELLIPSOID_RESISTANCE

DRAG = "share/doc/hybem/examples/drag.c"
RELEASE = ROOT / "tests/install/release"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
CONSUMER = """
cmake_minimum_required(VERSION 3.18)
project(drag C)
find_package(hybem 0.1 REQUIRED)
add_executable(shared drag.c)
target_link_libraries(shared hybem::hybem)
add_executable(static drag.c)
target_link_libraries(static hybem::static)
"""


def pkg_config(prefix, *arguments):
    [description] = prefix.rglob("hybem.pc")
    return shlex.split(run("pkg-config", *arguments,
                           env={**os.environ, "PKG_CONFIG_PATH": str(description.parent)}))


def build(prefix, source, program, *command, package="hybem"):
    run(*command, *STRICT, source, *pkg_config(prefix, "--cflags", "--libs", package),
        "-o", program)
    return program


def headers(prefix):
    return sorted((prefix / "include" / "hybem").iterdir())


def declared_functions(prefix):
    code = "".join(path.read_text() for path in headers(prefix))
    code = re.sub(r"/\*.*?\*/", "", code, flags=re.S)
    return sorted(set(re.findall(r"\b(hybem_\w+)\((?!\*)", code)))


def needs_libhybem(program):
    return "[libhybem.so." in run("readelf", "--dynamic", program)


def check_drag(program):
    force = float(run(program).split()[1])
    assert force == pytest.approx(-ELLIPSOID_RESISTANCE[2], rel=1e-6)


def test_the_shared_library_exports_the_public_functions_and_no_more(moved_prefix):
    [library] = moved_prefix.rglob("libhybem.so")
    exported = run("nm", "--dynamic", "--defined-only", library).split()[2::3]
    assert "hybem_solve" in exported
    assert sorted(exported) == declared_functions(moved_prefix)


def test_the_elastic_shell_relaxes_at_the_exact_rates(moved_prefix, tmp_path):
    source = (moved_prefix / DRAG).with_name("elastic_shell.c")
    program = build(moved_prefix, source, tmp_path / "shell", "cc", "-std=c11",
                    "-Wl,--no-as-needed", "-lm")
    # The midpoint rule is off by x (x / 20)^2 / 12 exp(-x) = 1.3e-4 for the rate x = 4 / 3.
    assert 1e-4 < float(run(program).split()[-1]) < 3e-4


def test_the_package_holds_the_versioned_library_and_an_executable_without_it(package,
                                                                              package_prefix):
    abi = re.search(r"define HYBEM_ABI_VERSION (\d+)",
                    (package_prefix / "include/hybem/version.h").read_text())[1]
    [library] = package_prefix.rglob(f"libhybem.so.{abi}")
    assert f"soname: [libhybem.so.{abi}]" in run("readelf", "--dynamic", library)
    assert run("dpkg-deb", "--info", package, "shlibs").startswith(f"libhybem {abi} hybem")
    assert "ldconfig" in run("dpkg-deb", "--info", package, "triggers")
    assert "libopenblas" in run("dpkg-deb", "--field", package, "Depends")
    assert not needs_libhybem(package_prefix / "bin/hybem")


@pytest.mark.parametrize("package", ["hybem", "hybem-static"])
def test_the_c_example_links_through_pkg_config(moved_prefix, tmp_path, package):
    program = build(moved_prefix, moved_prefix / DRAG, tmp_path / "drag", "cc", "-std=c11",
                    "-Wl,--undefined=hybem_surface_read",  # which needs the readers' libraries
                    package=package)
    assert needs_libhybem(program) == (package == "hybem")
    check_drag(program)


def test_the_c_example_links_through_find_package(package_prefix, tmp_path):
    shutil.copy(package_prefix / DRAG, tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(CONSUMER)
    run("cmake", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={package_prefix}", ".", cwd=tmp_path)
    run("ninja", cwd=tmp_path)
    for name in ("shared", "static"):
        assert needs_libhybem(tmp_path / name) == (name == "shared")
        check_drag(tmp_path / name)


@pytest.mark.parametrize("compiler", [["cc", "-std=c11", "-xc"], ["c++", "-std=c++11", "-xc++"]])
def test_each_header_compiles_alone(moved_prefix, tmp_path, compiler):
    for header in headers(moved_prefix):
        (tmp_path / f"{header.stem}.txt").write_text(f"#include <hybem/{header.name}>\nint x;\n")
    run(*compiler, *STRICT, "-fsyntax-only", f"-I{moved_prefix}/include", *tmp_path.iterdir())


def test_cpp_links_every_function_and_all_versions_agree(moved_prefix, tmp_path):
    source = tmp_path / "all.cpp"
    source.write_text("\n".join([
        *(f"#include <hybem/{header.name}>" for header in headers(moved_prefix)),
        *(f"auto *use_{name} = {name};" for name in declared_functions(moved_prefix)),
        "#if HYBEM_VERSION_NUMBER >= 100",
        'int main() { printf("%s %d.%d.%d", hybem_version(), HYBEM_VERSION_MAJOR,',
        "                    HYBEM_VERSION_MINOR, HYBEM_VERSION_PATCH); }",
        "#endif\n"]))
    printed = run(build(moved_prefix, source, tmp_path / "all", "c++", "-std=c++11"))
    assert printed.split() == 2 * pkg_config(moved_prefix, "--modversion", "hybem")


def test_programs_for_the_first_release_still_compile_and_run(moved_prefix, tmp_path):
    check_drag(build(moved_prefix, RELEASE / "drag.c", tmp_path / "drag", "cc", "-std=c11"))
    run(build(moved_prefix, RELEASE / "everything.c", tmp_path / "everything", "cc", "-std=c11"))


def test_the_manual_s_program_prints_what_the_manual_says(moved_prefix, tmp_path):
    manual = (moved_prefix / "share/doc/hybem/docs/library.md").read_text()
    code, output = re.search(r"```c\n(.*?)```.*?It prints `(.*?)`", manual, re.S).groups()
    (tmp_path / "first.c").write_text(code)
    assert run(build(moved_prefix, tmp_path / "first.c", tmp_path / "first", "cc")) == output + "\n"
