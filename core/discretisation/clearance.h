/* Refuses bodies that touch, overlap or lie in the wrong place. */
#ifndef HYBEM_DISCRETISATION_CLEARANCE_H
#define HYBEM_DISCRETISATION_CLEARANCE_H

#include "mesh/gaps.h"
#include "problem/conditions.h"

/* Bodies must be clear of each other, of the wall and of the container. */
hybem_status hybem_validate_gap(const hybem_model *model, const hybem_mesh *mesh, int body,
                                hybem_gap gap, hybem_error *err);
/* Says that the point x of a body lies in the holder, or outside it if that is the container. */
hybem_status hybem_refuse_nesting(const hybem_model *model, const hybem_mesh *mesh, int body,
                                  int holder, vec3 x, hybem_error *err);
/* Bodies must lie in the container, and not in each other. A point source must lie in its body. */
hybem_status hybem_validate_places(const hybem_conditions *conditions, const hybem_space *space,
                                   hybem_error *err);

#endif
