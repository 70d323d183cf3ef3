/* Binary glTF 2 (.glb): the triangles of its scene, in metres. */
#ifndef SERVER_GEOMETRY_GLTF_H
#define SERVER_GEOMETRY_GLTF_H

#include "hybem/geometry.h"

bool geometry_gltf_detect(const void *bytes, size_t size);
/* On failure *out is NULL. */
hybem_status geometry_gltf_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err);

#endif
