/* The isosurface of an image by marching cubes, whose corners are the voxels' centres. A node
 * lies where the linear interpolant between two neighbours has the level. Toward NaN and toward
 * the image's border it lies halfway, so on the voxel's own face. */
#ifndef HYBEM_FORMATS_IMAGES_ISOSURFACE_H
#define HYBEM_FORMATS_IMAGES_ISOSURFACE_H

#include "hybem/image.h"
#include "nurbs/facets.h"

typedef struct {
    double level;
    bool below; /* the body has the values up to the level, not those above it */
    int most_faces;
} hybem_isosurface;

/* Adds closed, outward triangles. It stops early once there are more than `most_faces`. False when
 * out of memory. */
bool hybem_isosurface_extract(const hybem_isosurface *wanted, const hybem_image *image,
                              hybem_facets *facets);

#endif
