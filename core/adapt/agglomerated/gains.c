#include "adapt/agglomerated/gains.h"

#include <cblas.h>

#include "base/fail.h"

/* The true gain over the wavelets' sum. It is below 1 because the samples' scatter about their
 * strata's means counts in every wavelet. Fitted to six real bodies, against their finest solves.
 */
static const double effectivity = 0.6;
/* The share of the roughness' gain that is expected. All of it is real on a noisy or hairy sphere,
 * and none at the rims of a CAD part. */
static const double expected_roughness = 0.3;

typedef struct {
    const hybem_agglomerated_system *system;
    const hybem_drives *drives;
    hybem_gains *gains;
} search;

static void put_root(const search *job, int e, int function, int rhs, vec3 root)
{
    const hybem_gains *gains = job->gains;
    const int components = gains->rows / HYBEM_GAIN_FUNCTIONS;
    for (int c = 0; c < min_int(components, 3); c++)
        gains->roots[((size_t)e * gains->rows + (size_t)function * components + c) *
                         gains->rhs_count +
                     rhs] = root.at[c];
}

/* Over some strata; *share is theirs of the area. */
static vec3 mean_over(const hybem_agglomerate *own, const vec3 *values, int first, int end,
                      double *share)
{
    vec3 sum = {0};
    for (int s = first; s < end; s++) {
        *share += own->nodes[own->strata[s]].share;
        sum = v3_step(sum, own->nodes[own->strata[s]].share, values[s]);
    }
    return v3_scale(1 / *share, sum);
}

/* On a plane, the kernel a I / r + b r r^T / r^3 acts on a wave as a I + b t t^T times 1 / r does,
 * where t lies along the crests. */
static void find_wavelets(const search *job, int e, int rhs)
{
    const hybem_agglomerate *own = &job->system->all->items[e];
    const hybem_kernel *kernel = job->system->matrix.kernel;
    const double a = kernel->terms.inverse, softening = 1 - sqrt(a / (a + kernel->terms.dyad));
    vec3 residuals[HYBEM_STRATA];
    double variance = 0;
    for (int s = 0; s < HYBEM_STRATA; s++)
        residuals[s] = hybem_drives_residual(job->system, job->drives, e, rhs, s);
    for (int k = 0; k < HYBEM_WAVELETS; k++) {
        const hybem_wavelet *w = &own->wavelets[k];
        double low = 0, high = 0;
        const vec3 jump = v3_sub(mean_over(own, residuals, w->first, w->middle, &low),
                                 mean_over(own, residuals, w->middle, w->end, &high));
        const vec3 t = v3(w->across[0], w->across[1], w->across[2]);
        put_root(job, e, k, rhs,
                 v3_scale(sqrt(effectivity * own->radius / (a * w->energy)),
                          v3_step(jump, -softening * v3_dot(jump, t), t)));
        /* Neighbouring strata differ by about as much as two points of one. */
        if (w->end - w->first == 2)
            variance += (low * low + high * high) * v3_dot(jump, jump) / 2;
    }
    job->gains->variances[(size_t)e * job->gains->rhs_count + rhs] = variance;
}

/* On a surface that is rough within its strata, the finest wavelets measure the size of a residual
 * whose waves are shorter than they are, and gain more in proportion. No roughness gains more than
 * moving the surface by its depth would, which is kappa q^2 for each volume. */
static void add_roughness(const search *job, int e)
{
    /* The finest wavelets are 8 of 13, and stand for all. */
    static const double of_all = 1.6;
    const hybem_agglomerate *own = &job->system->all->items[e];
    const hybem_physics *physics = job->system->setup->physics;
    const int width = job->gains->rhs_count * physics->components;
    const double *strengths = job->drives->strengths + (size_t)e * width;
    const double per_depth =
        physics->kappa * cblas_ddot(width, strengths, 1, strengths, 1) / own->moments.area;
    for (int k = 0; k < HYBEM_WAVELETS; k++) {
        const hybem_wavelet *w = &own->wavelets[k];
        double *roots = job->gains->roots + ((size_t)e * HYBEM_GAIN_FUNCTIONS + k) * width;
        const double gain = w->roughness > 0 ? cblas_ddot(width, roots, 1, roots, 1) : 0;
        const double most = per_depth * w->depth * own->radius * (w->end - w->first) / HYBEM_STRATA;
        if (gain > 0)
            cblas_dscal(width, sqrt(1 + min2(of_all * w->roughness, most / gain)), roots, 1);
    }
}

/* A stratum may have two layers, which no wavelet tells apart. The true solution is
 * constant on the inner side of a surface, so the lesser of the residual's two changes off the
 * surface shows how ill the layers share the load. Across a slab of thickness d, a change c has the
 * energy c^2 / (kappa d) for each area of one side. */
static void find_layers(const search *job, int e)
{
    const hybem_samples *samples = &job->system->samples[e];
    const hybem_agglomerate *own = &job->system->all->items[e];
    const int count = job->gains->rhs_count;
    double squares[2] = {0, 0};
    for (int k = 0; k < 2 * count; k++) {
        const vec3 change = v3_sub(
            hybem_drives_residual(job->system, job->drives, e, k / 2, HYBEM_STRATA + k % 2),
            hybem_drives_residual(job->system, job->drives, e, k / 2, samples->offset_stratum));
        squares[k % 2] += v3_dot(change, change);
    }
    /* A thinner one is flat but for rounding. */
    if (!(samples->offset > 1e-4 * own->radius))
        return;
    const double scale =
        sqrt(own->moments.area / (2 * job->system->setup->physics->kappa * samples->offset));
    for (int rhs = 0; rhs < count; rhs++)
        put_root(
            job, e, HYBEM_WAVELETS, rhs,
            v3_scale(scale, v3_sub(hybem_drives_residual(job->system, job->drives, e, rhs,
                                                         HYBEM_STRATA + (squares[1] < squares[0])),
                                   hybem_drives_residual(job->system, job->drives, e, rhs,
                                                         samples->offset_stratum))));
}

/* Whether an agglomerate is a thin plate: all its samples lie on two planes. */
static bool is_plate(const hybem_agglomerate *own, const hybem_samples *samples)
{
    static const double flatness = 0.2, thin_ratio = 0.1;
    bool plate = own->deviations.z < thin_ratio * own->deviations.y;
    for (int s = 0; plate && s < HYBEM_STRATA; s++) {
        const vec3 arm = v3_sub(hybem_batch_point(&samples->points, s), own->moments.centroid);
        plate = fabs(fabs(v3_dot(arm, own->axes.row[2])) - own->deviations.z) <
                flatness * own->deviations.z;
    }
    return plate;
}

/* A plate's layers gain what find_layers says, but for the share of its thickness in its width. */
static void trust_plates(hybem_gains *gains, const hybem_agglomerated_system *system)
{
    static const double plate_doubt = 0.02;
    const int n = gains->rhs_count, components = gains->rows / HYBEM_GAIN_FUNCTIONS;
    for (int e = 0; e < system->all->count; e++) {
        const hybem_agglomerate *own = &system->all->items[e];
        double *roots = gains->roots + ((size_t)(e + 1) * gains->rows - components) * n;
        if (!is_plate(own, &system->samples[e]))
            continue;
        const double doubt = plate_doubt + own->deviations.z / own->deviations.y;
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, components, doubt - 1, roots, n,
                    roots, n, 1, gains->doubtful, n);
        cblas_dscal(components * n, sqrt(doubt), roots, 1);
    }
}

static void sum_squares(const hybem_gains *gains, int count, double *matrix)
{
    const int n = gains->rhs_count;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, count * gains->rows, 1, gains->roots,
                n, gains->roots, n, 0, matrix, n);
}

hybem_status hybem_gains_find(hybem_gains *gains, const hybem_agglomerated_system *system,
                              const hybem_drives *drives, bool anticipated, hybem_error *err)
{
    const int count = system->all->count, n = drives->count;
    hybem_gains_free(gains);
    *gains = (hybem_gains){n, .rows = HYBEM_GAIN_FUNCTIONS * system->setup->physics->components};
    if (!HYBEM_NEW(gains->roots, (size_t)count * gains->rows * n) ||
        !HYBEM_NEW(gains->matrix, (size_t)n * n) || !HYBEM_NEW(gains->doubtful, (size_t)n * n) ||
        !HYBEM_NEW(gains->variances, (size_t)count * n))
        return HYBEM_NO_MEMORY(err);
    const search job = {system, drives, gains};
#pragma omp parallel for
    for (int e = 0; e < count; e++) {
        for (int rhs = 0; rhs < n; rhs++)
            find_wavelets(&job, e, rhs);

        find_layers(&job, e);
    }
    sum_squares(gains, count, gains->matrix);
#pragma omp parallel for
    for (int e = 0; e < count; e++)
        add_roughness(&job, e);
    sum_squares(gains, count, gains->doubtful);
    for (int k = 0; k < n * n; k++)
        gains->matrix[k] += expected_roughness * (gains->doubtful[k] - gains->matrix[k]);
    if (anticipated)
        trust_plates(gains, system);
    return HYBEM_OK;
}

void hybem_gains_free(hybem_gains *gains)
{
    HYBEM_FREE_ALL(gains->roots, gains->matrix, gains->doubtful, gains->variances);
    *gains = (hybem_gains){0};
}

double hybem_gain_of(const hybem_gains *gains, int e, hybem_range rhs)
{
    double gain = 0;
    for (int row = 0; row < gains->rows; row++) {
        const double *roots = gains->roots + ((size_t)e * gains->rows + row) * gains->rhs_count;
        for (int k = rhs.first; k < rhs.first + rhs.count; k++)
            gain += roots[k] * roots[k];
    }
    return gain;
}
