/* Which panels to cut and which degrees to raise, to take an error down by a given factor. */
#ifndef HYBEM_STOKES_REFINE_H
#define HYBEM_STOKES_REFINE_H

#include "geometry/panels.h"
#include "stokes/estimate.h"

typedef struct {
    double loads, probes;    /* the share of each error that may stay; 1 asks for nothing */
    bool may_cut, may_raise; /* set for each body */
} hybem_aim;

/* Gives all twins the indicators of the worst, so that they stay twins. Each has its neighbours
 * elsewhere, so their degrees are raised before they are cut. */
void hybem_unite_twins(const hybem_scene *scene, const hybem_mesh *mesh,
                       hybem_indicator *indicators);
/* Fills two divisions for each panel, and gives the nodes that they will have. */
double hybem_plan_refinement(const hybem_problem *problem, const hybem_space *space,
                             const hybem_indicator *indicators, hybem_aim aim,
                             hybem_division *divisions);

#endif
