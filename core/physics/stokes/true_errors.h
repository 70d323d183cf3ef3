/* A solution against the exact one, where that is known. Nothing here feeds back into a solve. */
#ifndef HYBEM_PHYSICS_STOKES_TRUE_ERRORS_H
#define HYBEM_PHYSICS_STOKES_TRUE_ERRORS_H

#include "physics/stokes/solution.h"

/* Fills in the summary's errors. */
hybem_status hybem_true_errors(hybem_solution *solution, const hybem_problem *problem,
                               hybem_error *err);
/* |t_h - t| over |t| for a translation, and over the greatest |t| otherwise, as in the paper. Only
 * after hybem_true_errors. */
double hybem_traction_error(const hybem_solution *solution, const hybem_frame *frame,
                            vec3 traction);

#endif
