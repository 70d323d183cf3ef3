#include "kernels/kernel.h"

double hybem_kernel_reference(hybem_kernel_id id, vec3 r, vec3 n, int row, int column)
{
    const double length = v3_norm(r), cube = length * length * length;
    const double rn = v3_dot(r, n), ri = r.at[row], rj = r.at[column];
    switch (id) {
    case HYBEM_INVERSE_DISTANCE:
        return 1 / length;
    case HYBEM_STOKESLET:
        return (row == column) / length + ri * rj / cube;
    case HYBEM_STRESSLET:
        return -6 * ri * rj * rn / (cube * length * length);
    case HYBEM_STOKESLET_PRESSURE:
        return 2 * rj / cube;
    case HYBEM_STRESSLET_PRESSURE:
        return 4 * (3 * rj * rn / (length * length) - n.at[column]) / cube;
    default:
        return NAN;
    }
}
