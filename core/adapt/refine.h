/* Which panels to cut and which degrees to raise, to take their errors down by given factors. */
#ifndef HYBEM_ADAPT_REFINE_H
#define HYBEM_ADAPT_REFINE_H

#include "adapt/marking.h"
#include "spaces/panels.h"

/* Fills two divisions for each panel, and gives the nodes that they will have. */
double hybem_plan_refinement(const hybem_model *model, const hybem_space *space,
                             const hybem_mark *marks, hybem_division *divisions);

#endif
