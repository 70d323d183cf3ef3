/* What the user must know and the numbers do not show. These give false when out of memory. */
#ifndef HYBEM_RESULTS_WARNINGS_H
#define HYBEM_RESULTS_WARNINGS_H

#include "results/solution.h"

/* On a mesh as given there is no estimate, so these signs of trouble are all that there is. The
 * numbers are those of hybem_equations and hybem_mesh_plan. */
bool hybem_warn_of_given_mesh(hybem_solution *solution, double identity_error, double narrowest);
/* For every solution. */
bool hybem_warn_of_model(hybem_solution *solution);

#endif
