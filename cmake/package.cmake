# The Debian package that `cpack` makes of the install rules.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hybem project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "boundary-element service for Stokes flow and Laplace's equation")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Forces, flow and capacitance of curved bodies, with an error estimate.
Holds the service with its page, the command line, and libhybem with its headers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# dpkg-shlibdeps sees neither what dlopen loads nor what our SQL needs. Names have t64 from Ubuntu
# 24.04 and Debian 13 on.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       "libmicrohttpd12 (>= ${LEAST_libmicrohttpd}) | libmicrohttpd12t64"
       "libmuparser2v5 (>= ${LEAST_muparser})" "libsqlite3-0 (>= ${LEAST_sqlite3})"
       "libzip4 (>= ${LEAST_libzip}) | libzip4t64 | libzip5"
       "libtiff6 | libtiff5 (>= ${LEAST_libtiff})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh (>= ${LEAST_gmsh})")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenblas-dev, libexpat1-dev, zlib1g-dev, pkg-config, slurm-client")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/postinst
    ${PROJECT_SOURCE_DIR}/packaging/prerm ${PROJECT_SOURCE_DIR}/packaging/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
