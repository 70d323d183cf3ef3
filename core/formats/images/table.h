/* Tells an image's format, and hands it to the reader. Images do not go the way of other files,
 * which are first decoded as text from end to end. */
#ifndef HYBEM_FORMATS_IMAGES_TABLE_H
#define HYBEM_FORMATS_IMAGES_TABLE_H

#include "hybem/image.h"

/* For bytes that hybem_image_is_recognised accepts. On failure *out is NULL. */
hybem_status hybem_image_read(const void *bytes, size_t size, const hybem_read_options *options,
                              hybem_surface **out, hybem_error *err);

#endif
