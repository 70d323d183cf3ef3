/* Settings of the whole process, which a library may make only when asked. */
#include <cblas.h>
#include <string.h>

#include "base/cpu.h"
#include "base/memory.h"
#include "hybem/context.h"

/* OpenBLAS's own, and not in every build of it. */
__attribute__((weak)) void gotoblas_dynamic_init(void);
__attribute__((weak)) void gotoblas_dynamic_quit(void);
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

static const char *best_blas_kernels(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq"))
        return "SkylakeX";
#endif
    return hybem_isa_best() == HYBEM_ISA_PORTABLE ? NULL : "Haswell";
}

/* On a processor newer than itself, OpenBLAS takes its oldest kernels, whose LU is four times
 * slower. The variable must not stay: a child may run on another machine. */
static void choose_blas_kernels(void)
{
    static const char variable[] = "OPENBLAS_CORETYPE";
    const char *best = best_blas_kernels();
    if (!best || !gotoblas_dynamic_init || !gotoblas_dynamic_quit || getenv(variable) ||
        strcmp(openblas_get_corename(), "Prescott") != 0 || setenv(variable, best, 1) != 0)
        return;
    gotoblas_dynamic_quit();
    gotoblas_dynamic_init();
    unsetenv(variable);
}

/* OpenBLAS packs its matrices into buffers of 16 MB or more, which it keeps. */
static void prepare_blas_buffer(void)
{
    char *buffer = blas_memory_alloc && blas_memory_free ? blas_memory_alloc(0) : NULL;
    if (buffer) {
        hybem_ask_for_huge_pages(buffer, (size_t)8 << 20);
        blas_memory_free(buffer);
    }
}

void hybem_prepare_process(void)
{
    choose_blas_kernels();
    hybem_prepare_heap(hybem_threads());
    prepare_blas_buffer();
}
