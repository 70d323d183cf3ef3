/* Where points are: in the medium, on the surface or in the body. */
#ifndef HYBEM_DISCRETISATION_LOCATE_H
#define HYBEM_DISCRETISATION_LOCATE_H

#include "hybem/solution.h"
#include "operators/far.h"

typedef struct {
    hybem_location location;
    /* The nearest point of the surface, if it is within a hundredth of the body's size; otherwise
     * the element is -1 and the distance that hundredth. */
    hybem_host nearest;
    double distance;
} hybem_place;

/* Within this distance of a body, a point is on it. */
double hybem_touching_distance(const hybem_mesh *mesh, int body);

/* A scheme that is good enough to tell inside from outside. */
hybem_status hybem_locator_init(hybem_far *locator, const hybem_space *space, hybem_error *err);
hybem_status hybem_locate(const hybem_far *locator, const hybem_target *targets, int count,
                          hybem_place *places, hybem_stage stage, hybem_error *err);

/* Whether a point off one body's surface is within it. */
hybem_status hybem_body_holds(const hybem_far *locator, int body, vec3 x, bool *holds,
                              hybem_error *err);

#endif
