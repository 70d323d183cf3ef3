/* A sum by a plan: up through the sources' clusters, and down through the targets'. */
#ifndef HYBEM_FMM_PASSES_H
#define HYBEM_FMM_PASSES_H

#include "fmm/fmm.h"

/* out[(rhs * rows + i) * target_count + t] = the sum over sources s and j of
 *     K_ij(x_s - y_t) strengths[s * step + rhs * columns + j]
 *
 * It may add errors of `relaxation` times the tolerance, which need not be linear in the strengths:
 * it may round to single precision, and take shorter expansions. */
hybem_status hybem_fmm_sum(const hybem_fmm *fmm, int rhs_count, const double *strengths, int step,
                           double relaxation, double *out, hybem_stage stage, hybem_error *err);

#endif
