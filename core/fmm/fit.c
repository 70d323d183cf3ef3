/* The matrix A from inner sources to outer values is very ill conditioned, so the fit is damped:
 * [A; e I] = [Q; .] R gives the strengths R^-1 Q^T v, and Q R^-T v the other way round. Applying
 * the two factors in turn loses no digits, as their product would. */
#include "fmm/fit.h"

#include <cblas.h>
#include <lapack.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"

/* e is this times the singular value of the highest degree that the points carry. With a tenth of
 * it, the shapes of tests/core/test_fast.c miss their tolerance. */
static const double damping_factor = 1.5;

static bool factor(hybem_fit *fit)
{
    const int points = fit->points, d = fit->basis->rows, n = d * points, rows = 2 * n;
    const int room = 64 * n; /* for LAPACK's blocks */

    const double ratio = HYBEM_SPHERE_RATIO, damping = damping_factor * pow(ratio, sqrt(points));
    double *work = NULL;
    if (!HYBEM_NEW(fit->directions, points) || !HYBEM_NEW(fit->q, (size_t)rows * n) ||
        !HYBEM_NEW(fit->r, (size_t)n * n) || !HYBEM_NEW(work, room + n))
        return false;
    for (int k = 0; k < points; k++) { /* Fibonacci's spiral */
        const double z = 1 - (2.0 * k + 1) / points, angle = HYBEM_PI * (3 - sqrt(5)) * k,
                     across = sqrt(1 - z * z);
        fit->directions[k] = v3(across * cos(angle), across * sin(angle), z);
    }
    for (int column = 0; column < n; column++) {
        double *entries = fit->q + (size_t)column * rows;
        for (int row = 0; row < n; row++) {
            const vec3 r =
                v3_step(fit->directions[column / d], -1 / ratio, fit->directions[row / d]);
            entries[row] =
                fit->basis->reference(&(hybem_pair){fit->parameters, .r = r}, row % d, column % d);
        }
        entries[n + column] = damping;
    }
    int info = 0;
    LAPACK_dgeqrf(&rows, &n, fit->q, &rows, work + room, work, &room, &info);
    for (size_t column = 0; column < (size_t)n; column++)
        memcpy(fit->r + column * n, fit->q + column * rows, (column + 1) * sizeof(double));
    LAPACK_dorgqr(&rows, &n, &n, fit->q, &rows, work + room, work, &room, &info);
    free(work);
    return true;
}

/* NULL when out of memory. */
static hybem_fit *find(const hybem_kernel *basis, const double *parameters, int points)
{
    static hybem_fit *kept;
    hybem_fit *fit = kept;
    for (; fit; fit = fit->next) {
        bool same = fit->basis == basis && fit->points == points;
        for (int k = 0; k < HYBEM_MAX_PARAMETERS; k++)
            same &= fit->parameters[k] == parameters[k];
        if (same)
            return fit;
    }
    if (!HYBEM_NEW(fit, 1))
        return NULL;
    *fit = (hybem_fit){basis, .points = points, .next = kept};
    memcpy(fit->parameters, parameters, sizeof fit->parameters);
    if (factor(fit))
        return kept = fit;
    HYBEM_FREE_ALL(fit->directions, fit->q, fit->r, fit);
    return NULL;
}

hybem_status hybem_fit_kept(const hybem_kernel *basis, const double *parameters, int points,
                            const hybem_fit **fit, hybem_error *err)
{
#pragma omp critical(hybem_fit)
    *fit = find(basis, parameters, points);
    return *fit ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_fit_solve(const hybem_fit *fit, bool multipole, int count, double *fields,
                     double *strengths)
{
    const int n = fit->basis->rows * fit->points;
    if (!multipole)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, n, count, 1,
                    fit->r, n, fields, n);
    cblas_dgemm(CblasColMajor, multipole ? CblasTrans : CblasNoTrans, CblasNoTrans, n, count, n, 1,
                fit->q, 2 * n, fields, n, 0, strengths, n);
    if (multipole)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, n, count, 1,
                    fit->r, n, strengths, n);
}
