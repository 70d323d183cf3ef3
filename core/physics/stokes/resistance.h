/* From the loads of the modes to the resistance and what follows from it. */
#ifndef HYBEM_PHYSICS_STOKES_RESISTANCE_H
#define HYBEM_PHYSICS_STOKES_RESISTANCE_H

#include "physics/stokes/solution.h"

/* The load that one set puts on the mode that another set drives. */
double *hybem_set_load(const hybem_solution *solution, int rhs, int other);
/* Row by row, mixes of the sets whose resistance matrix is the identity; the strains keep their
 * ratios. An error that is small between these is small in every frame, against sqrt(R_ii R_jj),
 * and in the mobility too. NULL when out of memory. */
double *hybem_orthonormal_mixes(const hybem_solution *solution);
/* The norm of the difference of two resistances, between those mixes. */
double hybem_resistance_distance(const hybem_solution *a, const hybem_solution *b);
/* Row m is the mode m with the rotations about the geometry's center. */
void hybem_pivot_modes(const hybem_body *body, double modes[HYBEM_MODES][HYBEM_MODES]);
hybem_status hybem_resistance_conclude(hybem_solution *solution, hybem_error *err);

#endif
