/* Which panels to cut and which degrees to raise, to take their errors down by given factors. */
#ifndef HYBEM_PHYSICS_STOKES_REFINE_H
#define HYBEM_PHYSICS_STOKES_REFINE_H

#include "physics/stokes/marking.h"
#include "spaces/panels.h"

/* Below this decay the fields are taken to be singular on the panel, or close to it. */
#define HYBEM_SMOOTH_DECAY 1.75

/* Fills two divisions for each panel, and gives the nodes that they will have. */
double hybem_plan_refinement(const hybem_problem *problem, const hybem_space *space,
                             const hybem_mark *marks, hybem_division *divisions);

#endif
