pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

if(HYBEM_SANITIZE)
  add_compile_definitions(HYBEM_SANITIZE)
endif()

add_compile_definitions(TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

# Problems with exact answers. Of the core's private headers they use only base/vec3.h.
file(GLOB_RECURSE exact_sources CONFIGURE_DEPENDS exact/*.c)
add_library(hybem_exact STATIC ${exact_sources})
target_include_directories(hybem_exact PRIVATE ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(hybem_exact PUBLIC hybem_core m)

# These see the core's private headers too.
file(GLOB core_tests CONFIGURE_DEPENDS core/test_*.c)
foreach(source ${core_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/core)
  target_link_libraries(${name} PRIVATE hybem_exact PkgConfig::CMOCKA m)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
# It reads the thread counts of the OpenBLAS and OpenMP that the core links.
target_include_directories(test_threads PRIVATE ${BLAS_INCLUDE_DIRS})
target_compile_options(test_threads PRIVATE ${OpenMP_C_FLAGS})

file(GLOB benchmarks CONFIGURE_DEPENDS bench/bench_*.c)
foreach(source ${benchmarks})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/core)
  target_link_libraries(${name} PRIVATE hybem_exact m)
endforeach()
# The pair-rate limit needs fused multiply-adds, as the core has them.
target_compile_options(bench_sum PRIVATE -ffp-contract=fast)
