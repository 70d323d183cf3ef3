/* The openings of a surface: its rims, each a chain of sides that meet no other side. */
#ifndef HYBEM_MESH_OPENINGS_H
#define HYBEM_MESH_OPENINGS_H

#include "mesh/mesh.h"

typedef struct {
    int count;
    hybem_box widest; /* the box round the rim for which it is greatest */
} hybem_openings;

/* Of one body. False when out of memory. */
bool hybem_openings_find(const hybem_mesh *mesh, int body, hybem_openings *openings);

#endif
