#include "operators/fast.h"

#include "base/fail.h"

/* n points on a sphere carry about sqrt(n) degrees, and each gains a fixed share of a digit. */
static int points_for_digits(double digits)
{
    const double degrees = 1.8 + 1.6 * digits;
    return (int)(degrees * degrees / 8 + 1) * 8;
}

static int points_for(double tolerance)
{
    return points_for_digits(clamp(-log10(tolerance), 3, 13));
}

/* Each size needs a factorisation, so there are few. Single precision takes 16 points at once. */
int hybem_fast_points(const hybem_fast *fast, double slack)
{
    static const int sizes[] = {16, 32, 48, 80, 144, 240};
    const int wanted = points_for_digits(max2(-log10(fast->tolerance * max2(slack, 1)), 1));
    for (size_t k = 0; slack > 1 && k < sizeof sizes / sizeof *sizes; k++)
        if (sizes[k] >= wanted)
            return min_int(sizes[k], fast->points);
    return fast->points;
}

/* Each derivative costs the expansions about a digit, and a double layer on a needle more. */
static double tolerance_for(const hybem_kernel *kernel, double tolerance)
{
    return tolerance *
           pow(0.1, 2.5 * kernel->uses_normal + (kernel->rows == 1) + hybem_is_image(kernel));
}

double hybem_fast_cost(const hybem_kernel *kernel, double sources, double targets, double tolerance)
{
    const double points = points_for(tolerance_for(kernel, tolerance));
    const double fewer = min2(sources, targets), larger = max2(sources, targets);
    const double passes = (hybem_fast_may_round(kernel->id, tolerance) ? 0.3 : 1) *
                          (100 * fewer * (1 + log2(larger / fewer) / 4) + 11 * larger);
    const double cost = points * (passes + 3 * points * points);
    return cost < 0.7 * sources * targets ? cost : 0;
}

static hybem_status arrange(hybem_fast *fast, const hybem_far *far, const hybem_target *targets,
                            hybem_cluster_point *points, hybem_error *err)
{
    const int sources = (int)hybem_far_count(far), n = fast->points;
    if (!HYBEM_NEW(fast->sources, sources) || !HYBEM_NEW(fast->targets, fast->count))
        return HYBEM_NO_MEMORY(err);
    const hybem_mesh *mesh = far->planner.space->mesh;
    for (int e = 0; e < mesh->count; e++)
        for (size_t s = far->first[e]; s < far->first[e + 1]; s++)
            points[s] = (hybem_cluster_point){v3_load(far->sources[s].x),
                                              sqrt(far->sources[s].floor2), hybem_body_of(mesh, e)};
    HYBEM_TRY(hybem_clusters_init(&fast->source_clusters, points, sources, 2 * n, n,
                                  HYBEM_SPHERE_RATIO, err));
    for (int s = 0; s < sources; s++)
        fast->sources[s] = far->sources[fast->source_clusters.order[s]];
    for (int t = 0; t < fast->count; t++) {
        const hybem_host *host = hybem_is_image(fast->kernel) ? NULL : targets[t].hosts;
        points[t] = (hybem_cluster_point){hybem_far_point(far, fast->kernel, &targets[t]), 0,
                                          host ? hybem_body_of(mesh, host->element) : NULL};
    }
    /* The velocity on a sphere leaves the level of the pressure inside it open, and an image would
     * magnify its slopes by the height. So those take no expansions at the targets. */
    const bool local = fast->kernel->id <= HYBEM_STRESSLET;
    const int leaf = local ? min_int(128, 3 * n / 2) : 128,
              expanded = local ? 3 * n / 2 : fast->count;
    HYBEM_TRY(hybem_clusters_init(&fast->target_clusters, points, fast->count, leaf, expanded,
                                  HYBEM_SPHERE_RATIO, err));
    for (int t = 0; t < fast->count; t++)
        fast->targets[t] = points[fast->target_clusters.order[t]].x;
    return hybem_clusters_pair(&fast->source_clusters, &fast->target_clusters, HYBEM_SPHERE_RATIO,
                               &fast->lists, err);
}

hybem_status hybem_fast_init(hybem_fast *fast, const hybem_far *far, const hybem_kernel *kernel,
                             const hybem_target *targets, int count, double tolerance,
                             hybem_error *err)
{
    const double wanted = tolerance_for(kernel, tolerance);
    *fast = (hybem_fast){kernel, far->planner.space->mesh->wall, .count = count,
                         .tolerance = wanted, .points = points_for(wanted)};
    hybem_cluster_point *points = NULL;
    if (!HYBEM_NEW(points, hybem_far_count(far) + count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = arrange(fast, far, targets, points, err);
    free(points);
    return status;
}

void hybem_fast_free(hybem_fast *fast)
{
    hybem_clusters_free(&fast->source_clusters);
    hybem_clusters_free(&fast->target_clusters);
    hybem_groups_free(&fast->lists);
    free(fast->sources);
    free(fast->targets);
    *fast = (hybem_fast){0};
}
