/* The choice among the builds of each *_simd.c. */
#ifndef HYBEM_BASE_CPU_H
#define HYBEM_BASE_CPU_H

typedef enum { HYBEM_ISA_PORTABLE, HYBEM_ISA_AVX2, HYBEM_ISA_AVX512 } hybem_isa;
enum { HYBEM_ISA_COUNT = HYBEM_ISA_AVX512 + 1 };

/* The best that this CPU runs, and the one in use. */
hybem_isa hybem_isa_best(void);
hybem_isa hybem_isa_chosen(void);

/* HYBEM_SIMD_DECLARE(type, name) declares the constant that each build defines under
 * HYBEM_SIMD_NAME(name); HYBEM_SIMD_PICK(name, isa) is the address of one of them, and
 * HYBEM_SIMD_ALL(name) initialises an array of them all, by hybem_isa. */
#if defined(__x86_64__)
#define HYBEM_SIMD_DECLARE(type, name) extern const type name##_portable, name##_avx2, name##_avx512
#define HYBEM_SIMD_PICK(name, isa)                                                                 \
    ((isa) == HYBEM_ISA_AVX512 ? &name##_avx512                                                    \
     : (isa) == HYBEM_ISA_AVX2 ? &name##_avx2                                                      \
                               : &name##_portable)
#define HYBEM_SIMD_ALL(name)                                                                       \
    {                                                                                              \
        &name##_portable, &name##_avx2, &name##_avx512                                             \
    }
#else
#define HYBEM_SIMD_DECLARE(type, name) extern const type name##_portable
#define HYBEM_SIMD_PICK(name, isa) ((void)(isa), &name##_portable)
#define HYBEM_SIMD_ALL(name)                                                                       \
    {                                                                                              \
        &name##_portable                                                                           \
    }
#endif

/* Arrays that vector code reads or writes are padded to a multiple of this. */
enum { HYBEM_PADDING = 16 };

static inline int hybem_padded(int count)
{
    return (count + HYBEM_PADDING - 1) / HYBEM_PADDING * HYBEM_PADDING;
}

#endif
