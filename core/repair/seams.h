/* Which sides of the patches meet. Found from the geometry alone, by points inside the sides: end
 * points do not tell loops and pole-to-pole sides apart. */
#ifndef HYBEM_REPAIR_SEAMS_H
#define HYBEM_REPAIR_SEAMS_H

#include "mesh/mesh.h"

typedef struct {
    int count; /* of element sides, or of points */
    vec3 place;
} hybem_flaw;

static inline void hybem_flaw_add(hybem_flaw *flaw, vec3 place)
{
    if (flaw->count++ == 0)
        flaw->place = place;
}

static inline bool hybem_side_free(const hybem_patch_links *links, int side)
{
    return !(links->seams >> side & 1);
}

typedef struct {
    hybem_patch_links *links; /* by patch */
    bool *flipped;            /* by patch: turned against the first of its component */
    int *parent; /* by patch: a forest of components, with `flipped` measured against the parent */
    int components;
    hybem_flaw free_edges, non_manifold_edges, twisted_edges;
    hybem_flaw pinches; /* nodes where parts of a mesh meet without an edge */
} hybem_seams;

/* Needs the mesh's elements and grids only. */
hybem_status hybem_seams_init(hybem_seams *seams, const hybem_mesh *mesh, double tolerance,
                              hybem_error *err);
void hybem_seams_free(hybem_seams *seams);

/* For seams that are found in another way: start with `count` lone patches (false when out of
 * memory), join them, and number the components. A join is false if the two are joined already,
 * the other way round. */
bool hybem_seams_start(hybem_seams *seams, int count);
bool hybem_seams_join(hybem_seams *seams, int a, int b, bool opposed);
void hybem_seams_number(hybem_seams *seams, int count);

#endif
