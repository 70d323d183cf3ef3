/* The load matrix: minus the load on each mode, when each mode of each body is driven in turn. It
 * is symmetric and positive definite. For a lone body it also spans the further fields of the
 * basis.
 */
#ifndef HYBEM_EQUATIONS_LOAD_MATRIX_H
#define HYBEM_EQUATIONS_LOAD_MATRIX_H

#include "equations/fields.h"

/* The load that one right-hand side puts on the field that another one drives. */
double *hybem_matrix_load(const hybem_fields *fields, int rhs, int other);
/* Row by row, combinations of the right-hand sides whose load matrix is the identity; the further
 * fields keep their ratios. An error that is small between these is small in every frame, against
 * sqrt(R_ii R_jj), and in the inverse too. Room for a second such matrix follows. NULL when out of
 * memory. */
double *hybem_orthonormal_mixes(const hybem_fields *fields);
/* The norm of the difference of two load matrices, between the first one's mixes. */
double hybem_matrix_distance(const hybem_fields *a, const hybem_fields *b);

#endif
