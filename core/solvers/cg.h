/* Preconditioned conjugate gradients, for several right-hand sides that share each product. The
 * matrix is symmetric and positive semidefinite. Entry j of node k for a right-hand side is
 * x[(k * rhs_count + rhs) * components + j].
 *
 * Each step gains some of the energy x . A x, and what is still to be gained is the squared error
 * in that norm. So the iteration stops on its latest gains, which the null space does not disturb.
 */
#ifndef HYBEM_SOLVERS_CG_H
#define HYBEM_SOLVERS_CG_H

#include "base/work.h"
#include "hybem/solver.h"
#include "kernels/kernel.h"

typedef struct {
    size_t nodes;
    int components, rhs_count; /* at most HYBEM_MAX_RHS of these */
    void *user;
    hybem_status (*apply)(void *user, const double *x, double *y, hybem_error *err);
    /* z = M^-1 r. To keep the steps within constraints, it may take their reactions off r. */
    void (*precondition)(void *user, double *r, double *z);
    double tolerance; /* of the energy that is missing, over the whole */
    int most_iterations;
    double least_energy; /* the whole counts as at least this */
} hybem_cg;

/* Improves x, and uses up b. A `warm` x is a guess; otherwise it must be zero. The report's
 * residual is the relative error in the energy norm. Its iterations are added to, and its other
 * members made worse, so that one report can serve many solves. Gives HYBEM_ERR_SINGULAR at a
 * direction without positive curvature. */
hybem_status hybem_cg_solve(const hybem_cg *cg, bool warm, double *b, double *x,
                            hybem_solver_report *report, hybem_stage stage, hybem_error *err);

#endif
