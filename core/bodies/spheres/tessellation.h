/* The exposed parts of spheres as flat triangles. */
#ifndef HYBEM_BODIES_SPHERES_TESSELLATION_H
#define HYBEM_BODIES_SPHERES_TESSELLATION_H

#include "bodies/spheres/caps.h"

typedef struct {
    int frequency; /* of each sphere's polyhedron; see geodesic.h */
    /* Faces are cut where they enter another sphere. Otherwise they are kept or dropped whole,
     * which gives far fewer. */
    bool cut;
} hybem_fineness;

/* Adds the faces of the spheres that are `kept` to empty facets. A face's label is the number of
 * its sphere. */
hybem_status hybem_tessellate_spheres(const hybem_sphere_set *set, const bool *kept,
                                      hybem_fineness fineness, hybem_facets *facets,
                                      hybem_error *err);

#endif
