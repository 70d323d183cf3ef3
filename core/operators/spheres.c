/* The matrix A from inner forces to outer velocities is very ill conditioned, so the fit is damped:
 * [A; e I] = [Q; .] R gives the forces R^-1 Q^T v, and Q R^-T v the other way round. Applying the
 * two factors in turn loses no digits, as their product would. */
#include "operators/spheres.h"

#include <cblas.h>
#include <lapack.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"
#include "kernels/kernel.h"

static bool factor(hybem_spheres *spheres, int points)
{
    const int n = 3 * points, rows = 2 * n, room = 64 * n;
    const double ratio = HYBEM_SPHERE_RATIO, damping = 1.5 * pow(ratio, sqrt(points));
    double *work = NULL;
    if (!HYBEM_NEW(spheres->directions, points) || !HYBEM_NEW(spheres->q, (size_t)rows * n) ||
        !HYBEM_NEW(spheres->r, (size_t)n * n) || !HYBEM_NEW(work, room + n))
        return false;
    for (int k = 0; k < points; k++) {
        const double z = 1 - (2.0 * k + 1) / points, angle = HYBEM_PI * (3 - sqrt(5)) * k,
                     across = sqrt(1 - z * z);
        spheres->directions[k] = v3(across * cos(angle), across * sin(angle), z);
    }
    for (int column = 0; column < n; column++) {
        double *entries = spheres->q + (size_t)column * rows;
        for (int row = 0; row < n; row++) {
            const vec3 r =
                v3_step(spheres->directions[column / 3], -1 / ratio, spheres->directions[row / 3]);
            entries[row] = hybem_kernel_reference(HYBEM_STOKESLET, r, r, row % 3, column % 3);
        }
        entries[n + column] = damping;
    }
    int info = 0;
    LAPACK_dgeqrf(&rows, &n, spheres->q, &rows, work + room, work, &room, &info);
    for (size_t column = 0; column < (size_t)n; column++)
        memcpy(spheres->r + column * n, spheres->q + column * rows, (column + 1) * sizeof(double));
    LAPACK_dorgqr(&rows, &n, &n, spheres->q, &rows, work + room, work, &room, &info);
    free(work);
    spheres->points = points;
    return true;
}

hybem_status hybem_spheres_kept(int points, const hybem_spheres **spheres, hybem_error *err)
{
    static hybem_spheres kept[HYBEM_MOST_SPHERE_POINTS / 8 + 1];
    hybem_spheres *own = &kept[points / 8];
    bool done = true;
#pragma omp critical(hybem_spheres)
    if (own->points == 0 && !(done = factor(own, points))) {
        free(own->directions);
        free(own->q);
        free(own->r);
        *own = (hybem_spheres){0};
    }
    *spheres = own;
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_spheres_fit(const hybem_spheres *spheres, bool outward, int count, double *velocities,
                       double *forces)
{
    const int n = 3 * spheres->points;
    if (!outward)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, n, count, 1,
                    spheres->r, n, velocities, n);
    cblas_dgemm(CblasColMajor, outward ? CblasTrans : CblasNoTrans, CblasNoTrans, n, count, n, 1,
                spheres->q, 2 * n, velocities, n, 0, forces, n);
    if (outward)
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, n, count, 1,
                    spheres->r, n, forces, n);
}
