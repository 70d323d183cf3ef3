/* Kelvin's solution of linear elasticity, with Poisson's ratio nu as its parameter (at first 0.3):
 *
 *   U_ij = (3 - 4 nu) delta_ij / r + r_i r_j / r^3
 *
 * No physics uses it yet. It is the smallest model of a family, and tests the parameters. */
#ifndef HYBEM_KERNELS_ELASTICITY_H
#define HYBEM_KERNELS_ELASTICITY_H

#include "kernels/kernel.h"

extern const hybem_kernel hybem_kelvin;

#endif
