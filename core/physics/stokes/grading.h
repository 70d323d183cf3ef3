/* How far each panel's sample points must reach toward its sides; see operators/sampling.h. */
#ifndef HYBEM_PHYSICS_STOKES_GRADING_H
#define HYBEM_PHYSICS_STOKES_GRADING_H

#include "physics/stokes/solution.h"

/* Sets the solution's gradings. */
hybem_status hybem_gradings_find(hybem_solution *solution, hybem_error *err);

#endif
