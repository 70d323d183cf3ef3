/* Zip files that hold one geometry file. libzip is loaded at the first, since it brings in a
 * cryptographic library that would slow the start of every job. */
#ifndef SERVER_GEOMETRY_ZIP_H
#define SERVER_GEOMETRY_ZIP_H

#include "base/failure.h"
#include "hybem/geometry.h"

bool geometry_zip_detect(const void *bytes, size_t size);
/* The content of the one geometry file, to be freed; else NULL. Other files are passed over.
 * A 3MF file is itself a zip file: it gives NULL, and its *surface unless that fails. */
void *geometry_unzip(const void *bytes, size_t size, size_t *length, hybem_surface **surface,
                     failure *why);

#endif
