/* The paper's four schemes. Singular elements contain the point; the near ring is every other
 * element that shares a vertex with one. A pole has no ring. */
#ifndef HYBEM_SCHEMES_HYBRID_HYBRID_H
#define HYBEM_SCHEMES_HYBRID_HYBRID_H

#include "schemes/planner.h"

/* False when out of memory. */
bool hybem_hybrid_choose(const hybem_planner *planner, const hybem_target *target,
                         hybem_plan *plan);

#endif
