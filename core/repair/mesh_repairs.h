/* The repairs of a mesh, each in linear time. Functions that give a bool are false when out of
 * memory. Faces that go leave their links behind, unused. */
#ifndef HYBEM_REPAIR_MESH_REPAIRS_H
#define HYBEM_REPAIR_MESH_REPAIRS_H

#include "nurbs/lagrange.h"
#include "repair/seams.h"

/* What has been done so far. */
typedef struct {
    int welded, empty, duplicates, inner, triangles, halved, junctions;
    double widest; /* of the gaps that were closed */
} hybem_repair_counts;

/* Puts the faces of a large mesh in order of place, if they come in none, so that the later steps
 * find neighbours close in memory. The nodes lie within `extent` / 2 of the origin. */
bool hybem_facets_gather(hybem_facets *facets, double extent);
/* Makes one of nodes within `tolerance` of each other, and drops those that no face uses. With
 * `loose`, by node, the others stay as they are. */
bool hybem_facets_weld(hybem_facets *facets, const bool *loose, double tolerance,
                       hybem_repair_counts *done);
/* Drops duplicates and faces thinner than `tolerance`, replaces improper quadrilaterals, and
 * makes the smallest angle of each triangle its corner 2. */
bool hybem_facets_repair_faces(hybem_facets *facets, double tolerance, hybem_repair_counts *done);
/* Cuts flat faces at the `loose` nodes that lie on their free sides. */
bool hybem_facets_cut_junctions(hybem_facets *facets, const hybem_seams *seams, const bool *loose,
                                double tolerance, hybem_repair_counts *done);
/* Drops the faces between two solids that cut a quadrilateral differently. */
bool hybem_facets_drop_recut(hybem_facets *facets, hybem_repair_counts *done);
/* Replaces the faces near the tip that have the label of the nearest by a fan from the tip. */
bool hybem_facets_fan(hybem_facets *facets, vec3 tip, double radius);
/* Which sides meet, going by their nodes. */
bool hybem_facets_seams(const hybem_facets *facets, hybem_seams *seams);

/* Drops the faces that have been given the order 0. */
void hybem_facets_sweep(hybem_facets *facets);
/* Replaces a quadrilateral of first order by the triangle from `corner` on, and adds the other. */
bool hybem_facets_halve(hybem_facets *facets, int face, int corner);

/* Three numbers below a common bound, by which things are sorted so that equal ones adjoin. */
typedef struct {
    int at[3];
} hybem_key;

/* The numbers 0 to count - 1 in the order of their keys, and else ascending; or NULL. */
int *hybem_keys_sort(const hybem_key *keys, int count, int bound);

static inline bool hybem_keys_equal(const hybem_key *a, const hybem_key *b)
{
    return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2];
}

#endif
