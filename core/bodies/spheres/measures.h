/* The area, volume and centroid of a union of spheres, in closed form. */
#ifndef HYBEM_BODIES_SPHERES_MEASURES_H
#define HYBEM_BODIES_SPHERES_MEASURES_H

#include "bodies/spheres/caps.h"

/* The walls of cavities count in the area, and cavities do not count in the volume. */
typedef struct {
    double *areas; /* exposed, by sphere; to be freed, also after a failure */
    double area, volume;
    vec3 centroid;
    int components;
} hybem_union_measures;

hybem_status hybem_union_measure(const hybem_sphere_set *set, hybem_union_measures *measures,
                                 hybem_error *err);

#endif
