# shellcheck shell=bash
# The CMake builds.

# A folder that steps running side by side read, and so must not configure again.
finished_build=

finish_build() {
    build_with_tests "$BUILD"
    finished_build=$BUILD
}

# configure FOLDER OPTIONS... Later options win, so nothing is left over from another command.
configure() {
    local folder=$1
    shift
    require_node_modules # the browser libraries are compiled in
    cmake -G Ninja -S "$ROOT" -B "$folder" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
        -DHYBEM_SERVER=ON -DHYBEM_TESTS=OFF -DHYBEM_SANITIZE=OFF -DHYBEM_WERROR=OFF "$@"
}

# For users: a warning from a newer compiler must not stop this build.
build_product() {
    require build
    configure "$BUILD"
    cmake --build "$BUILD"
}

# build_with_tests FOLDER OPTIONS...
build_with_tests() {
    [[ $1 != "$finished_build" ]] || return 0
    configure "$@" -DHYBEM_TESTS=ON -DHYBEM_WERROR=ON
    cmake --build "$1"
}

# Compiles every source for ARM and links nothing, so the host's library headers will do.
build_arm_objects() {
    local folder=$BUILD-arm host objects
    host=$("${CC:-cc}" -print-multiarch)
    configure "$folder" -DHYBEM_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux \
        -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
        -DCMAKE_SKIP_RPATH=ON -DCMAKE_C_FLAGS_RELEASE=-O0 -DCMAKE_C_FLAGS="-idirafter /usr/include/$host"
    mapfile -t objects < <(ninja -C "$folder" -t targets all | sed -n 's/\.o: .*/.o/p')
    ((${#objects[@]} > 0)) || die "the ARM build has no object to compile"
    ninja -C "$folder" "${objects[@]}"
}
