/* What a TIFF file's ImageDescription says of its stack, as ImageJ, OME or tifffile write it. */
#ifndef SERVER_GEOMETRY_TIFF_DESCRIPTION_H
#define SERVER_GEOMETRY_TIFF_DESCRIPTION_H

#include <stdbool.h>

/* Along x, y and z. A number that is not stated is 0. */
typedef struct {
    double spacing[3];
    double units[3];  /* of the spacings, in metres */
    double origin[3]; /* where the coordinates are zero, in voxels */
    double counts[3]; /* of slices, channels and time points */
    double pages;
    bool unreadable; /* it is OME's XML, and damaged */
} tiff_description;

/* `resolution` is the file's pixels to a unit along x and y, which only ImageJ means seriously. */
tiff_description tiff_describe(const char *text, const double resolution[2]);

#endif
