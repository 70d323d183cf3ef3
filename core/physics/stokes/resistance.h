/* From the load matrix to the resistance, and what follows from it. */
#ifndef HYBEM_PHYSICS_STOKES_RESISTANCE_H
#define HYBEM_PHYSICS_STOKES_RESISTANCE_H

#include "physics/stokes/modes.h"
#include "results/solution.h"

/* Row m is the mode m with the rotations about `point`. */
void hybem_modes_about(const hybem_body *body, vec3 point, double modes[HYBEM_MODES][HYBEM_MODES]);
/* The matrices of the results are the resistance, and then the mobility. */
hybem_status hybem_resistance_conclude(hybem_solution *solution, hybem_error *err);

#endif
