/* Galerkin's equations on panels. Each element gets sample points between its nodes. Values there
 * are projected to the nodes: the result is the polynomial that is nearest to them by least
 * squares.
 *
 * That costs more than collocation, but stays stable where the two sides of a thin part, a sharp
 * edge or a narrow gap have their nodes in different places. */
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

/* Where another surface is at the distance t, a jump of the density there changes the potential
 * within t of the element's side, and a rule without points that near the side would miss it. A
 * rule with the grading g resolves distances 4^g times smaller than the plain rule does. */
typedef struct {
    unsigned char along[2];
} hybem_grading;

typedef struct {
    int count;
    double nodes[HYBEM_MOST_SAMPLES], weights[HYBEM_MOST_SAMPLES];
    /* By which ends are collapsed, and by node: the share of each point in the node's value. */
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
/* The shares of an element's points in the projection to its node `local`. */
void hybem_sampling_shares(const hybem_sampling *sampling, int element, int local, double *shares);
/* The field f for which int f g dS, by these rules, is `weights` times the projection of any g.
 * Both have `components` arrays. */
void hybem_sampling_density(const hybem_sampling *sampling, int components, const double *weights,
                            double *field);
/* Projects `components` arrays of values at all points to as many at all nodes. */
void hybem_sampling_project(const hybem_sampling *sampling, int components, const double *values,
                            double *projected);
/* The transpose of that. The values must start at zero. */
void hybem_sampling_spread(const hybem_sampling *sampling, int components, const double *projected,
                           double *values);

#endif
