#include "solvers/lu.h"

#include <cblas.h>
#include <lapack.h>
#include <math.h>
#include <omp.h>

#include "base/fail.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "hybem/context.h"

/* A matrix of more than LEAST_PARALLEL rows is factorised in blocks of BLOCK columns, on OpenMP's
 * threads. On two cores, blocks of 128 to 384 are about as fast as OpenBLAS with its own threads.
 */
enum { LEAST_PARALLEL = 1000, BLOCK = 256 };

/* Applies the factorised block of columns from `first` to the later columns `from` to `to` - 1. */
static void eliminate(int n, double *a, const int *pivots, int first, int from, int to)
{
    const int end = first + BLOCK, columns = to - from;
    const double *block = a + (size_t)first * n;
    double *later = a + (size_t)from * n;
    LAPACK_dlaswp(&columns, later, &n, &(int){first + 1}, &end, pivots, &(int){1});
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, BLOCK, columns, 1,
                block + first, n, later + first, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n - end, columns, BLOCK, -1, block + end,
                n, later + first, n, 1, later + end, n);
}

/* Gives the first zero pivot, counted from 1, or 0. */
static int factor_block(int n, double *a, int *pivots, int first, int columns)
{
    lapack_int info = 0;
    LAPACK_dgetrf(&(int){n - first}, &columns, a + (size_t)first * n + first, &n, pivots + first,
                  &info);
    for (int k = first; k < first + columns; k++)
        pivots[k] += first;
    return info ? first + info : 0;
}

/* Right-looking, with the next block factorised while the others are still being updated. */
static int factor_in_parallel(int n, double *a, int *pivots)
{
    int zero = factor_block(n, a, pivots, 0, BLOCK);
    for (int next = BLOCK; next < n && !zero; next += BLOCK) {
#pragma omp parallel for schedule(dynamic)
        for (int from = next; from < n; from += BLOCK) {
            eliminate(n, a, pivots, next - BLOCK, from, min_int(n, from + BLOCK));
            if (from == next)
                zero = factor_block(n, a, pivots, next, min_int(n - next, BLOCK));
        }
    }
#pragma omp parallel for schedule(dynamic)
    for (int end = BLOCK; end < (zero ? 0 : n); end += BLOCK)
        LAPACK_dlaswp(&(int){BLOCK}, a + (size_t)(end - BLOCK) * n, &n, &(int){end + 1}, &n, pivots,
                      &(int){1});
    return zero;
}

hybem_status hybem_lu_factor(int n, double *a, int *pivots, hybem_error *err)
{
    const int info = n > LEAST_PARALLEL && hybem_threads() > 1 && !omp_in_parallel()
                         ? factor_in_parallel(n, a, pivots)
                         : factor_block(n, a, pivots, 0, n);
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

void hybem_dense_apply(int n, const double *a, bool transposed, int rhs_count, const double *x,
                       double *y)
{
    const int rows = 1 + (n - 1) / hybem_threads();
#pragma omp parallel for
    for (int first = 0; first < n; first += rows)
        cblas_dgemm(CblasColMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans,
                    min_int(rows, n - first), rhs_count, n, 1,
                    a + (size_t)first * (transposed ? n : 1), n, x, n, 0, y + first, n);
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
