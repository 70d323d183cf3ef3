/* Symmetric matrices of 3 x 3. */
#ifndef HYBEM_BASE_SYMMETRIC_H
#define HYBEM_BASE_SYMMETRIC_H

#include "base/vec3.h"

/* m += weight a a^T */
static inline void m3_add_square(mat3 *m, double weight, vec3 a)
{
    for (int i = 0; i < 3; i++)
        m->row[i] = v3_step(m->row[i], weight * a.at[i], a);
}

/* m += weight a */
static inline void m3_add(mat3 *m, double weight, const mat3 *a)
{
    for (int i = 0; i < 3; i++)
        m->row[i] = v3_step(m->row[i], weight, a->row[i]);
}

/* The eigenvalues, the greatest first. The rows of `vectors` are their unit eigenvectors. */
vec3 hybem_symmetric_eigen(mat3 matrix, mat3 *vectors);
/* Rows f with sum f f^T = matrix, which is positive semidefinite: Cholesky's, with pivots. The rows
 * get shorter, and the last ones are zero if the matrix is singular. */
mat3 hybem_symmetric_factor(mat3 matrix);

#endif
