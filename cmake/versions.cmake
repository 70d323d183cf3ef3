# The least version of each dependency; docs/install.md lists them. None is later than that of
# Ubuntu 22.04. The executable checks again those that may differ where it runs.
set(LEAST_GCC 11)
set(LEAST_CLANG 14)
set(LEAST_openblas 0.3.20)
set(LEAST_lapacke 3.9)
set(LEAST_expat 2.4)
set(LEAST_zlib 1.2.11)
set(LEAST_jansson 2.13)
set(LEAST_libsodium 1.0.18)
set(LEAST_sqlite3 3.37)
set(LEAST_libmicrohttpd 0.9.75)
set(LEAST_muparser 2.2.6)
set(LEAST_libzip 1.7)
set(LEAST_libtiff 4.3)
set(LEAST_gmsh 4.8)

if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_LESS LEAST_GCC
   OR CMAKE_C_COMPILER_ID STREQUAL Clang AND CMAKE_C_COMPILER_VERSION VERSION_LESS LEAST_CLANG)
  message(FATAL_ERROR "hybem needs GCC ${LEAST_GCC} or Clang ${LEAST_CLANG}, or later, and this "
                      "compiler is ${CMAKE_C_COMPILER_VERSION}. Name another in the variable CC.")
endif()

# require_libraries(PREFIX NAMES...) is pkg_check_modules with the least versions.
macro(require_libraries prefix)
  set(modules)
  foreach(name ${ARGN})
    string(REGEX REPLACE "-[0-9]+$" "" library ${name}) # as in libtiff-4
    list(APPEND modules "${name}>=${LEAST_${library}}")
  endforeach()
  pkg_check_modules(${prefix} REQUIRED IMPORTED_TARGET ${modules})
endmacro()

set(LEAST_DEFINITIONS LEAST_SQLITE="${LEAST_sqlite3}" LEAST_MICROHTTPD="${LEAST_libmicrohttpd}"
                      LEAST_GMSH="${LEAST_gmsh}")
