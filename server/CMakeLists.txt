find_package(Threads REQUIRED)
require_libraries(SERVER_LIBRARIES expat jansson libsodium sqlite3 zlib)
# Only their headers: see http/exchange/mhd.h, request/formula/muparser.h, geometry/zip.h and
# geometry/tiff_pages.h.
require_libraries(LOADED_LIBRARIES libmicrohttpd muparser libzip libtiff-4)

file(GLOB_RECURSE SERVER_SOURCES CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.c)
add_executable(hybem ${SERVER_SOURCES})
target_include_directories(hybem PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${LOADED_LIBRARIES_INCLUDE_DIRS})
target_compile_definitions(hybem PRIVATE ${LEAST_DEFINITIONS})
target_link_libraries(hybem PRIVATE hybem_core PkgConfig::SERVER_LIBRARIES Threads::Threads m
                      ${CMAKE_DL_LIBS})

include(${CMAKE_CURRENT_SOURCE_DIR}/assets.cmake OPTIONAL)
