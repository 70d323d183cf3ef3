/* A square operator A with one null vector for each component of the surface, made regular by a
 * border:
 *
 *   [ A  U ] [ x      ]   [ b ]
 *   [ C  0 ] [ lambda ] = [ c ]
 *
 * Column k of U is `column` on the nodes of component k and zero elsewhere. */
#ifndef HYBEM_SOLVERS_BORDERED_H
#define HYBEM_SOLVERS_BORDERED_H

#include "hybem/solver.h"
#include "operators/combination.h"

typedef struct {
    const hybem_combination *op;
    const double *column; /* as long as x */
    const double *rows;   /* C, row by row */
    hybem_solver options;
    double memory; /* bytes free for a dense matrix */
} hybem_bordered;

hybem_status hybem_solver_check(const hybem_solver *options, hybem_error *err);
typedef struct {
    double unknowns;
    double pairs, near_entries; /* of the far sum, and of nodes in the near correction */
    int sets;
} hybem_system_size;

/* Settles the choices that are open. */
hybem_solver hybem_solver_resolve(hybem_solver options, hybem_system_size size, double memory);

/* b and x hold `sets` vectors, each with its border entries at the end. */
hybem_status hybem_bordered_solve(const hybem_bordered *system, int sets, const double *b,
                                  double *x, hybem_solver_report *report, hybem_stage stage,
                                  hybem_error *err);

#endif
