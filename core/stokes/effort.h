/* How accurately each part of a step must work, for a tolerance to be met. */
#ifndef HYBEM_STOKES_EFFORT_H
#define HYBEM_STOKES_EFFORT_H

#include "stokes/estimate.h"

/* The tolerance of the residual's integrals, before gaps and needles tighten it. */
double hybem_quadrature_for(const hybem_problem *problem);
/* `narrowest` is the layout's. Leaves `memory` and `means` open. */
hybem_settings hybem_settings_for(const hybem_problem *problem, double narrowest);
hybem_precision hybem_precision_for(const hybem_problem *problem, const hybem_mesh *mesh,
                                    double narrowest);

/* Collocation is cheaper than Galerkin's equations, but only stable on a smooth body with no thin
 * parts. */
bool hybem_mesh_is_plump(const hybem_mesh *mesh);
/* Until a second step shows how good the raw estimates are, they count for this much more. They
 * fall short where a panel is long against the body's thickness or a gap. */
double hybem_untried_excess(const hybem_mesh *mesh, double narrowest);

#endif
