/* The surfaces of a scene, divided into agglomerates. Their number is free of the number of faces,
 * and they cover the faces themselves, so no geometry is lost however few they are. */
#ifndef HYBEM_AGGLOMERATES_AGGLOMERATION_H
#define HYBEM_AGGLOMERATES_AGGLOMERATION_H

#include "agglomerates/agglomerate.h"
#include "spaces/discretisation.h"

typedef struct hybem_agglomeration {
    hybem_agglomerate *items; /* body by body */
    int count;
    hybem_corner_pool *corners;
    hybem_tree tree; /* of the boxes about their balls */
    /* The relative error from replacing curved elements by polygons, and how far these lie off. */
    double flattening_error, flattening_distance;
} hybem_agglomeration;

enum { HYBEM_MOST_CUTS = 5 };

/* Each cut halves all parts so far, across a direction as in hybem_polygons_cut. */
typedef struct {
    int count;
    vec3 directions[HYBEM_MOST_CUTS];
} hybem_cuts;

/* Gives each body about `each` agglomerates of like extent, and sets the bodies' sizes. Curved
 * elements are flattened to the relative `error`. On failure too, *out is the caller's. */
hybem_status hybem_agglomeration_create(hybem_scene *scene, int each, double error,
                                        hybem_agglomeration **out, hybem_error *err);
/* `cuts` is by agglomerate. Unless it is NULL, `parents` gets the one that each new one came from.
 */
hybem_status hybem_agglomeration_refine(hybem_agglomeration *agglomeration, const hybem_cuts *cuts,
                                        hybem_ints *parents, hybem_error *err);
/* Accepts NULL. */
void hybem_agglomeration_destroy(hybem_agglomeration *agglomeration);
/* A tree of the boxes about their balls, enlarged by a factor. */
hybem_status hybem_agglomeration_tree(const hybem_agglomeration *agglomeration, double factor,
                                      hybem_tree *tree, hybem_error *err);

/* Agglomerate k becomes node k of a space of degree 0, which borrows the agglomeration. Its element
 * is a stand-in: the rectangle with the same area, centroid and principal axes. */
hybem_status hybem_discretisation_init_agglomerates(hybem_discretisation *discretisation,
                                                    const hybem_scene *scene,
                                                    const hybem_agglomeration *agglomeration,
                                                    hybem_error *err);

#endif
