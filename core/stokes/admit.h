/* What can be refused once there is a first mesh. */
#ifndef HYBEM_STOKES_ADMIT_H
#define HYBEM_STOKES_ADMIT_H

#include "geometry/gaps.h"
#include "stokes/conditions.h"

/* Bodies must be clear of each other, of the wall and of the container. A point force gives an
 * exact outer flow only from inside its body. `gaps` may be NULL for one component with no wall. */
hybem_status hybem_admit_places(const hybem_conditions *conditions, const hybem_space *space,
                                const hybem_gap *gaps, hybem_error *err);
/* Each point needs one finite condition, and a closed container must be in balance. */
hybem_status hybem_admit_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                    hybem_error *err);

#endif
