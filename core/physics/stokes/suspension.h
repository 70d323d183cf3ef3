/* The viscosity of a dilute suspension of one kind of body, at low shear:
 *
 *   eta_suspension = eta (1 + [eta] volume fraction)
 *
 * All orientations are then about equally likely. [eta] has a viscous part, the free body's mean
 * stresslet, and a Brownian part, from the diffusion that undoes the flow's slight alignment. */
#ifndef HYBEM_PHYSICS_STOKES_SUSPENSION_H
#define HYBEM_PHYSICS_STOKES_SUSPENSION_H

#include "physics/stokes/modes.h"
#include "results/solution.h"

/* Fills in the summary's two intrinsic viscosities. `mobility` is that of a lone body's modes. */
hybem_status hybem_intrinsic_viscosities(hybem_solution *solution,
                                         double mobility[HYBEM_MODES][HYBEM_MODES],
                                         hybem_error *err);

#endif
