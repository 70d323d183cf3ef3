/* TIFF stacks, with a page for each slice. x runs along a row, y down the page, and z through the
 * pages. */
#ifndef SERVER_GEOMETRY_TIFF_H
#define SERVER_GEOMETRY_TIFF_H

#include "base/failure.h"
#include "hybem/geometry.h"

bool geometry_tiff_detect(const void *bytes, size_t size);
hybem_surface *geometry_tiff_read(const void *bytes, size_t size, const hybem_read_options *options,
                                  failure *why);

#endif
