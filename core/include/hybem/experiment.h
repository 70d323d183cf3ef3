/* Experiments that need no mesh: one rule's error on flat square elements, and the Green's
 * functions as r tends to 0. */
#ifndef HYBEM_EXPERIMENT_H
#define HYBEM_EXPERIMENT_H

#include <stdbool.h>

#include "hybem/context.h"
#include "hybem/scheme.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_MAX_TRIAL_ORDER = 16384, HYBEM_MAX_TRIAL_DUFFY_ORDER = 256 };

typedef enum {
    HYBEM_REGION_SINGULAR, /* one element that holds the point */
    HYBEM_REGION_RING      /* the 12, 10 or 8 elements around all those that hold it */
} hybem_rule_region;

/* (xi, eta) = (-1, -1), (0, -1), (0, 0), or each of those. */
typedef enum { HYBEM_AT_CORNER, HYBEM_AT_EDGE, HYBEM_AT_MIDDLE, HYBEM_AT_ALL } hybem_place;

/* int 1/r over squares of side 1. */
typedef struct {
    hybem_rule_kind rule;
    hybem_rule_region region;
    hybem_place place;
    int n;         /* adjusted weights take their order from the degree, and allow 0 */
    int degree[2]; /* p, q */
} hybem_rule_trial;

/* For HYBEM_AT_ALL, value, exact and error are means, and the points are added up. */
typedef struct {
    hybem_point_count quadrature; /* the mean is for each element */
    double least_distance;        /* from a quadrature point to the singularity */
    bool hits_singularity;        /* then value and error are NaN */
    double value, exact;
    double error; /* |value - exact| / exact */
} hybem_rule_outcome;

/* Refuses at once what cannot be run, and gives the peak memory expected. */
hybem_status hybem_rule_trial_check(const hybem_rule_trial *trial, double *bytes, hybem_error *err);
hybem_status hybem_rule_trial_run(const hybem_rule_trial *trial, const hybem_context *context,
                                  hybem_rule_outcome *out, hybem_error *err);

enum { HYBEM_MAX_KERNEL_SAMPLES = 10000 };
#define HYBEM_MIN_KERNEL_DISTANCE 1e-15
#define HYBEM_MAX_KERNEL_DISTANCE 2.0

/* The unit sphere, or a plane that is tilted against all three axes. */
typedef enum { HYBEM_ALONG_SPHERE, HYBEM_ALONG_PLANE } hybem_kernel_path;

/* x nears y on the surface, at `count` distances evenly spaced in log r. */
typedef struct {
    hybem_kernel_path path;
    double min, max;
    int count;
} hybem_kernel_trial;

/* Frobenius norms of G, T and T n, and |r . n| / r. All are computed from x and y in plain double
 * precision, so the last carries an error near 1e-16 / r. */
enum { HYBEM_NORM_G, HYBEM_NORM_T, HYBEM_NORM_TN, HYBEM_NORM_R_DOT_N, HYBEM_NORM_COUNT };

typedef struct {
    double r; /* |x - y| as computed */
    double norm[HYBEM_NORM_COUNT];
} hybem_kernel_sample;

/* Fitted d log(norm) / d log(r), where rounding is negligible and where it is all that is left.
 * NaN where fewer than two samples are in that range. */
typedef struct {
    double clean[HYBEM_NORM_COUNT], rounding[HYBEM_NORM_COUNT];
} hybem_kernel_slopes;

hybem_status hybem_kernel_trial_check(const hybem_kernel_trial *trial, hybem_error *err);
/* Fills trial->count samples, with r ascending. */
hybem_status hybem_kernel_trial_run(const hybem_kernel_trial *trial, hybem_kernel_sample *samples,
                                    hybem_kernel_slopes *slopes, hybem_error *err);

HYBEM_END_DECLS

#endif
