/* tests/core/test_kernels.c and test_fast.c check every kernel listed here, and its image. */
#include "kernels/elasticity.h"
#include "kernels/laplace.h"
#include "kernels/stokes.h"

const hybem_kernel *const hybem_kernels[] = {
    &hybem_stokeslet,
    &hybem_stresslet,
    &hybem_stokeslet_pressure,
    &hybem_stresslet_pressure,
    &hybem_inverse_distance,
    &hybem_solid_angle,
    &hybem_inverse_distance_gradient,
    &hybem_solid_angle_gradient,
    &hybem_kelvin,
    NULL,
};
