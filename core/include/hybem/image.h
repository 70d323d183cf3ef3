/* A voxel image in memory, and the body that it shows. hybem_surface_read_with does this for the
 * image files that it knows. */
#ifndef HYBEM_IMAGE_H
#define HYBEM_IMAGE_H

#include "hybem/geometry.h"

HYBEM_BEGIN_DECLS

typedef enum { HYBEM_SAMPLE_UNSIGNED, HYBEM_SAMPLE_SIGNED, HYBEM_SAMPLE_FLOAT } hybem_sample_kind;

typedef struct {
    hybem_sample_kind kind;
    int bytes; /* 1, 2, 4 or 8; a float has at least 2 */
    bool big_endian;
} hybem_sample_type;

/* Voxel (i, j, k) has value number i + size[0] (j + size[1] k), and its centre at
 * origin + i steps[0] + j steps[1] + k steps[2]. */
typedef struct {
    int size[3];
    hybem_sample_type sample;
    const void *values; /* borrowed; NaN is outside the body */
    double origin[3], steps[3][3];
    int axes[3]; /* the member of the options' `spacing` that goes with each of i, j and k */
    double unit; /* of length, in metres; 0 if unknown */
} hybem_image;

/* Unit cubes along x, y and z from the origin, without a size or values. */
hybem_image hybem_image_default(void);
/* Sets *bytes to the size of the values. Refuses a single slice, and more than
 * HYBEM_MAX_INFLATED. */
hybem_status hybem_image_check_size(const hybem_image *image, size_t *bytes, hybem_error *err);
/* The length in metres of a unit as image files name it, in UTF-8 ("mm", "micron"); else 0. */
double hybem_image_unit(const char *name);

/* Whether plain bytes are an image that hybem_surface_read_with reads. */
bool hybem_image_is_recognised(const void *bytes, size_t size);

/* The isosurface at the options' threshold, closed at the image's border. `format` is one that
 * takes a threshold, such as "tiff". On failure *out is NULL. */
hybem_status hybem_image_surface(const hybem_image *image, const char *format,
                                 const hybem_read_options *options, hybem_surface **out,
                                 hybem_error *err);

HYBEM_END_DECLS

#endif
