/* The forces, torques, stresslets and motions that are reported of the bodies and their regions. */
#ifndef HYBEM_PHYSICS_STOKES_LOADS_H
#define HYBEM_PHYSICS_STOKES_LOADS_H

#include "hybem/stokes.h"
#include "results/solution.h"

/* Their errors are set to NaN. */
hybem_status hybem_loads_report(hybem_solution *solution, hybem_error *err);
/* The loads on the container follow from those on the other bodies, and so do their errors. */
void hybem_loads_bound_container(hybem_solution *solution);
/* Whether the motion that is reported is the one that fits the surface velocity best. */
bool hybem_motion_is_fitted(const hybem_setup *setup, int body);
/* Replaces the integrals of a field against the modes by the shares of the modes that fit it. */
hybem_status hybem_fit_modes(const hybem_integrals *integrals, double *shares, hybem_error *err);

#endif
