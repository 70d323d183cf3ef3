/* What an image's values are like: their range, and a threshold that suits them. */
#ifndef HYBEM_FORMATS_IMAGES_LEVELS_H
#define HYBEM_FORMATS_IMAGES_LEVELS_H

#include "hybem/image.h"

typedef struct {
    double least, greatest;
    bool grey;      /* there are more than two values */
    size_t missing; /* voxels that are NaN, which count for nothing else */
} hybem_levels;

/* Refuses an image that is empty or has an infinite value. */
hybem_status hybem_levels_find(const hybem_image *image, hybem_levels *levels, hybem_error *err);
/* Otsu's threshold, which gives the greatest variance between the two classes of voxels. It is at
 * least `least`, and less than `greatest`. */
hybem_status hybem_levels_otsu(const hybem_image *image, const hybem_levels *levels,
                               double *threshold, hybem_error *err);
/* Counts the voxels at the image's border: those up to the level, those above it, and NaN. */
hybem_status hybem_levels_at_border(const hybem_image *image, double level, size_t counts[3],
                                    hybem_error *err);

#endif
