/* From the loads of the six modes to the resistance and what follows from it. */
#ifndef HYBEM_STOKES_RESISTANCE_H
#define HYBEM_STOKES_RESISTANCE_H

#include "stokes/solution.h"

hybem_status hybem_resistance_conclude(hybem_solution *solution, hybem_error *err);
/* Mixes of the modes whose resistance matrix is the identity. An error that is small between these
 * is small in every frame, against sqrt(R_ii R_jj), and in the mobility too. */
void hybem_orthonormal_modes(const hybem_solution *solution, hybem_mix modes[HYBEM_MODES]);

#endif
