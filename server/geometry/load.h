/* Any geometry file: those that the core reads, JSON, 3MF, glTF, TIFF and CAD, each perhaps
 * gzipped. */
#ifndef SERVER_GEOMETRY_LOAD_H
#define SERVER_GEOMETRY_LOAD_H

#include "base/failure.h"
#include "hybem/cad.h"

/* A CAD file is meshed for the options' `tolerance`, or for the default one if
 * there is none, and for the `demands` of its gaps. *info is the surface's, with the format of
 * the file. */
hybem_surface *geometry_load(const void *bytes, size_t size, const hybem_read_options *options,
                             hybem_demands demands, hybem_surface_info *info, failure *why);

#endif
