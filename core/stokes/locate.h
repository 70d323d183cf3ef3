/* Where points are: in the fluid, on the surface or in the body. */
#ifndef HYBEM_STOKES_LOCATE_H
#define HYBEM_STOKES_LOCATE_H

#include "base/work.h"
#include "geometry/space.h"

/* windings[k] is about 1 inside a closed component, 0 outside and between them on the surface. */
hybem_status hybem_windings(const hybem_space *space, const hybem_target *targets, int count,
                            double *windings, hybem_stage stage, hybem_error *err);

#endif
