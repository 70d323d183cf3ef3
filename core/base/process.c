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

static bool blas_kernels_are_behind(const char *best)
{
    const char *own = openblas_get_corename();
    return strcmp(own, "Prescott") == 0 ||
           (strcmp(best, "SkylakeX") == 0 && (strcmp(own, "Haswell") == 0 || strcmp(own, "Zen") == 0));
}

/* On a processor newer than itself, OpenBLAS takes older kernels, whose LU is two to four times
 * slower. The variable must not stay: a child may run on another machine. */
static void choose_blas_kernels(void)
{
    static const char variable[] = "OPENBLAS_CORETYPE";
    const char *best = best_blas_kernels();
    if (!best || !gotoblas_dynamic_init || !gotoblas_dynamic_quit || getenv(variable) ||
        !blas_kernels_are_behind(best) || setenv(variable, best, 1) != 0)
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
    hybem_prepare_heap();
    prepare_blas_buffer();
}
