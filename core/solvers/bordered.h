/* A square operator A with a border, which makes it regular and brings in further unknowns:
 *
 *   [ A  U ] [ x      ]   [ b ]
 *   [ C  0 ] [ lambda ] = [ c ] */
#ifndef HYBEM_SOLVERS_BORDERED_H
#define HYBEM_SOLVERS_BORDERED_H

#include "hybem/solver.h"
#include "solvers/preconditioner.h"

/* The caller fills in the first five, and zeroes the rest. The factors or the preconditioner are
 * made by the first solve, and kept for later ones. */
typedef struct {
    const hybem_combination *op;
    const hybem_borders *borders; /* may be empty, or NULL */
    hybem_solver options;
    double memory;       /* bytes free for a dense matrix */
    int later_rhs_count; /* right-hand sides that will follow the first solve's, for choosing a
                            method */

    hybem_solver_report report; /* the worst of all solves */
    double shortfall;           /* of the latest solve: the residual where GMRES gave up, or 0 */
    double *matrix;
    int *pivots; /* once it holds the factors */
    hybem_preconditioner preconditioner;
    const double *scales; /* during a transposed solve */
} hybem_bordered;

hybem_status hybem_solver_check(const hybem_solver *options, hybem_error *err);

typedef struct {
    double unknowns;
    double pairs, near_entries; /* of the far sum, and of nodes in the near correction */
    int rhs_count;
    int components; /* of a field at one node */
} hybem_system_size;

/* Settles the choices that are open. */
hybem_solver hybem_solver_resolve(hybem_solver options, hybem_system_size size, double memory);

/* b and x hold `rhs_count` vectors, each with its border entries at the end. A tolerance that is
 * not 0 replaces the options' for a correction, which is not reported. */
hybem_status hybem_bordered_solve(hybem_bordered *system, int rhs_count, const double *b, double *x,
                                  double tolerance, hybem_stage stage, hybem_error *err);
/* The same for the transposed system, after a solve. GMRES measures its residual with each equation
 * times its entry of `scales`. */
hybem_status hybem_bordered_solve_transposed(hybem_bordered *system, const double *scales,
                                             int rhs_count, const double *b, double *x,
                                             double tolerance, hybem_stage stage, hybem_error *err);
void hybem_bordered_free(hybem_bordered *system);

#endif
