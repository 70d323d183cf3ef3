/* The Legendre moments  m_k = int f(s) P_k(s) ds  on [-1, 1] of a function that may have jumps,
 * kinks and peaks. Intervals are halved until a polynomial follows f on each. */
#ifndef HYBEM_QUADRATURE_MOMENTS_H
#define HYBEM_QUADRATURE_MOMENTS_H

#include <stdbool.h>

#include "hybem/rule.h"

enum { HYBEM_MOMENT_DEGREE = HYBEM_MAX_DEGREE + 4, HYBEM_MOMENT_WIDTH = 96 };

/* The widest gap between two samples of an interval, over its length. */
#define HYBEM_MOMENT_GAP 0.098

typedef struct {
    /* Writes `width` values of like size. */
    hybem_status (*evaluate)(void *user, double s, double *values, hybem_error *err);
    void *user;
    int width;
    int weighted; /* the values after this many get only m_0 */
    int degree;
    int intervals;     /* to start from */
    const bool *dense; /* for each of those: it is cut into `parts` at once */
    int parts;
    const double *hints; /* places that must be sampled */
    int hint_count;
    /* The error may be this share of `magnitude`, or of the function where that is greater. */
    double tolerance, magnitude;
} hybem_moment_job;

typedef struct {
    double values[HYBEM_MOMENT_DEGREE + 1][HYBEM_MOMENT_WIDTH];
    double error;  /* of any of them */
    double narrow; /* the middle of the two jumps that are closest together, or NaN */
    double pole;   /* a place about which f has no integral, or NaN */
} hybem_moments;

hybem_status hybem_moments_find(const hybem_moment_job *job, hybem_moments *moments,
                                hybem_error *err);

#endif
