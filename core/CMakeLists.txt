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

add_library(hybem_core STATIC ${core_sources})
set_target_properties(hybem_core PROPERTIES OUTPUT_NAME hybem)
target_include_directories(hybem_core PUBLIC include PRIVATE . ${BLAS_INCLUDE_DIRS} ${LAPACKE_INCLUDE_DIRS})
target_compile_definitions(hybem_core PRIVATE HYBEM_VERSION="${PROJECT_VERSION}")
target_compile_options(hybem_core PRIVATE ${OpenMP_C_FLAGS} -fno-math-errno -ffp-contract=fast)
target_link_libraries(hybem_core PRIVATE ${numerics_libraries} PkgConfig::READERS m)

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
  target_sources(hybem_core PRIVATE $<TARGET_OBJECTS:hybem_${name}>)
endfunction()

add_instruction_set(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_instruction_set(avx2 -mavx2 -mfma)
  add_instruction_set(avx512 -mavx512f -mfma)
endif()
