/* The boundary integral equation on one mesh, in the notation of problem/physics.h, with u = m + w:
 *
 *   int G q - pv int D w + kappa w / 2 = kappa (background - m)
 *
 * At each node one of q and w is given. constraints.h adds a border to the matrix. */
#ifndef HYBEM_EQUATIONS_EQUATIONS_H
#define HYBEM_EQUATIONS_EQUATIONS_H

#include "equations/constraints.h"
#include "solvers/bordered.h"

/* Starts zeroed. It points into itself, so it must not be moved. */
typedef struct {
    const hybem_setup *setup;
    hybem_settings settings;
    hybem_layers unknown;
    hybem_sampling sampling; /* of Galerkin's equations */
    hybem_test_points points;
    hybem_node_moments *moments;
    hybem_constraints constraints;
    size_t size; /* of a vector of unknowns: a field, and an entry for each border */
    double *rhs;
    hybem_operator operators[HYBEM_MOST_TERMS];
    hybem_congruent congruent;
    double *diagonal;
    hybem_combination sum;
    hybem_bordered system; /* the first solve leaves its factors or preconditioner here */

    double quadrature_points, near_entries;
    double identity_error; /* see rhs.h */
} hybem_equations;

hybem_status hybem_equations_assemble(hybem_equations *equations, const hybem_fields *given,
                                      const hybem_settings *settings, hybem_stage stage,
                                      hybem_error *err);
/* Solves for `rhs`, and adds the solution to the fields. */
hybem_status hybem_equations_solve(hybem_equations *equations, hybem_fields *fields,
                                   hybem_stage stage, hybem_error *err);
/* Adds a vector of unknowns for each right-hand side to the fields, and sets their loads. */
hybem_status hybem_equations_add(const hybem_equations *equations, const double *x,
                                 hybem_fields *fields, hybem_error *err);
void hybem_equations_free(hybem_equations *equations);

/* A layer as a matrix, with a row for each equation of the nodes. */
hybem_status hybem_equations_operator(const hybem_equations *equations, hybem_layer_term term,
                                      hybem_operator *op, hybem_stage stage, hybem_error *err);

#endif
