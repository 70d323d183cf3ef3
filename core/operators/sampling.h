/* Points on each element between the nodes, and the weighted means that take values there to the
 * nodes of panels: mean_i = int f N_i dS / int N_i dS. Equations for those means are Galerkin's.
 * They cost more than collocation, but stay stable where the two sides of a thin part, a sharp edge
 * or a narrow gap have their nodes in different places. */
#ifndef HYBEM_OPERATORS_SAMPLING_H
#define HYBEM_OPERATORS_SAMPLING_H

#include "geometry/space.h"

enum { HYBEM_MOST_SAMPLES = 2 * HYBEM_MAX_DEGREE + 3 };

/* Where a density jumps, its potential has terms d log d in the distance from the element's side.
 * Gauss points moved by a sine integrate those as n^-8 and not as n^-4, but need more of them for
 * the smooth part. In the order of their cost: */
typedef enum { HYBEM_SAMPLE_LEAN, HYBEM_SAMPLE_ROUGH, HYBEM_SAMPLE_FINE } hybem_sample_grade;

typedef struct {
    int count;
    double nodes[HYBEM_MOST_SAMPLES], weights[HYBEM_MOST_SAMPLES];
} hybem_sample_rule;

int hybem_sample_count(hybem_sample_grade grade, int degree);
hybem_sample_rule hybem_sample_rule_for(hybem_sample_grade grade, int degree);

typedef struct {
    const hybem_space *space;
    hybem_sample_grade grade;
    int count;
    int *first; /* each element's first point, xi fastest, and at the end their count */
    hybem_target *targets;
    hybem_host *hosts;
    /* By degree, and by which ends are collapsed: the share of each point in each node's mean. */
    double *shares[HYBEM_SIDE][4];
} hybem_sampling;

hybem_status hybem_sampling_init(hybem_sampling *sampling, const hybem_space *space,
                                 hybem_sample_grade grade, hybem_error *err);
void hybem_sampling_free(hybem_sampling *sampling);

/* The shares of an element's points in the mean of its node `local`. */
void hybem_sampling_shares(const hybem_sampling *sampling, int element, int local, double *shares);
/* From `components` arrays of values at all points to as many at all nodes. */
void hybem_sampling_means(const hybem_sampling *sampling, int components, const double *values,
                          double *means);

#endif
