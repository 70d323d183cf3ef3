#include "solvers/lu.h"

#include <lapack.h>

#include "base/fail.h"
#include "base/memory.h"

hybem_status hybem_lu_solve(int n, double *a, bool transposed, int sets, double *b,
                            hybem_error *err)
{
    lapack_int *pivots = NULL;
    if (!HYBEM_NEW(pivots, n))
        return HYBEM_NO_MEMORY(err);
    lapack_int info = 0;
    LAPACK_dgetrf(&n, &n, a, &n, pivots, &info);
    if (info == 0)
        LAPACK_dgetrs(transposed ? "T" : "N", &n, &sets, a, &n, pivots, b, &n, &info);
    free(pivots);
    if (info > 0)
        return HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                          "the matrix is singular (pivot %d of %d is zero); use more quadrature "
                          "points, and look for duplicate elements",
                          info, n);
    if (info < 0)
        return HYBEM_FAIL(err, HYBEM_ERR_INTERNAL, "LAPACK refused argument %d", -info);
    return HYBEM_OK;
}
