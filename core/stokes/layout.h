/* A problem's bodies, checked and cut into their first panels. */
#ifndef HYBEM_STOKES_LAYOUT_H
#define HYBEM_STOKES_LAYOUT_H

#include "geometry/panels.h"
#include "stokes/conditions.h"

typedef struct {
    hybem_scene scene;
    hybem_panels panels; /* none if the space is the splines' */
    double narrowest;    /* the least gap over the size of the bodies at it, but at most 1 */
    bool crooked;        /* a border between regions runs across a panel */
} hybem_layout;

hybem_status hybem_layout_init(hybem_layout *layout, const hybem_problem *problem,
                               hybem_error *err);
void hybem_layout_free(hybem_layout *layout);
hybem_status hybem_layout_body(const hybem_layout *layout, hybem_body *body, hybem_error *err);

#endif
