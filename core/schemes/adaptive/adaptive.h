/* The scheme auto: Gauss cells whose size and order follow from an error model (see cells.h). */
#ifndef HYBEM_SCHEMES_ADAPTIVE_ADAPTIVE_H
#define HYBEM_SCHEMES_ADAPTIVE_ADAPTIVE_H

#include "schemes/adaptive/sweep.h"
#include "schemes/scheme.h"

extern const hybem_scheme_row hybem_scheme_auto;

/* Whether the planner can serve a batch of targets at once, by the functions below. */
static inline bool hybem_planner_sweeps(const hybem_planner *planner)
{
    return planner->row == &hybem_scheme_auto;
}

/* Farther than its reach from an element's box, the far rule holds. */
double hybem_adaptive_reach(const hybem_planner *planner, int element);
/* Adds the elements that may reach into a box; false when out of memory. */
bool hybem_adaptive_collect(const hybem_planner *planner, const hybem_box *box,
                            hybem_ints *elements);
const hybem_tiling *hybem_adaptive_tiling(const hybem_planner *planner, int element);
hybem_cell_job hybem_adaptive_job(const hybem_planner *planner, int element);

#endif
