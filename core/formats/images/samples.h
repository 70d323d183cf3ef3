/* The values of an image, whatever their type. */
#ifndef HYBEM_FORMATS_IMAGES_SAMPLES_H
#define HYBEM_FORMATS_IMAGES_SAMPLES_H

#include "hybem/image.h"

static const hybem_sample_type hybem_native_double = {HYBEM_SAMPLE_FLOAT, sizeof(double),
                                                      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};

bool hybem_sample_is_valid(hybem_sample_type sample);
void hybem_samples_decode(hybem_sample_type sample, const void *from, size_t count, double *to);
/* The size[0] values of the voxels (i, j, k). */
void hybem_image_row(const hybem_image *image, int j, int k, double *row);

#endif
