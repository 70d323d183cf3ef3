/* Panels that each lie in one region. */
#ifndef HYBEM_DISCRETISATION_REGIONS_BORDERS_H
#define HYBEM_DISCRETISATION_REGIONS_BORDERS_H

#include "problem/conditions.h"
#include "spaces/panels.h"

/* Cuts the panels along the borders, and sets their regions. The mesh is theirs from before. The
 * misfit is the sum of the areas in a wrong region, each over that of the least region at it. */
hybem_status hybem_panels_find_regions(hybem_panels *panels, const hybem_conditions *conditions,
                                       const hybem_mesh *mesh, double *misfit, hybem_error *err);

#endif
