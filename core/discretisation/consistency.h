/* Refuses conditions that overlap, leave a gap or are not finite. */
#ifndef HYBEM_DISCRETISATION_CONSISTENCY_H
#define HYBEM_DISCRETISATION_CONSISTENCY_H

#include "problem/conditions.h"

/* `regions` gives the region of each element, or is NULL if the elements are not cut along the
 * borders. */
hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err);

#endif
