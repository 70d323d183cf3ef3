#include "solvers/lu.h"

#include <cblas.h>
#include <lapack.h>
#include <math.h>

#include "base/fail.h"
#include "base/memory.h"

hybem_status hybem_lu_factor(int n, double *a, int *pivots, hybem_error *err)
{
    lapack_int info = 0;
    LAPACK_dgetrf(&n, &n, a, &n, pivots, &info);
    if (info > 0)
        return HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                          "the matrix is singular (pivot %d of %d is zero); use more quadrature "
                          "points, and look for duplicate elements",
                          info, n);
    if (info < 0)
        return HYBEM_FAIL(err, HYBEM_ERR_INTERNAL, "LAPACK refused argument %d", -info);
    return HYBEM_OK;
}

void hybem_lu_substitute(int n, const double *factors, const int *pivots, bool transposed,
                         int rhs_count, double *b)
{
    lapack_int info = 0;
    LAPACK_dgetrs(transposed ? "T" : "N", &n, &rhs_count, factors, &n, pivots, b, &n, &info);
}

hybem_status hybem_lu_solve(int n, double *a, bool transposed, int rhs_count, double *b,
                            hybem_error *err)
{
    int *pivots = NULL;
    if (!HYBEM_NEW(pivots, n))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_lu_factor(n, a, pivots, err);
    if (status == HYBEM_OK)
        hybem_lu_substitute(n, a, pivots, transposed, rhs_count, b);
    free(pivots);
    return status;
}

hybem_status hybem_lu_invert(int n, double **a, hybem_error *err)
{
    double *inverse = NULL;
    if (!HYBEM_NEW(inverse, (size_t)n * n))
        return HYBEM_NO_MEMORY(err);
    for (size_t k = 0; k < (size_t)n; k++)
        inverse[k * n + k] = 1;
    const hybem_status status = hybem_lu_solve(n, *a, false, n, inverse, err);
    free(*a);
    *a = inverse;
    return status;
}

double hybem_matrix_norm(int rows, int columns, const double *matrix)
{
    const size_t size = (size_t)columns * columns;
    double *powers = NULL, norm = 1;
    if (!HYBEM_NEW(powers, 2 * size))
        return INFINITY;
    /* The Frobenius norm of (A^T A)^16 bounds the 32nd power of the norm, and closely. */
    for (int turn = 0; turn < 6; turn++) {
        const int height = turn ? columns : rows;
        const double scale = cblas_dnrm2(height * columns, matrix, 1);
        norm *= pow(scale, ldexp(1, -turn));
        if (!(scale > 1e-140 && scale < 1e140))
            break;
        double *square = powers + turn % 2 * size;
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, columns, columns, height,
                    1 / (scale * scale), matrix, height, matrix, height, 0, square, columns);
        matrix = square;
    }
    free(powers);
    return isnan(norm) ? INFINITY : norm;
}
