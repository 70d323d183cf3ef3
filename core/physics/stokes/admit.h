/* What can be refused once there is a first mesh. */
#ifndef HYBEM_PHYSICS_STOKES_ADMIT_H
#define HYBEM_PHYSICS_STOKES_ADMIT_H

#include "mesh/gaps.h"
#include "physics/stokes/conditions.h"

/* Bodies must be clear of each other, of the wall and of the container. */
hybem_status hybem_validate_gaps(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const hybem_gap *gaps, hybem_error *err);
/* They must lie in the container, and not in each other. A point force gives an exact outer flow
 * only from inside its body. */
hybem_status hybem_validate_places(const hybem_conditions *conditions, const hybem_space *space,
                                   hybem_error *err);
/* Each point needs one finite condition, and a closed container must be in balance. `regions`
 * gives the region of each element, or is NULL if the elements are not cut along the borders. */
hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err);

#endif
