/* The caps that a sphere's neighbours bury. The direction u from its centre is buried where
 * u . axis > height; that plane is the radical plane of the two spheres. */
#ifndef HYBEM_BODIES_SPHERES_CAPS_H
#define HYBEM_BODIES_SPHERES_CAPS_H

#include "base/tree.h"
#include "mesh/surface.h"

typedef struct {
    vec3 axis;
    double height;
    int neighbour;
} hybem_cap;

typedef struct {
    int sphere, batch;
    const hybem_cap *items; /* roughly the largest first */
    int count;
} hybem_caps;

/* Spheres in batches that lie close together, and so share one search for neighbours. */
typedef struct {
    const hybem_sphere *items; /* borrowed */
    int count;
    hybem_tree tree;
    hybem_ints batches; /* nodes of the tree */
} hybem_sphere_set;

hybem_status hybem_sphere_set_init(hybem_sphere_set *set, const hybem_sphere *spheres, int count,
                                   hybem_error *err);
void hybem_sphere_set_free(hybem_sphere_set *set);

/* Visits the spheres that are `wanted` (NULL: all), less those inside another. Batches run on
 * several threads, and each is visited in order. The visitor is false when out of memory. */
hybem_status hybem_caps_visit(const hybem_sphere_set *set, const bool *wanted,
                              bool (*visit)(void *user, const hybem_caps *caps), void *user,
                              hybem_error *err);

#endif
