/* The pages of a TIFF file, through libtiff. It is loaded at the first file, since it brings in
 * many codecs that would slow the start of every job. */
#ifndef SERVER_GEOMETRY_TIFF_PAGES_H
#define SERVER_GEOMETRY_TIFF_PAGES_H

#include "base/failure.h"
#include "hybem/image.h"

/* Starts zeroed. */
typedef struct {
    hybem_image image; /* with a slice for each page but the thumbnails */
    unsigned char *values;
    char *description;    /* of the first page, or NULL */
    double resolution[2]; /* its pixels to a unit along x and y, or 0 */
} tiff_pages;

bool tiff_pages_read(tiff_pages *pages, const void *bytes, size_t size, failure *why);
void tiff_pages_free(tiff_pages *pages);

#endif
