/* The arcs of a cap's rim that no other cap buries. Together they bound the exposed part of a
 * sphere. */
#ifndef HYBEM_BODIES_SPHERES_ARCS_H
#define HYBEM_BODIES_SPHERES_ARCS_H

#include "bodies/spheres/caps.h"

/* It runs anticlockwise about the cap's axis, between two unit vectors that are normal to it. */
typedef struct {
    vec3 from, to;
    double angle;
} hybem_arc;

/* What is left of one rim. The caller provides `spans`. */
typedef struct {
    struct hybem_span {
        double from, to;
    } * spans;
    vec3 frame[2];
} hybem_rim;

/* The number of arcs on the rim of caps[which]. `rim->spans` must have room for count + 1. */
int hybem_rim_expose(hybem_rim *rim, const hybem_cap *caps, int count, int which);
hybem_arc hybem_rim_arc(const hybem_rim *rim, int index);

#endif
