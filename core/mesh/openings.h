/* The openings of a curved surface. Those of flat faces are found in repair/wetted/. */
#ifndef HYBEM_MESH_OPENINGS_H
#define HYBEM_MESH_OPENINGS_H

#include "mesh/mesh.h"

/* Of one body. False when out of memory. */
bool hybem_openings_find(const hybem_mesh *mesh, int body, hybem_openings *openings);

#endif
