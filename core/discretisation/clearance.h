/* Refuses bodies that touch, overlap or lie in the wrong place. */
#ifndef HYBEM_DISCRETISATION_CLEARANCE_H
#define HYBEM_DISCRETISATION_CLEARANCE_H

#include "mesh/gaps.h"
#include "problem/conditions.h"

/* Bodies must be clear of each other, of the wall and of the container. */
hybem_status hybem_validate_gaps(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const hybem_gap *gaps, hybem_error *err);
/* They must lie in the container, and not in each other. A point source must lie in its body. */
hybem_status hybem_validate_places(const hybem_conditions *conditions, const hybem_space *space,
                                   hybem_error *err);

#endif
