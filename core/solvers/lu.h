#ifndef HYBEM_SOLVERS_LU_H
#define HYBEM_SOLVERS_LU_H

#include <stdbool.h>

#include "hybem/error.h"

/* Solves A X = B, or with the transpose of A, for column-major A of size n and `rhs_count` columns
 * of B. The factors replace A, and X replaces B. */
hybem_status hybem_lu_solve(int n, double *a, bool transposed, int rhs_count, double *b,
                            hybem_error *err);

/* Its two halves. */
hybem_status hybem_lu_factor(int n, double *a, int *pivots, hybem_error *err);
void hybem_lu_substitute(int n, const double *factors, const int *pivots, bool transposed,
                         int rhs_count, double *b);
/* Replaces an allocated matrix by its inverse. */
hybem_status hybem_lu_invert(int n, double **a, hybem_error *err);

/* Y = A X, or with the transpose of A, on all threads. */
void hybem_dense_apply(int n, const double *a, bool transposed, int rhs_count, const double *x,
                       double *y);

/* A close upper bound of the greatest singular value of a column-major matrix. */
double hybem_matrix_norm(int rows, int columns, const double *matrix);

#endif
