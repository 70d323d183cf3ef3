/* Products with the transposes of operators, for adjoint problems. The far part is a direct sum. */
#ifndef HYBEM_OPERATORS_TRANSPOSED_H
#define HYBEM_OPERATORS_TRANSPOSED_H

#include "operators/combination.h"

/* Adds factor A^T times each of `rhs_count` vectors of values at the targets to as many fields,
 * which start `step` apart. */
hybem_status hybem_operator_add_transposed(const hybem_operator *op, double factor, int rhs_count,
                                           const double *values, double *fields, size_t step,
                                           hybem_error *err);
/* The transpose of hybem_combination_apply. */
hybem_status hybem_combination_apply_transposed(const hybem_combination *sum, int rhs_count,
                                                const double *values, double *fields,
                                                hybem_error *err);

#endif
