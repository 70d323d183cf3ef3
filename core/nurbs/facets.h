/* A mesh of Lagrange triangles and quadrilaterals, as files hold it. */
#ifndef HYBEM_NURBS_FACETS_H
#define HYBEM_NURBS_FACETS_H

#include "base/memory.h"
#include "base/vec3.h"
#include "nurbs/labels.h"

enum { HYBEM_MAX_FACET_ORDER = 6 };

/* Its nodes are evenly spaced in the master element and in Gmsh's order: the corners, going round;
 * those inside each side, from corner k toward corner k + 1; then the inner ones, as a smaller
 * face of the same kind. */
typedef struct {
    size_t first; /* of its nodes in `links` */
    int label;    /* in `labels` */
    unsigned char corners, order;
} hybem_face;

static inline int hybem_face_nodes(int corners, int order)
{
    return corners == 3 ? (order + 1) * (order + 2) / 2 : (order + 1) * (order + 1);
}

/* Starts zeroed. */
typedef struct {
    vec3 *nodes;
    hybem_face *faces;
    int node_count, face_count;
    size_t node_capacity, face_capacity;
    hybem_ints links;
    hybem_labels labels;
    bool once_per_group; /* the file lists a face once for each group that it is in */
    bool of_solids;      /* the faces bound volume cells, so two that coincide are both inside */
    double rounding;     /* relative, of the coordinates as stored; 0 for doubles */
} hybem_facets;

/* These two are false when out of memory. */
bool hybem_facets_add_node(hybem_facets *facets, vec3 x);
bool hybem_facets_add_face(hybem_facets *facets, int corners, int order, const int *nodes,
                           int label);
void hybem_facets_free(hybem_facets *facets);

#endif
