/* A problem's bodies, checked and cut into their first panels. */
#ifndef HYBEM_PHYSICS_STOKES_LAYOUT_H
#define HYBEM_PHYSICS_STOKES_LAYOUT_H

#include "physics/stokes/projection.h"
#include "physics/stokes/surface_error.h"
#include "spaces/panels.h"

typedef struct {
    hybem_scene scene;
    hybem_panels panels; /* none if the space is the splines' */
    hybem_features features;
    double narrowest; /* the least gap over the size of the bodies at it, but at most 1 */
    double misfit;    /* the areas in a wrong region, each over that of the least region at it */
    hybem_surface_errors surface_errors;
} hybem_layout;

hybem_status hybem_layout_init(hybem_layout *layout, const hybem_problem *problem,
                               hybem_error *err);
/* The same without finding the regions' borders, so the panels have no regions. */
hybem_status hybem_layout_sketch(hybem_layout *layout, const hybem_problem *problem,
                                 hybem_error *err);
/* Refuses the same problems, but mostly without the cost of finding the regions' borders. */
hybem_status hybem_layout_check(const hybem_problem *problem, double *narrowest, hybem_error *err);
void hybem_layout_free(hybem_layout *layout);
hybem_status hybem_layout_discretise(const hybem_layout *layout,
                                     hybem_discretisation *discretisation, hybem_error *err);

/* The relative error that no refinement removes: that of welded seams and of CAD meshes, each
 * against the gap where it is, and the misfit. */
double hybem_layout_surface_error(const hybem_layout *layout);
/* Names the greatest part of that error, and says what to do. */
const char *hybem_layout_surface_advice(const hybem_layout *layout);

#endif
