#include "base/cpu.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>

#include "hybem/context.h"

static const char *const isa_names[] = {"portable", "avx2", "avx512"};

hybem_isa hybem_isa_best(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma"))
        return HYBEM_ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return HYBEM_ISA_AVX2;
#endif
    return HYBEM_ISA_PORTABLE;
}

hybem_isa hybem_isa_chosen(void)
{
    static atomic_int chosen = -1;
    int isa = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (isa < 0) {
        const char *wish = getenv("HYBEM_SIMD");
        isa = (int)hybem_isa_best();
        for (int lesser = 0; wish && lesser < isa; lesser++)
            if (strcasecmp(wish, isa_names[lesser]) == 0)
                isa = lesser;
        atomic_store_explicit(&chosen, isa, memory_order_relaxed);
    }
    return (hybem_isa)isa;
}

const char *hybem_simd_name(void)
{
    return isa_names[hybem_isa_chosen()];
}
