#include "fmm/passes.h"

#include <string.h>

#include "base/fail.h"

/* Clusters that share one substitution, and the most points of a sphere or a leaf. */
enum { BATCH = 16, MOST_POINTS = HYBEM_MOST_SPHERE_POINTS };
/* Of a position in single precision, relative to its cluster's radius. */
static const double position_rounding = 2e-8;

typedef struct {
    const hybem_fmm *fmm;
    const hybem_kernel *field; /* whose field the expansions hold */
    int rhs_count;
    size_t width;          /* of all right-hand sides at one source, */
    size_t expansion_size; /* and in one expansion */
    double noise;          /* that rounding may cause */
    const hybem_fit *fit;
    double units[HYBEM_MAX_RHS]; /* of each right-hand side, which bring its strengths near to 1 */
    double *strengths;           /* in the clusters' order */
    double *multipoles, *locals; /* the strengths of their equivalent sources */
    double *fluxes;              /* of each multipole expansion, if the field has any */
    double *out;
    int level_first, level_count, batch; /* the clusters of the level at hand */
} passes;

/* One thread's targets: a check surface or a leaf. */
typedef struct {
    double at[3][MOST_POINTS + HYBEM_PADDING];
    int count, step;
    double values[HYBEM_MOST_WIDTH * (MOST_POINTS + HYBEM_PADDING)]; /* as hybem_sum.out */
    hybem_source sphere[MOST_POINTS];
    double fits[]; /* a batch's fields on their check surfaces, then its fitted strengths */
} target_set;

static void aim(const passes *job, target_set *own, int rows, vec3 center, double radius,
                const vec3 *points, int count)
{
    own->count = count;
    own->step = hybem_padded(count);
    for (int t = 0; t < own->step; t++)
        for (int c = 0; c < 3; c++)
            own->at[c][t] = center.at[c] + radius * points[min_int(t, count - 1)].at[c];
    memset(own->values, 0, sizeof(double) * rows * job->rhs_count * own->step);
}

/* The sources lie in a ball of the radius `extent`, and no target comes closer than `gap`. */
static void add_sources(const passes *job, target_set *own, const hybem_kernel *kernel,
                        const hybem_source *sources, int count, const double *strengths,
                        double extent, double gap)
{
    const hybem_sum sum = {sources,           count,
                           strengths,         kernel->columns * job->rhs_count,
                           job->rhs_count,    {own->at[0], own->at[1], own->at[2]},
                           own->count,        own->values,
                           (size_t)own->step, job->fmm->wall};
    if (hybem_fmm_may_round(kernel, job->noise) && job->noise * gap > position_rounding * extent)
        hybem_kernel_code_of(kernel)->single_sum(&sum, extent);
    else
        hybem_kernel_code_of(kernel)->sum(job->fmm->kernel->parameters, &sum);
}

static void add_expansion(const passes *job, target_set *own, const hybem_kernel *kernel,
                          const hybem_cluster *cluster, bool multipole)
{
    const double radius = multipole ? cluster->radius : cluster->radius / HYBEM_SPHERE_RATIO;
    for (int k = 0; k < job->fit->points; k++)
        v3_store(own->sphere[k].x, v3_step(cluster->center, radius, job->fit->directions[k]));
    add_sources(job, own, kernel->fmm.equivalent, own->sphere, job->fit->points,
                (multipole ? job->multipoles : job->locals) +
                    cluster->expansion * job->expansion_size,
                radius, radius / 2);
}

/* Three sources whose normals and strengths lie along the axes give a pure flux. */
static void add_flux(const passes *job, target_set *own, const hybem_kernel *kernel,
                     const hybem_cluster *cluster, double sign)
{
    if (!job->field->fmm.has_flux)
        return;
    hybem_source sources[3] = {0};
    double strengths[3 * HYBEM_MOST_WIDTH] = {0};
    for (int c = 0; c < 3; c++) {
        v3_store(sources[c].x, cluster->center);
        sources[c].normal[c] = 1;
        for (int rhs = 0; rhs < job->rhs_count; rhs++)
            strengths[3 * (c * job->rhs_count + rhs) + c] =
                sign * job->fluxes[(size_t)cluster->expansion * job->rhs_count + rhs] / 3;
    }
    add_sources(job, own, kernel, sources, 3, strengths, 0, 0);
}

/* `entry` is as in hybem_clusters_pair. */
static void add_cluster(const passes *job, target_set *own, const hybem_kernel *kernel, int entry)
{
    const hybem_cluster *cluster = &job->fmm->source_clusters.items[entry < 0 ? ~entry : entry];
    if (entry >= 0) {
        add_sources(job, own, kernel, job->fmm->sources + cluster->first, cluster->count,
                    job->strengths + job->width * cluster->first, cluster->radius,
                    cluster->least_floor);
        return;
    }
    add_expansion(job, own, kernel, cluster, true);
    add_flux(job, own, kernel, cluster, 1);
}

/* The basis falls as 1 / r, so the fit on the unit sphere serves any radius. */
static void queue_fit(const passes *job, target_set *own, int slot, double radius)
{
    const int d = job->field->rows;
    double *field = own->fits + slot * job->expansion_size;
    for (int rhs = 0; rhs < job->rhs_count; rhs++)
        for (int k = 0; k < own->count; k++)
            for (int c = 0; c < d; c++)
                *field++ = radius * own->values[(d * rhs + c) * own->step + k];
}

/* The clusters of a batch that have expansions have consecutive ones. */
static void solve_fits(const passes *job, target_set *own, int count, bool multipole,
                       double *expansions)
{
    const int n = job->fit->points, d = job->field->rows;
    double *fitted = own->fits + BATCH * job->expansion_size;
    if (count > 0)
        hybem_fit_solve(job->fit, multipole, count * job->rhs_count, own->fits, fitted);
    for (int slot = 0; slot < count; slot++, expansions += job->expansion_size)
        for (int rhs = 0; rhs < job->rhs_count; rhs++)
            for (int k = 0; k < n; k++)
                for (int c = 0; c < d; c++)
                    expansions[d * (k * job->rhs_count + rhs) + c] = *fitted++;
}

static void sum_flux(const passes *job, const hybem_cluster *cluster, const hybem_cluster *child)
{
    double *fluxes = job->fluxes + (size_t)cluster->expansion * job->rhs_count;
    const bool known = child != cluster && child->expansion >= 0;
    for (int rhs = 0; rhs < job->rhs_count && job->field->fmm.has_flux; rhs++) {
        fluxes[rhs] += known ? job->fluxes[(size_t)child->expansion * job->rhs_count + rhs] : 0;
        for (int s = child->first; !known && s < child->first + child->count; s++)
            fluxes[rhs] += v3_dot(v3_load(job->fmm->sources[s].normal),
                                  v3_load(job->strengths + s * job->width + 3 * rhs));
    }
}

/* The check points may be nearer than a source's floor, where its kernel would be cut off. */
static void add_unfloored(const passes *job, target_set *own, const hybem_cluster *leaf)
{
    for (int first = leaf->first, end = first + leaf->count; first < end; first += MOST_POINTS) {
        const int count = min_int(MOST_POINTS, end - first);
        memcpy(own->sphere, job->fmm->sources + first, (size_t)count * sizeof *own->sphere);
        for (int s = 0; s < count; s++)
            own->sphere[s].floor2 = 0;
        add_sources(job, own, job->field, own->sphere, count, job->strengths + job->width * first,
                    leaf->radius, leaf->radius);
    }
}

/* Source to multipole, and multipole to multipole. */
static hybem_status upward_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const passes *job = shared;
    const hybem_cluster *all = job->fmm->source_clusters.items;
    int count = 0, first = 0;
    for (int k = index * job->batch; k < min_int((index + 1) * job->batch, job->level_count); k++) {
        const hybem_cluster *cluster = &all[job->level_first + k];
        if (cluster->expansion < 0)
            continue;
        aim(job, scratch, job->field->rows, cluster->center, cluster->radius / HYBEM_SPHERE_RATIO,
            job->fit->directions, job->fit->points);
        for (int half = 0; half < (cluster->children ? 2 : 1); half++) {
            const hybem_cluster *child =
                cluster->children ? &all[cluster->children + half] : cluster;
            sum_flux(job, cluster, child);
            if (child != cluster && child->expansion >= 0)
                add_cluster(job, scratch, job->field, ~(cluster->children + half));
            else
                add_unfloored(job, scratch, child);
        }
        add_flux(job, scratch, job->field, cluster, -1);
        first = count ? first : cluster->expansion;
        queue_fit(job, scratch, count++, cluster->radius);
    }
    solve_fits(job, scratch, count, true, job->multipoles + first * job->expansion_size);
    return HYBEM_OK;
}

/* All that reaches a cluster of targets: the nearest local expansion above it, and its list. */
static void add_surroundings(const passes *job, target_set *own, const hybem_kernel *kernel,
                             int index)
{
    const hybem_fmm *fmm = job->fmm;
    const hybem_cluster *all = fmm->target_clusters.items;
    int above = all[index].parent;
    while (above >= 0 && all[above].expansion < 0)
        above = all[above].parent;
    if (above >= 0)
        add_expansion(job, own, kernel, &all[above], false);
    for (size_t k = fmm->lists.start[index]; k < fmm->lists.start[index + 1]; k++)
        add_cluster(job, own, kernel, fmm->lists.items[k]);
}

/* Everything to a local expansion, or in a leaf to the targets. */
static hybem_status downward_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const passes *job = shared;
    const hybem_fmm *fmm = job->fmm;
    const int rows = fmm->kernel->rows;
    target_set *own = scratch;
    int count = 0, first = 0;
    for (int k = index * job->batch; k < min_int((index + 1) * job->batch, job->level_count); k++) {
        const hybem_cluster *cluster = &fmm->target_clusters.items[job->level_first + k];
        if (cluster->expansion >= 0) {
            aim(job, own, job->field->rows, cluster->center, cluster->radius, job->fit->directions,
                job->fit->points);
            add_surroundings(job, own, job->field, job->level_first + k);
            first = count ? first : cluster->expansion;
            queue_fit(job, own, count++, cluster->radius);
        } else if (!cluster->children) {
            aim(job, own, rows, v3(0, 0, 0), 1, fmm->targets + cluster->first, cluster->count);
            add_surroundings(job, own, fmm->kernel, job->level_first + k);
            for (int c = 0; c < job->rhs_count * rows; c++)
                for (int t = 0; t < cluster->count; t++)
                    job->out[(size_t)c * fmm->target_count +
                             fmm->target_clusters.order[cluster->first + t]] =
                        own->values[c * own->step + t] * job->units[c / rows];
        }
    }
    solve_fits(job, own, count, false, job->locals + first * job->expansion_size);
    return HYBEM_OK;
}

static hybem_status run_pass(passes *job, const hybem_clusters *clusters, bool upward,
                             hybem_stage stage, hybem_error *err)
{
    const size_t scratch = sizeof(target_set) + 2 * sizeof(double) * BATCH * job->expansion_size;
    const int levels = clusters->levels.count - 1;
    for (int turn = 0; turn < levels; turn++) {
        const int *first = clusters->levels.items + (upward ? levels - 1 - turn : turn);
        job->level_first = first[0];
        job->level_count = first[1] - first[0];
        /* Small levels go in small batches, so that the threads can share them. */
        job->batch = min_int(BATCH, 1 + job->level_count / BATCH);
        const hybem_loop loop = {(job->level_count + job->batch - 1) / job->batch, job, scratch,
                                 upward ? upward_batch : downward_batch, NULL};
        HYBEM_TRY(hybem_loop_run(
            &loop, hybem_stage_part(stage, NULL, 1.0 * turn / levels, (turn + 1.0) / levels), err));
    }
    return HYBEM_OK;
}

static void sort_strengths(passes *job, const double *strengths, int step)
{
    const size_t count = (size_t)job->fmm->source_count;
    const int *order = job->fmm->source_clusters.order, columns = job->field->columns;
    double units[HYBEM_MAX_RHS] = {0}, scales[HYBEM_MOST_WIDTH];
#pragma omp parallel for reduction(max : units[:HYBEM_MAX_RHS])
    for (size_t s = 0; s < count; s++)
        for (int rhs = 0; rhs < job->rhs_count; rhs++) {
            double size = 0;
            for (int j = 0; j < columns; j++)
                size += fabs(strengths[s * step + rhs * columns + j]);
            units[rhs] = max2(units[rhs], size);
        }
    for (size_t c = 0; c < job->width; c++) {
        job->units[c / columns] = max2(units[c / columns], 1e-300);
        scales[c] = 1 / job->units[c / columns];
    }
#pragma omp parallel for
    for (size_t s = 0; s < count; s++)
        for (size_t c = 0; c < job->width; c++)
            job->strengths[s * job->width + c] = scales[c] * strengths[(size_t)order[s] * step + c];
}

static hybem_status run_passes(passes *job, const double *strengths, int step, hybem_stage stage,
                               hybem_error *err)
{
    const hybem_fmm *fmm = job->fmm;
    const size_t multipoles = (size_t)fmm->source_clusters.expansions;
    if (!HYBEM_NEW(job->strengths, job->width * fmm->source_count) ||
        !HYBEM_NEW(job->multipoles, multipoles * job->expansion_size) ||
        !HYBEM_NEW(job->locals, fmm->target_clusters.expansions * job->expansion_size) ||
        !HYBEM_NEW(job->fluxes, multipoles * job->rhs_count))
        return HYBEM_NO_MEMORY(err);
    sort_strengths(job, strengths, step);
    HYBEM_TRY(
        run_pass(job, &fmm->source_clusters, true, hybem_stage_part(stage, NULL, 0, 0.2), err));
    for (size_t k = 0; fmm->kernel->fmm.opposite && k < multipoles * job->expansion_size; k++)
        job->multipoles[k] = -job->multipoles[k];
    return run_pass(job, &fmm->target_clusters, false, hybem_stage_part(stage, NULL, 0.2, 1), err);
}

hybem_status hybem_fmm_sum(const hybem_fmm *fmm, int rhs_count, const double *strengths, int step,
                           double relaxation, double *out, hybem_stage stage, hybem_error *err)
{
    const hybem_kernel *field = fmm->kernel->fmm.field ? fmm->kernel->fmm.field : fmm->kernel;
    const int points = hybem_fmm_points(fmm, relaxation);
    passes job = {fmm,
                  field,
                  rhs_count,
                  (size_t)rhs_count * field->columns,
                  (size_t)rhs_count * field->rows * points,
                  .noise = relaxation * fmm->tolerance};
    job.out = out;
    HYBEM_TRY(
        hybem_fit_kept(field->fmm.equivalent, fmm->kernel->parameters, points, &job.fit, err));
    const hybem_status status = run_passes(&job, strengths, step, stage, err);
    HYBEM_FREE_ALL(job.strengths, job.multipoles, job.locals, job.fluxes);
    return status;
}
