/* A panel is graded, and refined, toward a whole side. So no border may end in the middle of one.
 */
#ifndef HYBEM_DISCRETISATION_REGIONS_JUNCTIONS_H
#define HYBEM_DISCRETISATION_REGIONS_JUNCTIONS_H

#include "spaces/panels.h"

/* Plans a cut where the region beyond a side of an element changes. `regions` is by element. */
void hybem_plan_for_junctions(const hybem_mesh *mesh, const int *regions, int element,
                              hybem_division divisions[2]);

#endif
