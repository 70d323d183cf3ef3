#include "equations/load_matrix.h"

#include <cblas.h>

#include "solvers/lu.h"

/* On a plane sheet some further fields equal a motion, so their pivots vanish. They are kept at
 * this share of the first one, which is far below that of any body with a thickness. */
static const double least_pivot = 1e-10;

double *hybem_matrix_load(const hybem_fields *fields, int rhs, int other)
{
    const hybem_model *model = fields->setup->model;
    const int modes = model->physics->modes;
    const int index = min_int(other / modes, hybem_driven_count(model) - 1);
    return &hybem_state_of(fields, rhs, hybem_driven_body(model, index))
                ->loads[other - modes * index];
}

/* The inverse of Cholesky's factor. */
double *hybem_orthonormal_mixes(const hybem_fields *fields)
{
    const int n = fields->setup->rhs_count,
              modes = fields->setup->physics->modes * hybem_driven_count(fields->setup->model);
    double *mixes = NULL, mean = 0;
    if (!HYBEM_NEW(mixes, 2 * (size_t)n * n))
        return NULL;
    double *factor = mixes + (size_t)n * n;
    for (int i = 0; i < n; i++) {
        double *row = factor + (size_t)i * n;
        for (int j = 0; j <= i; j++) {
            const double *above = factor + (size_t)j * n;
            const double rest = -*hybem_matrix_load(fields, i, j) - cblas_ddot(j, row, 1, above, 1);
            const double least =
                i < modes ? 0 : least_pivot * fabs(*hybem_matrix_load(fields, 0, 0));
            row[j] = j < i ? rest / above[j] : sqrt(max2(least, fabs(rest)));
        }
        mixes[(size_t)i * n + i] = 1;
        mean += i < modes ? 0 : row[i] * row[i] / (n - modes);
    }
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, n, n, 1, factor,
                n, mixes, n);
    for (size_t i = (size_t)modes; i < (size_t)n; i++)
        cblas_dscal(n, factor[i * n + i] / sqrt(mean), mixes + i * n, 1);
    return mixes;
}

double hybem_matrix_distance(const hybem_fields *a, const hybem_fields *b)
{
    const int n = a->setup->rhs_count;
    double *mixes = hybem_orthonormal_mixes(a);
    if (!mixes)
        return INFINITY;
    double *change = mixes + (size_t)n * n;
    for (int k = 0; k < n * n; k++)
        change[k] = *hybem_matrix_load(a, k / n, k % n) - *hybem_matrix_load(b, k / n, k % n);
    cblas_dtrmm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, n, n, 1, mixes, n,
                change, n);
    cblas_dtrmm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, n, n, 1, mixes, n,
                change, n);
    const double distance = hybem_matrix_norm(n, n, change);
    free(mixes);
    return distance;
}
