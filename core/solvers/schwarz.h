/* An approximate inverse of a square operator (restricted additive Schwarz). The nodes are split
 * into clusters; each cluster's rows of the inverse are those of the small matrix that couples it
 * and its surroundings. */
#ifndef HYBEM_SOLVERS_SCHWARZ_H
#define HYBEM_SOLVERS_SCHWARZ_H

#include "operators/combination.h"
#include "solvers/subdomains.h"

/* Subdomains with their inverses. */
typedef hybem_subdomains hybem_schwarz;

hybem_status hybem_schwarz_init(hybem_schwarz *schwarz, const hybem_combination *op,
                                hybem_stage stage, hybem_error *err);
void hybem_schwarz_free(hybem_schwarz *schwarz);
/* For `rhs_count` vectors that start `step` apart. */
hybem_status hybem_schwarz_apply(const hybem_schwarz *schwarz, int rhs_count, size_t step,
                                 const double *in, double *out, hybem_error *err);
hybem_status hybem_schwarz_add_transposed(const hybem_schwarz *schwarz, int rhs_count, size_t step,
                                          const double *in, double *out, hybem_error *err);

#endif
