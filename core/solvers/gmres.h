/* Restarted GMRES with a right preconditioner, for several right-hand sides that share each pass
 * through the operator. */
#ifndef HYBEM_SOLVERS_GMRES_H
#define HYBEM_SOLVERS_GMRES_H

#include "base/work.h"

typedef struct {
    int size, rhs_count;
    /* Each maps `rhs_count` vectors that stand one after the other. Inexact Krylov: the smaller the
     * residual, the less a product counts, so it may be off by `relaxation` times the operator's
     * own tolerance.
     */
    hybem_status (*apply)(void *user, int rhs_count, double relaxation, const double *in,
                          double *out, hybem_error *err);
    hybem_status (*precondition)(void *user, int rhs_count, const double *in, double *out,
                                 hybem_error *err);
    void *user;
    double tolerance; /* of |b - A x| / |b| */
    double spare;     /* that over the operator's own tolerance, less 1 */
    int max_iterations;
    /* After 40 % of max_iterations, and at least 20, GMRES stops if the rate so far would need more
     * than three times max_iterations; with give_up_early, more than max_iterations. */
    bool give_up_early;
} hybem_gmres;

typedef struct {
    int iterations;
    double residual; /* the worst, computed from the solution and not by recurrence */
} hybem_convergence;

/* x starts at zero. Not converging is no failure: see the residual. */
hybem_status hybem_gmres_solve(const hybem_gmres *gmres, const double *b, double *x,
                               hybem_convergence *reached, hybem_stage stage, hybem_error *err);

/* The worst |b - A x| / |b|, with b - A x in `residual`; NaN counts as infinite. */
hybem_status hybem_residual(const hybem_gmres *system, const double *b, const double *x,
                            double *residual, double *worst, hybem_error *err);

#endif
