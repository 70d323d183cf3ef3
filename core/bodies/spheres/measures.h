/* The area, volume and centroid of a union of spheres, in closed form. */
#ifndef HYBEM_BODIES_SPHERES_MEASURES_H
#define HYBEM_BODIES_SPHERES_MEASURES_H

#include "bodies/spheres/caps.h"

/* The walls of cavities count in the area, and cavities do not count in the volume. */
typedef struct {
    /* By sphere; to be freed, also after a failure. One that is not on the outside of a component
     * counts to the first. */
    double *areas; /* exposed */
    int *component_of;
    double area, volume;
    vec3 centroid;
    int components;
} hybem_union_measures;

hybem_status hybem_union_measure(const hybem_sphere_set *set, hybem_union_measures *measures,
                                 hybem_error *err);

#endif
