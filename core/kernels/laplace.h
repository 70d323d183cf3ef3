/* The kernels of Laplace's equation: those of harmonic.h, and their gradients in the target y,
 * which have 3 rows and 1 column:
 *
 *   inverse_distance_gradient  r_i / r^3
 *   solid_angle_gradient       (n_i - 3 r_i (r . n) / r^2) / r^3 */
#ifndef HYBEM_KERNELS_LAPLACE_H
#define HYBEM_KERNELS_LAPLACE_H

#include "kernels/harmonic.h"

extern const hybem_kernel hybem_inverse_distance_gradient, hybem_solid_angle_gradient;

#endif
