/* A placed body as flat polygons. Flat faces stay as they are. A curved element is cut into cells,
 * and each is moved along its normal until it lies as much above the element as below. That cancels
 * the error of first order in the distance (Pironneau 1973). */
#ifndef HYBEM_AGGLOMERATES_FLATTEN_H
#define HYBEM_AGGLOMERATES_FLATTEN_H

#include "agglomerates/polygons.h"
#include "bodies/scene.h"

typedef struct {
    hybem_polygons *polygons; /* they are added here */
    hybem_corner_pool **corners;
    double allowed_error; /* relative, of the body's loads */
    /* What came of it: that error, the polygons' greatest distance from the surface, and that from
     * the body's middle. */
    double error, distance, size;
} hybem_flattening;

hybem_status hybem_flatten_body(hybem_flattening *flat, const hybem_scene *scene, int body,
                                hybem_error *err);

#endif
