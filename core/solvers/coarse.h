/* A coarse level for Schwarz's inverse M. Small subdomains overrate long waves, the more so the
 * finer the mesh. The coarse basis P is some hundred broad, smooth functions that add up to 1. A
 * vector's smooth part P a, its least-squares fit, is solved for in that basis, and M gets the
 * rest:
 *
 *   x = P K^-1 a + M (b - P a),   with K the fit of A P */
#ifndef HYBEM_SOLVERS_COARSE_H
#define HYBEM_SOLVERS_COARSE_H

#include "operators/combination.h"
#include "solvers/border.h"

/* Starts zeroed; `count` stays 0 where a coarse level would not pay. */
typedef struct {
    int count, nodes, components;
    hybem_groups basis; /* by node: the functions that reach it, */
    double *shares;     /* and their values there, which add up to 1 */
    double *fit;        /* (P^T P)^-1 */
    double *inverse;    /* of K */
} hybem_coarse;

/* The operator is singular along the borders' `null` columns. */
hybem_status hybem_coarse_init(hybem_coarse *coarse, const hybem_combination *op,
                               const hybem_borders *borders, hybem_error *err);
void hybem_coarse_free(hybem_coarse *coarse);
/* Takes the smooth part off a field, and gives K^-1 a. `solved` has room for three coarse fields.
 */
void hybem_coarse_split(const hybem_coarse *coarse, double *field, double *solved);
/* Adds P times `factor` times some coefficients to a field. */
void hybem_coarse_add(const hybem_coarse *coarse, double factor, const double *coefficients,
                      double *field);

#endif
