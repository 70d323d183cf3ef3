# shellcheck shell=bash
# What each command needs. Needs are probed, so a tool from another source is not installed again.

missing=()

# want "PACKAGES" PROBE... notes the Debian packages unless the probe succeeds.
want() {
    local packages
    read -ra packages <<<"$1"
    shift
    "$@" &>/dev/null || missing+=("${packages[@]}")
}

want_command() {
    want "$1" command -v "${2:-$1}"
}

want_library() {
    want "$1" pkg-config --exists "$2"
}

want_module() {
    want "python3-$1" "$PYTHON" -c "import $1"
}

compiles_openmp() {
    printf '#include <omp.h>\n#include <stdio.h>\n' | "$1" -fopenmp -fsyntax-only -x c -
}

needs_build() {
    want "gcc libc6-dev" compiles_openmp "${CC:-cc}"
    want_command cmake
    want_command ninja-build ninja
    want_command pkg-config
    want_command npm
    want_library libmicrohttpd-dev libmicrohttpd
    want_library libmuparser-dev muparser
    want_library libjansson-dev jansson
    want_library libsqlite3-dev sqlite3
    want_library libopenblas-dev openblas
    want_library liblapacke-dev lapacke
    want_library libsodium-dev libsodium
    want_library zlib1g-dev zlib
    want_library libexpat1-dev expat
    want_library libzip-dev libzip
    want_library libtiff-dev libtiff-4
}

needs_core() {
    needs_build
    want_library libcmocka-dev cmocka
}

needs_arm() {
    needs_build
    # On ARM itself, the native compiler has this name.
    want "gcc-aarch64-linux-gnu libc6-dev-arm64-cross" compiles_openmp aarch64-linux-gnu-gcc
}

needs_fuzz() {
    local suffix
    needs_build
    suffix=$(llvm_suffix)
    want_command "clang$suffix"
    want "libomp$suffix-dev" compiles_openmp "clang$suffix"
    # Before Debian 12, libFuzzer came with clang itself, and this package did not exist.
    if apt-cache show "libclang-rt$suffix-dev" &>/dev/null; then
        want "libclang-rt$suffix-dev" has_libfuzzer "clang$suffix"
    fi
}

has_libfuzzer() {
    echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' |
        "$1" -fsanitize=fuzzer -x c - -o /dev/null
}

needs_package() {
    needs_build
    want_command dpkg-dev dpkg-shlibdeps
    want_command file
}

needs_install() {
    needs_api
    needs_package
    want_command groff-base groff
    want_command g++ c++
}

needs_api() {
    needs_core
    want_command curl
    want_command gmsh
    want_command time /usr/bin/time
    want_module pytest
    want_module numpy
    want_module jsonschema
    want_module hypothesis
    want_module meshio
    want_module tifffile
    want_module mrcfile
    if ((EUID == 0)); then # only root can start the test cluster
        want_command iproute2 ip
        want_command slurmctld
        want_command slurmd
        want_command slurm-client sbatch
    fi
}

needs_web() {
    needs_core
    want_module pytest
    want_module selenium
    if ! grep -qsE '^ID(_LIKE)?=.*ubuntu' /etc/os-release; then
        want_command chromium
        want_command chromium-driver chromedriver
    elif [[ -S /run/snapd.socket ]]; then
        # Ubuntu has Chromium only as a snap. Without snapd, as in a container, the test is skipped.
        want_command chromium-chromedriver chromedriver
    fi
}

needs_lint() {
    local suffix
    needs_core
    suffix=$(llvm_suffix)
    want_command "clang-format$suffix"
    want_command "clang-tidy$suffix"
    want "libomp$suffix-dev" has_clang_openmp "clang-tidy$suffix"
    want_command shellcheck
    want_module flake8
    want_module mypy
}

has_clang_openmp() {
    "$1" --checks='-*,misc-*' /dev/null -- -fopenmp -include omp.h -x c
}

# Releases of clang-format disagree on layout, so take version 14 wherever it can be had.
llvm_suffix() {
    if command -v clang-format-14 &>/dev/null ||
        [[ $(LC_ALL=C apt-cache policy clang-format-14 2>/dev/null) == *Candidate:\ [0-9]* ]]; then
        echo -14
    fi
}

find_missing() {
    local group
    missing=()
    for group; do
        "needs_$group"
    done
    mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sed '/^$/d' | sort -u)
}

apt_get() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@" >&2
}

# require GROUPS... installs what the functions needs_GROUP find missing.
require() {
    find_missing "$@"
    ((${#missing[@]} > 0)) || return 0
    command -v apt-get &>/dev/null ||
        die "install what your system has for these Debian packages: ${missing[*]}"
    ((EUID == 0)) || command -v sudo &>/dev/null ||
        die "as root, run: apt-get update && apt-get install ${missing[*]}"
    apt_get update || say "some package lists could not be updated; trying with the rest"
    find_missing "$@" # the lists decide which LLVM is on offer
    say "installing ${missing[*]}"
    apt_get install -y --no-install-recommends "${missing[@]}"
}
