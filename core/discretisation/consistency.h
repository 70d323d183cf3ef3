/* Refuses conditions that admit no solution. */
#ifndef HYBEM_DISCRETISATION_CONSISTENCY_H
#define HYBEM_DISCRETISATION_CONSISTENCY_H

#include "problem/conditions.h"

/* Each point needs one finite condition, and a closed container must be in balance. `regions`
 * gives the region of each element, or is NULL if the elements are not cut along the borders. */
hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err);

#endif
