/* Points on each element between the nodes, and the weighted means that take values there to the
 * nodes of panels: they are the polynomial that is nearest to the values, by least squares, so they
 * keep a polynomial as it is. Equations for those means are Galerkin's.
 * They cost more than collocation, but stay stable where the two sides of a thin part, a sharp edge
 * or a narrow gap have their nodes in different places. */
#ifndef HYBEM_OPERATORS_SAMPLING_H
#define HYBEM_OPERATORS_SAMPLING_H

#include "quadrature/gauss.h"
#include "spaces/space.h"

enum { HYBEM_MOST_SAMPLES = HYBEM_GAUSS_KEPT, HYBEM_MOST_GRADING = 7 };

/* Where a density jumps, its potential has terms d log d in the distance from the element's side.
 * Gauss points moved by a sine integrate those as n^-8 and not as n^-4, but need more of them for
 * the smooth part. In the order of their cost: */
typedef enum {
    HYBEM_SAMPLE_LEAN,
    HYBEM_SAMPLE_COARSE,
    HYBEM_SAMPLE_FINE,
    HYBEM_SAMPLE_FINER,
    HYBEM_SAMPLE_FINEST
} hybem_sample_grade;

/* Where another surface is as near as t, a jump acts within t of the side, and points that do not
 * reach in there would let it go unseen. A rule's grading g serves t = 4^-g of what the plain rule
 * can see. */
typedef struct {
    unsigned char along[2];
} hybem_grading;

typedef struct {
    int count;
    double nodes[HYBEM_MOST_SAMPLES], weights[HYBEM_MOST_SAMPLES];
    /* By which ends are collapsed, and by node: the share of each point in its mean. */
    double shares[4][HYBEM_SIDE][HYBEM_MOST_SAMPLES];
    double inverse_gram[4][HYBEM_SIDE][HYBEM_SIDE];
} hybem_sample_rule;

/* Of a rule without grading. */
int hybem_sample_count(hybem_sample_grade grade, int degree);

typedef struct {
    const hybem_space *space;
    hybem_sample_grade grade;
    const hybem_grading *gradings; /* by element, or NULL for none */
    int count;
    int *first; /* each element's first point, xi fastest, and at the end their count */
    hybem_target *targets;
    hybem_host *hosts;
    hybem_sample_rule *rules[HYBEM_SIDE][HYBEM_MOST_GRADING + 1];
} hybem_sampling;

/* Borrows the gradings. */
hybem_status hybem_sampling_init(hybem_sampling *sampling, const hybem_space *space,
                                 hybem_sample_grade grade, const hybem_grading *gradings,
                                 hybem_error *err);
void hybem_sampling_free(hybem_sampling *sampling);

const hybem_sample_rule *hybem_sampling_rule(const hybem_sampling *sampling, int element, int d);
/* The shares of an element's points in the mean of its node `local`. */
void hybem_sampling_shares(const hybem_sampling *sampling, int element, int local, double *shares);
/* The field f for which int f g dS, by these rules, is `weights` times the means of any g. Both
 * have `components` arrays. */
void hybem_sampling_density(const hybem_sampling *sampling, int components, const double *weights,
                            double *field);
/* From `components` arrays of values at all points to as many at all nodes. */
void hybem_sampling_project(const hybem_sampling *sampling, int components, const double *values,
                            double *projected);
/* The transpose of that. The values must start at zero. */
void hybem_sampling_spread(const hybem_sampling *sampling, int components, const double *projected,
                           double *values);

#endif
