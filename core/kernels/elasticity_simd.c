#include "kernels/elasticity.h"
#include "kernels/loops.h"

static double kelvin_reference(const hybem_pair *at, int i, int j)
{
    const double r = v3_norm(at->r);
    return (3 - 4 * at->parameters[0]) * (i == j) / r + at->r.at[i] * at->r.at[j] / (r * r * r);
}

SIMD_INLINE void kelvin(const pair_lanes *p, lanes *entries)
{
    const lanes diagonal = (3 - 4 * p->parameters[0]) * p->first;
    symmetric(p->r, p->third, &diagonal, entries);
}

HYBEM_KERNEL(kelvin, HYBEM_SYMMETRIC, .power = 3, .parameters = {0.3},
             .fmm = {.equivalent = &hybem_kelvin});
