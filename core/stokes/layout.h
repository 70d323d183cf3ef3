/* A problem's bodies, checked and cut into their first panels. */
#ifndef HYBEM_STOKES_LAYOUT_H
#define HYBEM_STOKES_LAYOUT_H

#include "geometry/panels.h"
#include "stokes/conditions.h"

typedef struct {
    hybem_scene scene;
    hybem_panels panels; /* none if the space is the splines' */
    double narrowest;    /* the least gap over the size of the bodies at it, but at most 1 */
    double misfit;       /* the areas in a wrong region, each over that of the least region at it */
} hybem_layout;

hybem_status hybem_layout_init(hybem_layout *layout, const hybem_problem *problem,
                               hybem_error *err);
/* Refuses the same problems, but mostly without the cost of finding the regions' borders. */
hybem_status hybem_layout_check(const hybem_problem *problem, hybem_error *err);
void hybem_layout_free(hybem_layout *layout);
hybem_status hybem_layout_body(const hybem_layout *layout, hybem_body *body, hybem_error *err);

#endif
