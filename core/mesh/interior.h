/* Whether points lie inside a body of flat faces, which may be a soup. Rays vote, so cracks and
 * overlaps do no harm. A body with small holes has an inside, and an open sheet has none. */
#ifndef HYBEM_MESH_INTERIOR_H
#define HYBEM_MESH_INTERIOR_H

#include "base/tree.h"
#include "mesh/surface.h"

typedef struct {
    const hybem_facets *facets;
    int solid_faces; /* the first ones face outward; the rest of the tree's have no orientation */
    hybem_tree tree; /* of the faces that enclose something */
} hybem_interior;

/* Borrows the surface, which is a placed body's. */
hybem_status hybem_interior_init(hybem_interior *interior, const hybem_surface *surface,
                                 hybem_error *err);
/* x is measured from the surface's middle. A point on the surface may go either way. Threads may
 * share `interior`. */
bool hybem_interior_holds(const hybem_interior *interior, vec3 x);
void hybem_interior_free(hybem_interior *interior);

#endif
