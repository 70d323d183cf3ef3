/* NURBS patches. Knot insertion, degree elevation, cutting and Bezier extraction are all one
 * operation here: the control points on new knots are blossoms of the old polynomial pieces. */
#ifndef HYBEM_NURBS_PATCH_H
#define HYBEM_NURBS_PATCH_H

#include "base/vec3.h"
#include "hybem/rule.h"

enum { HYBEM_SIDE = HYBEM_MAX_DEGREE + 1 };

/* One direction: `count` B-splines on count + degree + 1 knots. The domain runs from knots[degree]
 * to knots[count]; span s is [knots[s], knots[s + 1]] and carries B-splines s - degree to s. */
typedef struct {
    int degree, count;
    double *knots;
} hybem_basis;

/* w x, w y, w z, w */
typedef struct {
    double at[4];
} hybem_weighted;

/* Control point (i, j) is net[j * basis[0].count + i]. The normal is x_u cross x_v. */
typedef struct {
    hybem_basis basis[2];
    hybem_weighted *net;
} hybem_patch;

static inline hybem_weighted hybem_weigh(vec3 x, double w)
{
    return (hybem_weighted){{w * x.x, w * x.y, w * x.z, w}};
}

static inline vec3 hybem_unweigh(hybem_weighted p)
{
    return v3(p.at[0] / p.at[3], p.at[1] / p.at[3], p.at[2] / p.at[3]);
}

static inline bool hybem_span_empty(const hybem_basis *basis, int span)
{
    return !(basis->knots[span + 1] > basis->knots[span]);
}

int hybem_basis_spans(const hybem_basis *basis);
/* The mean of the knots inside the support of a B-spline. */
double hybem_basis_greville(const hybem_basis *basis, int index);
/* The blossom at `degree` arguments of the piece on a span, as shares of its control points. With
 * all arguments equal these are the values of the B-splines. */
void hybem_basis_blossom(const hybem_basis *basis, int span, const double *arguments,
                         double *shares);
/* Bezier point k of a span is the sum over i of shares[k][i] times its control point i. */
void hybem_basis_extract(const hybem_basis *basis, int span, double shares[][HYBEM_SIDE]);

/* With open uniform knots on [0, 1] and a zero net. */
hybem_status hybem_patch_init(hybem_patch *patch, const int degree[2], const int count[2],
                              hybem_error *err);
hybem_status hybem_patch_copy(hybem_patch *copy, const hybem_patch *patch, hybem_error *err);
void hybem_patch_free(hybem_patch *patch);
size_t hybem_patch_points(const hybem_patch *patch);

/* These keep the surface as it is. */
/* Cuts every span of one direction into equal parts by single knots. */
hybem_status hybem_patch_divide(hybem_patch *patch, int direction, int parts, hybem_error *err);
/* Keeps the smoothness at every knot. A degree that is high enough already stays. */
hybem_status hybem_patch_elevate(hybem_patch *patch, int direction, int degree, hybem_error *err);
/* The part between two knots, with open ends. */
hybem_status hybem_patch_cut(hybem_patch *part, const hybem_patch *patch, int direction,
                             double from, double to, hybem_error *err);

/* Turns the normal by running u backwards. */
void hybem_patch_flip(hybem_patch *patch);

#endif
