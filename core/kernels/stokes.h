/* The kernels of Stokes flow:
 *
 *   stokeslet           G_ij = delta_ij / r + r_i r_j / r^3
 *   stresslet           (T n)_ij = -6 r_i r_j (r . n) / r^5
 *   stokeslet_pressure  P_j = 2 r_j / r^3, which is minus the pressure that belongs to G
 *   stresslet_pressure  (Pi n)_j = 4 (3 r_j (r . n) / r^2 - n_j) / r^3
 *
 * Each has an image, which cancels its flow on a wall with the normal e (Blake 1971). By Lorentz's
 * reflection theorem, with the target's height h, the mirror J = I - 2 e e and gradients in r, the
 * flow (u, p) has the image
 *
 *   u* = -u - J (2 h grad (u . e) + h^2 grad p),    p* = p + 2 h e . grad p + 4 e . grad (u . e) */
#ifndef HYBEM_KERNELS_STOKES_H
#define HYBEM_KERNELS_STOKES_H

#include "kernels/kernel.h"

extern const hybem_kernel hybem_stokeslet, hybem_stresslet, hybem_stokeslet_pressure,
    hybem_stresslet_pressure;

#endif
