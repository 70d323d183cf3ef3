/* A surface from arrays: either of patches (NURBS, Hermite), or of nodes and Lagrange elements.
 * Everything is copied. Parts with equal names form a group; a name may be NULL. */
#ifndef HYBEM_BUILD_H
#define HYBEM_BUILD_H

#include "hybem/geometry.h"

HYBEM_BEGIN_DECLS

typedef struct hybem_builder hybem_builder;

/* Control point (i, j) is number i * count[1] + j. */
typedef struct {
    int degree[2], count[2];
    const double *knots[2]; /* count + degree + 1 each; NULL for open uniform ones */
    const double *points;   /* x, y, z of each, not multiplied by its weight */
    const double *weights;  /* NULL for all 1 */
} hybem_nurbs;

/* A corner of a bicubic patch on [0, 1]^2: the vectors x, x_u, x_v and x_uv. */
typedef struct {
    double vectors[4][3];
} hybem_hermite_node;

hybem_status hybem_builder_create(hybem_builder **out, hybem_error *err);
/* Accepts NULL. After a failure or hybem_builder_finish, this is all that may be called. */
void hybem_builder_destroy(hybem_builder *builder);

hybem_status hybem_builder_add_nurbs(hybem_builder *builder, const hybem_nurbs *nurbs,
                                     const char *name, hybem_error *err);
/* The corners are at (0, 0), (1, 0), (1, 1) and (0, 1). */
hybem_status hybem_builder_add_hermite(hybem_builder *builder, const hybem_hermite_node corners[4],
                                       const char *name, hybem_error *err);
/* Nodes are numbered from 0 as they are added. */
hybem_status hybem_builder_add_node(hybem_builder *builder, const double x[3], hybem_error *err);
/* A triangle of 3, 6 or 10 nodes, or a quadrilateral of 4, 8 or 9: the corners going round, the
 * nodes inside each side in the same order, then the centre. */
hybem_status hybem_builder_add_element(hybem_builder *builder, int count, const int *nodes,
                                       const char *name, hybem_error *err);

/* Checks and repairs as hybem_surface_read does. On failure *out is NULL. */
hybem_status hybem_builder_finish(hybem_builder *builder, const char *format, hybem_surface **out,
                                  hybem_error *err);

enum { HYBEM_MAX_SPHERES = 10000000, HYBEM_MAX_EXACT_SPHERES = 100 };

/* The union of `count` spheres, each x, y, z and r. Of the options, `hydration` and `tolerance`
 * apply. Up to HYBEM_MAX_EXACT_SPHERES that are clearly apart become exact splines. Others become
 * flat triangles (`degree` is 1) that serve only a rigid body or a conductor, in a solve with a
 * tolerance. The area, volume, centroid and bounds are exact. On failure *out is NULL. */
hybem_status hybem_surface_from_spheres(const double *spheres, int count,
                                        const hybem_read_options *options, hybem_surface **out,
                                        hybem_error *err);

HYBEM_END_DECLS

#endif
