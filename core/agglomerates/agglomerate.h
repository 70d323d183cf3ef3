/* An agglomerate is an element made of many polygons that lie near each other, whether or not they
 * meet. It may hold both sides of a thin plate, or a length of a wire. Its density is constant.
 *
 * Its polygons are kept in a binary tree. The top of the tree cuts it into strata of about equal
 * extent, and a mean over it is taken from one random point of each stratum. That has no bias,
 * however rough the surface is. */
#ifndef HYBEM_AGGLOMERATES_AGGLOMERATE_H
#define HYBEM_AGGLOMERATES_AGGLOMERATE_H

#include <stdint.h>

#include "agglomerates/polygons.h"

/* Two more points, just off the surface, fill a batch. */
enum { HYBEM_BATCH = 16, HYBEM_STRATA = HYBEM_BATCH - 2, HYBEM_WAVELETS = HYBEM_STRATA - 1 };
enum { HYBEM_NODE_POINTS = 4 };

/* Points that are worked on together. */
typedef struct {
    double at[3][HYBEM_BATCH];
} hybem_point_batch;

static inline vec3 hybem_batch_point(const hybem_point_batch *batch, int k)
{
    return v3(batch->at[0][k], batch->at[1][k], batch->at[2][k]);
}

static inline void hybem_batch_put(hybem_point_batch *batch, int k, vec3 x)
{
    for (int c = 0; c < 3; c++)
        batch->at[c][k] = x.at[c];
}

/* The mean of x x^T over these four corners is the identity. */
static inline vec3 hybem_tetrahedron_corner(int k)
{
    return v3(k < 2 ? 1 : -1, k % 2 ? -1 : 1, k % 3 ? -1 : 1);
}

/* Measured from the agglomerate's centroid, in units of its radius. The first child follows. */
typedef struct {
    float center[3], radius;
    float share;                        /* of the area */
    float points[HYBEM_NODE_POINTS][3]; /* a rule with equal weights that is exact to degree 2 */
    int first, count;                   /* of the pieces */
    int next;                           /* the node after all that are below this one */
} hybem_polygon_node;

/* A Haar wavelet: a unit load on the strata from `first` to below `middle`, and its opposite on
 * those from there to below `end`. */
typedef struct {
    int first, middle, end;
    float energy;    /* about its double integral with 1 / r, times the agglomerate's radius */
    float across[3]; /* the unit vector in the surface along the border of its halves, or less */
    /* Of the finest ones: how many times shorter the surface's own waves are than the wavelet, less
     * 1; and their height times their slope, over the agglomerate's radius. */
    float roughness, depth;
} hybem_wavelet;

typedef struct {
    hybem_point_batch points;
    double weights[HYBEM_STRATA]; /* of a mean; they are exact for linear functions, nearly */
    /* The last two points lie this far to either side of the point of this stratum. */
    int offset_stratum;
    double offset;
} hybem_samples;

/* Starts zeroed. All but the first two members are made by hybem_agglomerate_build. */
typedef struct {
    hybem_polygons polygons;
    int body;

    hybem_moments moments;
    double radius;
    mat3 axes;       /* the principal ones, the longest first; the last follows the mean normal */
    vec3 deviations; /* the standard ones along them */
    vec3 normal;     /* the mean, which is short if the surface is folded */

    hybem_polygons pieces; /* the polygons in the tree's order, clipped at the strata's borders */
    hybem_corner_pool *clipped;
    hybem_polygon_node *nodes;
    int node_count;
    size_t node_capacity;
    int strata[HYBEM_STRATA];       /* their nodes */
    double thickness[HYBEM_STRATA]; /* twice the least standard deviation */
    hybem_wavelet wavelets[HYBEM_WAVELETS];
} hybem_agglomerate;

/* False when out of memory. */
bool hybem_agglomerate_build(hybem_agglomerate *agglomerate);
void hybem_agglomerate_free(hybem_agglomerate *agglomerate);
/* Each seed gives other points. */
void hybem_agglomerate_sample(const hybem_agglomerate *agglomerate, uint64_t seed,
                              hybem_samples *samples);

static inline bool hybem_node_is_leaf(const hybem_agglomerate *agglomerate, int node)
{
    return agglomerate->nodes[node].next == node + 1;
}

/* A point of a node, in the scene's coordinates. */
static inline vec3 hybem_node_place(const hybem_agglomerate *agglomerate, const float x[3])
{
    return v3_step(agglomerate->moments.centroid, agglomerate->radius, v3(x[0], x[1], x[2]));
}

#endif
