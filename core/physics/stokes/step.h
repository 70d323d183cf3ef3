/* One step toward a tolerance: a solution on one mesh, corrected, with the estimate of its errors.
 */
#ifndef HYBEM_PHYSICS_STOKES_STEP_H
#define HYBEM_PHYSICS_STOKES_STEP_H

#include "physics/stokes/tolerances.h"

/* Starts zeroed. It points into itself, so it must not be moved. */
typedef struct {
    hybem_settings settings;
    hybem_equations equations;
    hybem_layers layers;
    hybem_outputs outputs;
    hybem_adjoints adjoints;
    hybem_error_weights weights;
    hybem_residuals residuals;
    hybem_correction *corrections;
    hybem_evidence evidence;
    hybem_estimate estimate;
} hybem_adaptive_step;

/* Borrows the solution, which is as hybem_solution_create leaves it. `memory` is free for a dense
 * matrix. */
hybem_status hybem_step_take(hybem_adaptive_step *step, hybem_solution *solution,
                             const hybem_problem *problem, const hybem_tolerances *tolerances,
                             double memory, hybem_stage stage, hybem_error *err);
void hybem_step_free(hybem_adaptive_step *step);

#endif
