/* Which sides of the patches meet. Found from the geometry alone, by points inside the sides: end
 * points do not tell loops and pole-to-pole sides apart. */
#ifndef HYBEM_GEOMETRY_SEAMS_H
#define HYBEM_GEOMETRY_SEAMS_H

#include "geometry/mesh.h"

typedef struct {
    int count; /* of element sides */
    vec3 place;
} hybem_flaw;

typedef struct {
    hybem_patch_links *links; /* by patch */
    bool *flipped;            /* by patch: turned against the first of its component */
    int components;
    hybem_flaw free_edges, crowded_edges, twisted_edges;
} hybem_seams;

/* Needs the mesh's elements and grids only. */
hybem_status hybem_seams_init(hybem_seams *seams, const hybem_mesh *mesh, double tolerance,
                              hybem_error *err);
void hybem_seams_free(hybem_seams *seams);

#endif
