/* Points in nested balls, and which balls of sources and of targets act on each other in which way.
 */
#ifndef HYBEM_FMM_CLUSTERS_H
#define HYBEM_FMM_CLUSTERS_H

#include "mesh/mesh.h"

typedef struct {
    vec3 center;
    double radius;
    /* The greatest and the least distance within which a source's kernel is not the true one. */
    double floor, least_floor;
    int first, count;
    int parent, children; /* the first of two, or 0 */
    int expansion;        /* its number among the clusters that have one, or -1 */
} hybem_cluster;

/* Level by level from the root. Starts zeroed. */
typedef struct {
    hybem_cluster *items;
    int count, expansions;
    size_t capacity;
    hybem_ints levels; /* the first cluster of each, and at the end their count */
    int *order;        /* of the points */
} hybem_clusters;

typedef struct {
    vec3 x;
    double floor;
    const hybem_body *body; /* that it lies on, or NULL */
} hybem_cluster_point;

/* Halves until `leaf` points are left. Clusters of more than `expanded` points get an expansion. A
 * parent's ball, enlarged by 1 / ratio, holds those of its children, enlarged alike. */
hybem_status hybem_clusters_init(hybem_clusters *clusters, const hybem_cluster_point *points,
                                 int count, int leaf, int expanded, double ratio, hybem_error *err);
void hybem_clusters_free(hybem_clusters *clusters);

/* By target cluster, the source clusters that act on its expansion or, in a leaf, on its points.
 * One acts through its own expansion if that is listed as ~cluster. An expansion holds beyond its
 * radius over `ratio`. */
hybem_status hybem_clusters_pair(const hybem_clusters *sources, const hybem_clusters *targets,
                                 double ratio, hybem_groups *lists, hybem_error *err);

#endif
