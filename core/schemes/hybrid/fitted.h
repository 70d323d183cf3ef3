/* Adjusted weights fitted on the actual element: (p + 1) x (q + 1) Gauss points that integrate
 * N / r exactly for each of its shape functions N. As in quadrature/adjusted.h the system is
 * diagonal: w_i = (r W / J)_i int L_i / (W r) dS. */
#ifndef HYBEM_SCHEMES_HYBRID_FITTED_H
#define HYBEM_SCHEMES_HYBRID_FITTED_H

#include "quadrature/lines.h"
#include "spaces/space.h"

typedef struct {
    hybem_rule *rule;
    double *invariants; /* what congruent pairs of a point and an element have in common */
    int degree[2];
} hybem_fitted_entry;

/* The rules that were fitted last. Starts zeroed. */
typedef struct {
    hybem_fitted_entry *entries;
    hybem_lines lines;
    int fits; /* how often none could be used again */
} hybem_fitted;

/* The rule lasts until the next call. */
hybem_status hybem_fitted_rule(hybem_fitted *fitted, const hybem_element *own, const int degree[2],
                               vec3 y, const hybem_rule **rule, hybem_error *err);
void hybem_fitted_free(hybem_fitted *fitted);

#endif
