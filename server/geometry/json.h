/* Geometry in JSON: geomdl's export, and our own form (docs/json-geometry.md). */
#ifndef SERVER_GEOMETRY_JSON_H
#define SERVER_GEOMETRY_JSON_H

#include "hybem/geometry.h"

/* Whether the file begins as a JSON object, in any encoding. */
bool geometry_json_detect(const void *bytes, size_t size);
/* On failure *out is NULL. */
hybem_status geometry_json_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err);

#endif
