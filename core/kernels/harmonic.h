/* Two scalar kernels, which also serve geometry and the quadrature experiments:
 *
 *   inverse_distance  1 / r
 *   solid_angle       -(r . n) / r^3. Over a closed surface with outward normals, its integral is
 *                     -4 pi for a target inside, and 0 for one outside. */
#ifndef HYBEM_KERNELS_HARMONIC_H
#define HYBEM_KERNELS_HARMONIC_H

#include "kernels/kernel.h"

extern const hybem_kernel hybem_inverse_distance, hybem_solid_angle;

#endif
