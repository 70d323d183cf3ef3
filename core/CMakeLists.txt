find_package(OpenMP REQUIRED COMPONENTS C)
# OpenBLAS has LAPACK inside. LAPACKE gives the header; loading its library would only slow the start.
require_libraries(BLAS openblas)
require_libraries(LAPACKE lapacke)
require_libraries(READERS expat zlib)

# Loading the shared OpenBLAS and its Fortran runtime takes as long as a small solve. Linked in,
# these two also start after server/cli/startup.c has chosen their defaults.
option(HYBEM_STATIC_NUMERICS "Link OpenBLAS and libgomp statically, where they are installed so" ON)
find_library(OPENBLAS_ARCHIVE libopenblas.a HINTS ${BLAS_LIBRARY_DIRS})
string(REGEX REPLACE "\\.so$" ".a" gomp_archive "${OpenMP_gomp_LIBRARY}")
if(HYBEM_STATIC_NUMERICS AND OPENBLAS_ARCHIVE AND EXISTS "${gomp_archive}" AND NOT HYBEM_SANITIZE)
  set(numerics_libraries ${OPENBLAS_ARCHIVE} ${gomp_archive} pthread ${CMAKE_DL_LIBS})
else()
  set(numerics_libraries PkgConfig::BLAS OpenMP::OpenMP_C)
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
set(simd_sources ${core_sources})
list(FILTER simd_sources INCLUDE REGEX "_simd\\.c$")
list(FILTER core_sources EXCLUDE REGEX "_simd\\.c$")

# The sources are compiled once, for both libraries. Only what the public headers declare is visible.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_library(hybem_objects OBJECT ${core_sources})
target_include_directories(hybem_objects PRIVATE include . ${BLAS_INCLUDE_DIRS}
                           ${LAPACKE_INCLUDE_DIRS} ${READERS_INCLUDE_DIRS})
target_compile_definitions(hybem_objects PRIVATE HYBEM_VERSION="${PROJECT_VERSION}")
target_compile_options(hybem_objects PRIVATE ${OpenMP_C_FLAGS} -fno-math-errno -ffp-contract=fast
                       -fno-semantic-interposition)
set(objects $<TARGET_OBJECTS:hybem_objects>)

# Each *_simd.c is compiled once for each instruction set; base/cpu.h picks one at run time.
function(add_instruction_set name)
  add_library(hybem_${name} OBJECT ${simd_sources})
  target_include_directories(hybem_${name} PRIVATE include .)
  target_compile_definitions(hybem_${name} PRIVATE HYBEM_SIMD=${name})
  target_compile_options(hybem_${name} PRIVATE -fno-math-errno -ffp-contract=fast ${ARGN})
  if(HYBEM_FUZZ)
    # No fuzzer reaches the vector code, which takes a minute to compile with instruments.
    target_compile_options(hybem_${name} PRIVATE -O0 -fno-sanitize=all)
  endif()
  set(objects ${objects} $<TARGET_OBJECTS:hybem_${name}> PARENT_SCOPE)
endfunction()

add_instruction_set(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_instruction_set(avx2 -mavx2 -mfma)
  add_instruction_set(avx512 -mavx512f -mfma)
endif()

# The archive, which the executable and the tests link.
add_library(hybem_core STATIC ${objects})
set_target_properties(hybem_core PROPERTIES OUTPUT_NAME hybem)
target_include_directories(hybem_core PUBLIC include)
target_link_libraries(hybem_core PRIVATE ${numerics_libraries} PkgConfig::READERS m)

# The shared library takes the shared OpenBLAS and OpenMP, which its program may use too.
add_library(hybem_shared SHARED ${objects})
set_target_properties(hybem_shared PROPERTIES OUTPUT_NAME hybem SOVERSION ${ABI_VERSION}
                      VERSION ${ABI_VERSION}.${VERSION_MINOR}.${VERSION_PATCH})
target_link_libraries(hybem_shared PRIVATE PkgConfig::BLAS OpenMP::OpenMP_C PkgConfig::READERS m)
# OpenMP's named locks ignore the visibility.
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: hybem_*; local: *; };\n")
target_link_options(hybem_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
