/* The two passes of the fast sum: up through the sources' clusters, and down through the targets'.
 */
#include <string.h>

#include "base/fail.h"
#include "operators/fast.h"

/* Clusters that share one substitution, and the most points of a sphere or a leaf. */
enum { BATCH = 16, MOST_POINTS = HYBEM_MOST_SPHERE_POINTS };

typedef struct {
    const hybem_fast *fast;
    int rhs_count;
    double noise; /* that rounding may cause */
    const hybem_spheres *spheres;
    double units[HYBEM_MAX_RHS]; /* of each set's strengths, which brings them near to 1 */
    double *strengths;           /* 3 sets for each source, in the clusters' order */
    /* The same for each point of each expansion. */
    double *outward, *inward;
    double *fluxes; /* of each outward one: Stokeslets have none, but stresslets may */
    double *out;
    hybem_range level;
    int batch;
} passes;

typedef struct {
    double at[3][MOST_POINTS + HYBEM_PADDING];
    int count, step;
    double
        values[HYBEM_MOST_WIDTH * MOST_POINTS]; /* each component of each set at all the points */
    hybem_source sphere[MOST_POINTS];
    double fits[]; /* a batch's velocities, then its forces */
} workspace;

static void aim(const passes *job, workspace *own, vec3 center, double radius, const vec3 *points,
                int count)
{
    own->count = count;
    own->step = hybem_padded(count);
    for (int t = 0; t < own->step; t++)
        for (int c = 0; c < 3; c++)
            own->at[c][t] = center.at[c] + radius * points[min_int(t, count - 1)].at[c];
    memset(own->values, 0, 3 * sizeof(double) * job->rhs_count * own->step);
}

/* The sources lie in a ball of the radius `extent`, and no target comes closer than `gap`. */
static void add_sources(const passes *job, workspace *own, hybem_kernel_id kernel,
                        const hybem_source *sources, int count, const double *strengths,
                        double extent, double gap)
{
    const hybem_sum sum = {sources,           count,
                           strengths,         3 * job->rhs_count,
                           job->rhs_count,    {own->at[0], own->at[1], own->at[2]},
                           own->count,        own->values,
                           (size_t)own->step, job->fast->wall};
    if (hybem_fast_may_round(kernel, job->noise) && job->noise * gap > 2e-8 * extent)
        HYBEM_SIMD_PICK(hybem_rough_code, hybem_isa_chosen())->sum(&sum, extent);
    else
        HYBEM_SIMD_PICK(hybem_kernel_table, hybem_isa_chosen())->kernel[kernel].sum(&sum);
}

static size_t expansion_size(const passes *job)
{
    return 3 * (size_t)job->rhs_count * job->spheres->points;
}

static void add_sphere(const passes *job, workspace *own, hybem_kernel_id kernel,
                       const hybem_cluster *cluster, bool outward)
{
    const double radius = outward ? cluster->radius : cluster->radius / HYBEM_SPHERE_RATIO;
    for (int k = 0; k < job->spheres->points; k++)
        v3_store(own->sphere[k].x, v3_step(cluster->center, radius, job->spheres->directions[k]));
    add_sources(job, own, hybem_stokeslet_of(kernel), own->sphere, job->spheres->points,
                (outward ? job->outward : job->inward) + cluster->expansion * expansion_size(job),
                radius, radius / 2);
}

/* Three stresslets along the axes make a pure source. */
static void add_flux(const passes *job, workspace *own, hybem_kernel_id kernel,
                     const hybem_cluster *cluster, double sign)
{
    hybem_source sources[3] = {0};
    double strengths[3 * HYBEM_MOST_WIDTH] = {0};
    if (!hybem_kernels[kernel].uses_normal)
        return;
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
static void add_cluster(const passes *job, workspace *own, hybem_kernel_id kernel, int entry)
{
    const hybem_cluster *cluster = &job->fast->source_clusters.items[entry < 0 ? ~entry : entry];
    if (entry >= 0) {
        add_sources(job, own, kernel, job->fast->sources + cluster->first, cluster->count,
                    job->strengths + 3 * (size_t)job->rhs_count * cluster->first, cluster->radius,
                    cluster->least_floor);
        return;
    }
    add_sphere(job, own, kernel, cluster, true);
    add_flux(job, own, kernel, cluster, 1);
}

/* The kernel falls as 1 / r, so the unit spheres' fit serves any radius. */
static void queue_fit(const passes *job, workspace *own, int slot, double radius)
{
    double *side = own->fits + slot * expansion_size(job);
    for (int rhs = 0; rhs < job->rhs_count; rhs++)
        for (int k = 0; k < own->count; k++)
            for (int c = 0; c < 3; c++)
                *side++ = radius * own->values[(3 * rhs + c) * own->step + k];
}

/* The clusters of a batch that have expansions have consecutive ones. */
static void fit(const passes *job, workspace *own, int count, bool outward, double *expansions)
{
    const int n = job->spheres->points;
    double *forces = own->fits + BATCH * expansion_size(job);
    if (count > 0)
        hybem_spheres_fit(job->spheres, outward, count * job->rhs_count, own->fits, forces);
    for (int line = 0; line < count * job->rhs_count; line++)
        for (int k = 0; k < n; k++)
            memcpy(expansions + line / job->rhs_count * expansion_size(job) +
                       3 * (size_t)(k * job->rhs_count + line % job->rhs_count),
                   forces + 3 * ((size_t)line * n + k), 3 * sizeof(double));
}

static hybem_kernel_id field_kernel(const passes *job)
{
    return job->fast->kernel->uses_normal ? HYBEM_STRESSLET : HYBEM_STOKESLET;
}

static void sum_flux(const passes *job, const hybem_cluster *cluster, const hybem_cluster *part)
{
    double *fluxes = job->fluxes + (size_t)cluster->expansion * job->rhs_count;
    const bool known = part != cluster && part->expansion >= 0;
    for (int rhs = 0; rhs < job->rhs_count && job->fast->kernel->uses_normal; rhs++) {
        fluxes[rhs] += known ? job->fluxes[(size_t)part->expansion * job->rhs_count + rhs] : 0;
        for (int s = part->first; !known && s < part->first + part->count; s++)
            fluxes[rhs] += v3_dot(v3_load(job->fast->sources[s].normal),
                                  v3_load(job->strengths + 3 * ((size_t)s * job->rhs_count + rhs)));
    }
}

/* The check points may be nearer than a source's floor, where its kernel would be cut off. */
static void add_unfloored(const passes *job, workspace *own, const hybem_cluster *part)
{
    for (int first = part->first, end = first + part->count; first < end; first += MOST_POINTS) {
        const int count = min_int(MOST_POINTS, end - first);
        memcpy(own->sphere, job->fast->sources + first, (size_t)count * sizeof *own->sphere);
        for (int s = 0; s < count; s++)
            own->sphere[s].floor2 = 0;
        add_sources(job, own, field_kernel(job), own->sphere, count,
                    job->strengths + 3 * (size_t)job->rhs_count * first, part->radius,
                    part->radius);
    }
}

static hybem_status gather_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const passes *job = shared;
    const hybem_fast *fast = job->fast;
    const hybem_cluster *all = fast->source_clusters.items;
    int count = 0, first = 0;
    for (int k = index * job->batch; k < min_int((index + 1) * job->batch, job->level.count); k++) {
        const hybem_cluster *cluster = &all[job->level.first + k];
        if (cluster->expansion < 0)
            continue;
        aim(job, scratch, cluster->center, cluster->radius / HYBEM_SPHERE_RATIO,
            job->spheres->directions, job->spheres->points);
        for (int half = 0; half < (cluster->children ? 2 : 1); half++) {
            const hybem_cluster *part =
                cluster->children ? &all[cluster->children + half] : cluster;
            sum_flux(job, cluster, part);
            if (part != cluster && part->expansion >= 0)
                add_cluster(job, scratch, field_kernel(job), ~(cluster->children + half));
            else
                add_unfloored(job, scratch, part);
        }
        add_flux(job, scratch, field_kernel(job), cluster, -1);
        first = count ? first : cluster->expansion;
        queue_fit(job, scratch, count++, cluster->radius);
    }
    fit(job, scratch, count, true, job->outward + first * expansion_size(job));
    return HYBEM_OK;
}

/* All that reaches a cluster of targets: from the nearest expansion above it, and from its list. */
static void add_surroundings(const passes *job, workspace *own, hybem_kernel_id kernel, int index)
{
    const hybem_fast *fast = job->fast;
    const hybem_cluster *all = fast->target_clusters.items;
    int above = all[index].parent;
    while (above >= 0 && all[above].expansion < 0)
        above = all[above].parent;
    if (above >= 0)
        add_sphere(job, own, kernel, &all[above], false);
    for (size_t k = fast->lists.start[index]; k < fast->lists.start[index + 1]; k++)
        add_cluster(job, own, kernel, fast->lists.items[k]);
}

static hybem_status spread_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const passes *job = shared;
    const hybem_fast *fast = job->fast;
    workspace *own = scratch;
    int count = 0, first = 0;
    for (int k = index * job->batch; k < min_int((index + 1) * job->batch, job->level.count); k++) {
        const hybem_cluster *cluster = &fast->target_clusters.items[job->level.first + k];
        if (cluster->expansion >= 0) {
            aim(job, own, cluster->center, cluster->radius, job->spheres->directions,
                job->spheres->points);
            add_surroundings(job, own, field_kernel(job), job->level.first + k);
            first = count ? first : cluster->expansion;
            queue_fit(job, own, count++, cluster->radius);
        } else if (!cluster->children) {
            aim(job, own, v3(0, 0, 0), 1, fast->targets + cluster->first, cluster->count);
            add_surroundings(job, own, fast->kernel->id, job->level.first + k);
            for (int c = 0; c < job->rhs_count * fast->kernel->rows; c++)
                for (int t = 0; t < cluster->count; t++)
                    job->out[(size_t)c * fast->count +
                             fast->target_clusters.order[cluster->first + t]] =
                        own->values[c * own->step + t] * job->units[c / fast->kernel->rows];
        }
    }
    fit(job, own, count, false, job->inward + first * expansion_size(job));
    return HYBEM_OK;
}

static hybem_status run_pass(passes *job, const hybem_clusters *clusters, bool upward,
                             hybem_stage stage, hybem_error *err)
{
    const size_t scratch =
        sizeof(workspace) + 2 * (size_t)BATCH * expansion_size(job) * sizeof(double);
    const int levels = clusters->levels.count - 1;
    for (int turn = 0; turn < levels; turn++) {
        const int *first = clusters->levels.items + (upward ? levels - 1 - turn : turn);
        job->level = (hybem_range){first[0], first[1] - first[0]};
        job->batch = min_int(BATCH, 1 + job->level.count / 16);
        const hybem_loop loop = {(job->level.count + job->batch - 1) / job->batch, job, scratch,
                                 upward ? gather_batch : spread_batch, NULL};
        HYBEM_TRY(hybem_loop_run(
            &loop, hybem_stage_part(stage, NULL, 1.0 * turn / levels, (turn + 1.0) / levels), err));
    }
    return HYBEM_OK;
}

static void sort_strengths(passes *job, const double *strengths, int width)
{
    const hybem_clusters *sources = &job->fast->source_clusters;
    const size_t count = (size_t)sources->items->count, own = 3 * (size_t)job->rhs_count;
    double units[HYBEM_MAX_RHS] = {0}, scales[HYBEM_MOST_WIDTH];
#pragma omp parallel for reduction(max : units[:HYBEM_MAX_RHS])
    for (size_t s = 0; s < count; s++)
        for (int rhs = 0; rhs < job->rhs_count; rhs++) {
            const double *f = strengths + s * width + 3 * rhs;
            units[rhs] = max2(units[rhs], fabs(f[0]) + fabs(f[1]) + fabs(f[2]));
        }
    for (size_t c = 0; c < own; c++) {
        job->units[c / 3] = max2(units[c / 3], 1e-300);
        scales[c] = 1 / job->units[c / 3];
    }
#pragma omp parallel for
    for (size_t s = 0; s < count; s++)
        for (size_t c = 0; c < own; c++)
            job->strengths[s * own + c] =
                scales[c] * strengths[(size_t)sources->order[s] * width + c];
}

hybem_status hybem_fast_sum(const hybem_fast *fast, hybem_density density, const double *strengths,
                            int width, double *out, hybem_stage stage, hybem_error *err)
{
    const int rhs_count = density.rhs_count;
    passes job = {fast, rhs_count, .noise = density.slack * fast->tolerance};
    HYBEM_TRY(hybem_spheres_kept(hybem_fast_points(fast, density.slack), &job.spheres, err));
    job.out = out;
    const hybem_clusters *sources = &fast->source_clusters;
    const size_t count = (size_t)sources->items->count, own = 3 * (size_t)rhs_count;
    hybem_status status = HYBEM_OK;
    if (!HYBEM_NEW(job.strengths, own * count) ||
        !HYBEM_NEW(job.outward, sources->expansions * expansion_size(&job)) ||
        !HYBEM_NEW(job.inward, fast->target_clusters.expansions * expansion_size(&job)) ||
        !HYBEM_NEW(job.fluxes, (size_t)sources->expansions * rhs_count))
        status = HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK) {
        sort_strengths(&job, strengths, width);
        status = run_pass(&job, sources, true, hybem_stage_part(stage, NULL, 0, 0.2), err);
    }
    /* Pi gives a stresslet's pressure, but P minus a Stokeslet's. */
    const bool turned = status == HYBEM_OK && fast->kernel->rows == 1 && fast->kernel->uses_normal;
    for (size_t k = 0; turned && k < sources->expansions * expansion_size(&job); k++)
        job.outward[k] = -job.outward[k];
    if (status == HYBEM_OK)
        status = run_pass(&job, &fast->target_clusters, false,
                          hybem_stage_part(stage, NULL, 0.2, 1), err);
    free(job.strengths);
    free(job.outward);
    free(job.inward);
    free(job.fluxes);
    return status;
}
