#include "adapt/agglomerated/cuts.h"

#include <cblas.h>

#include "base/fail.h"

/* The share of an agglomerate's gain that each cut leaves: 0.35 where the solution is smooth, and
 * more at edges and on rough faces. */
static const double fall_a_cut = 0.55;
/* Agglomerates are not made more slender than this, nor cut into layers that are closer than this
 * share of their width, since the matrix would then be too near singular for its accuracy. */
static const double most_ratio = 24, thinnest_layers = 0.07;
/* From this ratio of its deviations on, the strata resolve an agglomerate's thickness. */
static const double thick_ratio = 0.25;
/* A cut follows the residual's slope if that stands for this share of the gain. */
static const double telling_share = 0.12;

typedef struct {
    const hybem_agglomerated_system *system;
    const hybem_drives *drives;
    const hybem_gains *gains;
    const double *metric;
    double *weighted; /* by agglomerate: its gain in that metric, and the layers' part of it */
    hybem_cuts *cuts;
} planner;

static hybem_status weigh(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const planner *job = shared;
    const hybem_gains *gains = job->gains;
    const int n = gains->rhs_count,
              first_of_layers = gains->rows / HYBEM_GAIN_FUNCTIONS * HYBEM_WAVELETS;
    const double *roots = gains->roots + (size_t)e * gains->rows * n;
    double *product = scratch;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, gains->rows, n, n, 1, roots, n,
                job->metric, n, 0, product, n);
    job->weighted[2 * e] = cblas_ddot(gains->rows * n, roots, 1, product, 1);
    job->weighted[2 * e + 1] =
        cblas_ddot((gains->rows - first_of_layers) * n, roots + first_of_layers * n, 1,
                   product + first_of_layers * n, 1);
    return HYBEM_OK;
}

/* The gains of the linear functions along the principal axes, each over its standard deviation, and
 * between them. Their energies are those of a polarised ellipsoid. `room` has three numbers for
 * each right-hand side. */
static mat3 linear_gains(const planner *job, int e, double *room)
{
    /* A linear function on a square of deviation s gains this times s times its mean square. */
    static const double square_gain = 2.4;
    const hybem_agglomerate *own = &job->system->all->items[e];
    const hybem_samples *samples = &job->system->samples[e];
    const int n = job->gains->rhs_count;
    const int components = job->system->setup->physics->components;
    const vec3 d = own->deviations;
    const vec3 weights =
        v3(d.x / (1 + log(d.x / d.y)), d.x, d.z > thick_ratio * d.y ? d.x * d.y / d.z : 0);
    vec3 factors[HYBEM_STRATA], mean = {0};
    for (int s = 0; s < HYBEM_STRATA; s++) {
        factors[s] = m3_apply(
            &own->axes, v3_sub(hybem_batch_point(&samples->points, s), own->moments.centroid));
        mean = v3_step(mean, samples->weights[s], factors[s]);
    }
    for (int s = 0; s < HYBEM_STRATA; s++)
        for (int i = 0; i < 3; i++)
            factors[s].at[i] = samples->weights[s] * (factors[s].at[i] - mean.at[i]) *
                               hybem_share_of(sqrt(square_gain * weights.at[i]), d.at[i]);
    mat3 gains = {0};
    vec3 *slopes = (vec3 *)room;
    for (int c = 0; c < components; c++) {
        for (int rhs = 0; rhs < n; rhs++) {
            slopes[rhs] = v3(0, 0, 0);
            for (int s = 0; s < HYBEM_STRATA; s++)
                slopes[rhs] = v3_step(
                    slopes[rhs], hybem_drives_residual(job->system, job->drives, e, rhs, s).at[c],
                    factors[s]);
        }
        for (int rhs = 0; rhs < n; rhs++) {
            vec3 product = {0};
            for (int k = 0; k < n; k++)
                product = v3_step(product, job->metric[rhs * n + k], slopes[k]);
            for (int i = 0; i < 3; i++)
                gains.row[i] = v3_step(gains.row[i], slopes[rhs].at[i], product);
        }
    }
    return gains;
}

/* Each cut goes across the direction with the greatest gain that is left, and quarters that. */
static hybem_status direct(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const planner *job = shared;
    const hybem_agglomerate *own = &job->system->all->items[e];
    hybem_cuts *cuts = &job->cuts[e];
    if (cuts->count == 0)
        return HYBEM_OK;
    const vec3 d = own->deviations;
    const double whole = job->weighted[2 * e];
    mat3 directions;
    vec3 gains = hybem_symmetric_eigen(linear_gains(job, e, scratch), &directions);
    int cut = 0;
    if (job->weighted[2 * e + 1] > whole / 2 && thinnest_layers * d.y < d.z)
        cuts->directions[cut++] = own->axes.row[2];
    for (double ratio = d.x / d.y; cut < cuts->count && ratio < most_ratio; cut++) {
        const int best = gains.z > max2(gains.x, gains.y) ? 2 : gains.y > gains.x;
        if (!v3_finite(gains) || !(gains.at[best] > telling_share * whole * pow(fall_a_cut, cut)))
            break;
        vec3 across;
        for (int i = 0; i < 3; i++)
            across.at[i] = d.at[i] > thick_ratio * d.y ? directions.row[best].at[i] / d.at[i] : 0;
        cuts->directions[cut] = v3_unit(m3_apply_transposed(&own->axes, across));
        ratio *= fabs(directions.row[best].x) > sqrt(0.5) ? 0.5 : 2;
        gains.at[best] /= 4;
    }
    return HYBEM_OK;
}

/* Cuts until each part's gain should be below the threshold. Gives the number of parts, and in
 * *left the gain that should remain. */
static double count_cuts(const planner *job, double threshold, double *left)
{
    double parts = 0;
    *left = 0;
    for (int e = 0; e < job->system->all->count; e++) {
        double gain = job->weighted[2 * e];
        int count = 0;
        for (; count < HYBEM_MOST_CUTS && gain > threshold * (1 << count); count++)
            gain *= fall_a_cut;
        job->cuts[e].count = count;
        parts += 1 << count;
        *left += gain;
    }
    return parts;
}

static void choose_counts(const planner *job, double fall, double most)
{
    enum { BISECTIONS = 16 };
    double whole = 0, left = 0;
    count_cuts(job, INFINITY, &whole);
    double low = 1e-3 * whole / most, high = whole;
    for (int turn = 0; turn < BISECTIONS; turn++) {
        const double middle = sqrt(low) * sqrt(high);
        *(count_cuts(job, middle, &left) > most || left < fall * whole ? &low : &high) = middle;
    }
    if (count_cuts(job, low, &left) > most)
        count_cuts(job, high, &left);
}

hybem_status hybem_plan_cuts(const hybem_gains *gains, const hybem_agglomerated_system *system,
                             const hybem_drives *drives, const double *metric, double fall,
                             double most, hybem_cuts *cuts, hybem_error *err)
{
    const int count = system->all->count;
    planner job = {system, drives, gains, metric, NULL, cuts};
    if (!HYBEM_NEW(job.weighted, 2 * (size_t)count))
        return HYBEM_NO_MEMORY(err);
    hybem_loop loop = {count, &job, sizeof(double) * gains->rows * gains->rhs_count, weigh, NULL};
    hybem_status status = hybem_loop_run(&loop, (hybem_stage){0}, err);
    choose_counts(&job, fall, most);
    loop.step = direct;
    if (status == HYBEM_OK)
        status = hybem_loop_run(&loop, (hybem_stage){0}, err);
    free(job.weighted);
    return status;
}
