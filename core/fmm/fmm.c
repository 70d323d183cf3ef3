#include "fmm/fmm.h"

#include "base/fail.h"

/* n points on a sphere carry about sqrt(n) degrees, and each degree gains a fixed share of a digit.
 * With one degree less, the shapes of tests/core/test_fast.c miss their tolerance twofold. */
static const double least_degrees = 1.8, degrees_a_digit = 1.6;
/* Sums in single precision are good to this. At 1e-7, those shapes miss their tolerance threefold.
 */
static const double single_error = 3e-6;
/* The cost model, in pairs of the direct sum. It is empirical, and decides only from what size on a
 * sum is a fast one; bench_fast and bench_large time the result. */
static const double cost_of_fewer =
    100; /* each point of an expansion, for an item of the smaller set */
static const double cost_of_more = 11;  /* the same for the larger set */
static const double single_share = 0.3; /* what is left of both in single precision */
static const double cost_of_fit = 3;    /* over the cube of the points */
static const double worth_while = 0.7;  /* the most that a fast sum may cost, over the direct one */
enum { MOST_LEAF_TARGETS = 128 };

static int points_for_digits(double digits)
{
    const double degrees = least_degrees + degrees_a_digit * digits;
    return (int)(degrees * degrees / 8 + 1) * 8;
}

/* 13 digits take HYBEM_MOST_SPHERE_POINTS. */
static int points_for(double tolerance)
{
    return points_for_digits(clamp(-log10(tolerance), 3, 13));
}

/* Each size needs a factorisation, so there are few. Single precision takes 16 points at once. */
int hybem_fmm_points(const hybem_fmm *fmm, double relaxation)
{
    static const int sizes[] = {16, 32, 48, 80, 144, 240};
    const int wanted = points_for_digits(max2(-log10(fmm->tolerance * max2(relaxation, 1)), 1));
    for (size_t k = 0; relaxation > 1 && k < sizeof sizes / sizeof *sizes; k++)
        if (sizes[k] >= wanted)
            return min_int(sizes[k], fmm->points);
    return fmm->points;
}

bool hybem_fmm_may_round(const hybem_kernel *kernel, double errors)
{
    return errors >= single_error && hybem_kernel_code_of(kernel)->single_sum;
}

static double expansion_tolerance(const hybem_kernel *kernel, double tolerance)
{
    return tolerance * pow(0.1, kernel->fmm.lost_digits);
}

double hybem_fmm_cost(const hybem_kernel *kernel, double sources, double targets, double tolerance)
{
    const double points = points_for(expansion_tolerance(kernel, tolerance));
    const double fewer = min2(sources, targets), more = max2(sources, targets);
    const double passes =
        (hybem_fmm_may_round(kernel, tolerance) ? single_share : 1) *
        (cost_of_fewer * fewer * (1 + log2(more / fewer) / 4) + cost_of_more * more);
    const double cost = points * (passes + cost_of_fit * points * points);
    return cost < worth_while * sources * targets ? cost : 0;
}

hybem_status hybem_fmm_init(hybem_fmm *fmm, const hybem_source *sources,
                            const hybem_cluster_point *points, hybem_error *err)
{
    if (!fmm->kernel->fmm.equivalent)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/solver/operator",
                            "the kernel %s has no fast sum; use the operator \"sum\", whose time "
                            "grows as the square of the unknowns",
                            fmm->kernel->name);
    fmm->tolerance = expansion_tolerance(fmm->kernel, fmm->tolerance);
    const int n = fmm->points = points_for(fmm->tolerance);
    if (!HYBEM_NEW(fmm->sources, fmm->source_count) || !HYBEM_NEW(fmm->targets, fmm->target_count))
        return HYBEM_NO_MEMORY(err);
    /* A cluster gets an expansion where that has fewer points than the cluster itself. */
    HYBEM_TRY(hybem_clusters_init(&fmm->source_clusters, points, fmm->source_count, 2 * n, n,
                                  HYBEM_SPHERE_RATIO, err));
    for (int s = 0; s < fmm->source_count; s++)
        fmm->sources[s] = sources[fmm->source_clusters.order[s]];
    points += fmm->source_count;
    const int expanded = fmm->kernel->fmm.field ? fmm->target_count : 3 * n / 2;
    HYBEM_TRY(hybem_clusters_init(&fmm->target_clusters, points, fmm->target_count,
                                  min_int(MOST_LEAF_TARGETS, expanded), expanded,
                                  HYBEM_SPHERE_RATIO, err));
    for (int t = 0; t < fmm->target_count; t++)
        fmm->targets[t] = points[fmm->target_clusters.order[t]].x;
    return hybem_clusters_pair(&fmm->source_clusters, &fmm->target_clusters, HYBEM_SPHERE_RATIO,
                               &fmm->lists, err);
}

void hybem_fmm_free(hybem_fmm *fmm)
{
    hybem_clusters_free(&fmm->source_clusters);
    hybem_clusters_free(&fmm->target_clusters);
    hybem_groups_free(&fmm->lists);
    free(fmm->sources);
    free(fmm->targets);
    *fmm = (hybem_fmm){0};
}
