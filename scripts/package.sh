# shellcheck shell=bash
# The Debian package; cmake/package.cmake describes it.

run_package() {
    (($# == 0)) || die "package takes no arguments"
    require package
    build_product
    rm -f "$BUILD"/hybem_*.deb
    (cd "$BUILD" && umask 022 && cpack)
}
