/* What is reported of the bodies and their regions, from a solution's fields and loads. */
#ifndef HYBEM_PHYSICS_STOKES_RESULTS_H
#define HYBEM_PHYSICS_STOKES_RESULTS_H

#include "physics/stokes/loads.h"

/* Fills in the resistance, or the bodies' and regions' results and the peaks. It may be called
 * again after a correction. */
hybem_status hybem_results_find(hybem_solution *solution, hybem_error *err);
/* The flow at the problem's probes, with integrals of this tolerance. */
hybem_status hybem_results_at_probes(hybem_solution *solution, const hybem_problem *problem,
                                     double tolerance, hybem_stage stage, hybem_error *err);
/* Whether a body's reported motion is the one that fits its surface velocity best. */
bool hybem_motion_is_fitted(const hybem_solution *solution, int body);

#endif
