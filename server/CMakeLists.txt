find_package(Threads REQUIRED)
pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET
                  jansson libsodium sqlite3 zlib)
# Only their headers: see http/mhd.h and request/muparser.h.
pkg_check_modules(MICROHTTPD REQUIRED libmicrohttpd)
pkg_check_modules(MUPARSER REQUIRED muparser)

file(GLOB_RECURSE SERVER_SOURCES CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.c)
add_executable(hybem ${SERVER_SOURCES})
target_include_directories(hybem PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${MICROHTTPD_INCLUDE_DIRS}
                           ${MUPARSER_INCLUDE_DIRS})
target_link_libraries(hybem PRIVATE hybem_core PkgConfig::SERVER_LIBRARIES Threads::Threads m
                      ${CMAKE_DL_LIBS})

include(${CMAKE_CURRENT_SOURCE_DIR}/assets.cmake OPTIONAL)
