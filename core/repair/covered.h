/* Patches that add nothing to a spline surface. They are found by points, since two copies may
 * differ in their knots and degrees, and one face of a solid may lie on several of others. */
#ifndef HYBEM_REPAIR_COVERED_H
#define HYBEM_REPAIR_COVERED_H

#include "repair/state.h"

/* Drops patches without area, and those that lie on others. */
hybem_status hybem_repair_drop_covered(hybem_repair_state *state, bool of_solids, hybem_error *err);

#endif
