pkg_check_modules(FUZZ_LIBRARIES REQUIRED IMPORTED_TARGET expat jansson libsodium)

if(NOT HYBEM_FUZZ)
  # Compiled in every test build, so that the linter and a changed header reach them.
  add_library(fuzz_targets OBJECT fuzz_assembly.c fuzz_json.c fuzz_request.c fuzz_surface.c
              fuzz_tiff.c)
  target_include_directories(fuzz_targets PRIVATE ${PROJECT_SOURCE_DIR}/server)
  target_link_libraries(fuzz_targets PRIVATE hybem_core PkgConfig::FUZZ_LIBRARIES)
  return()
endif()

# An archive, so that the linker takes only what parsing needs.
set(server ${PROJECT_SOURCE_DIR}/server)
file(GLOB_RECURSE parser_sources CONFIGURE_DEPENDS ${server}/base/*.c ${server}/geometry/*.c
     ${server}/request/*.c ${server}/kinds/*.c ${server}/study/*.c)
add_library(parser STATIC ${parser_sources})
target_include_directories(parser PUBLIC ${server})
target_compile_definitions(parser PRIVATE ${LEAST_DEFINITIONS})
target_link_libraries(parser PUBLIC hybem_core PkgConfig::FUZZ_LIBRARIES m ${CMAKE_DL_LIBS})

foreach(name assembly json request surface tiff)
  add_executable(fuzz_${name} fuzz_${name}.c)
  target_link_libraries(fuzz_${name} PRIVATE parser)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
