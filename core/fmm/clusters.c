#include "fmm/clusters.h"

#include "base/fail.h"

/* A body is small in a cluster whose longest side is its radius over this, or more. Empirical, for
 * suspensions as in bench_large; it changes the cost only. */
static const double small_body = 0.35;

/* Measures a cluster, and sorts its points about a plane across its longest side. Gives how many
 * come first. The plane is through the middle, which separates bodies of very different sizes
 * quickly. Small bodies go to one side whole, since their own balls are the tightest. */
static int measure_and_split(hybem_cluster *cluster, hybem_cluster_point *points, int *order)
{
    hybem_box box = hybem_box_empty();
    for (int k = 0; k < cluster->count; k++)
        hybem_box_add(&box, hybem_box_around(points[k].x, 0));
    const vec3 center = cluster->center = hybem_box_center(box), extent = v3_sub(box.high, box.low);
    const int axis = extent.x >= max2(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    double square = 0;
    int low = 0;
    for (int k = 0; k < cluster->count; k++) {
        const hybem_cluster_point point = points[k];
        const vec3 offset = v3_sub(point.x, center);
        const int index = order[k];
        square = max2(square, v3_dot(offset, offset));
        cluster->floor = max2(cluster->floor, point.floor);
        cluster->least_floor = k ? min2(cluster->least_floor, point.floor) : point.floor;
        const bool whole = point.body && point.body->size < small_body * extent.at[axis];
        if ((whole ? point.body->middle : point.x).at[axis] >= center.at[axis])
            continue;
        points[k] = points[low];
        order[k] = order[low];
        points[low] = point;
        order[low++] = index;
    }
    /* The points of a smaller sphere would lose too many digits to rounding. */
    cluster->radius = max2(sqrt(square), 1e-5 * v3_norm(center) + 1e-40);
    return low > 0 && low < cluster->count ? low : cluster->count / 2;
}

static bool add_cluster(hybem_clusters *clusters, int parent, int first, int count)
{
    if (!HYBEM_RESERVE(clusters->items, clusters->capacity, clusters->count + 1))
        return false;
    clusters->items[clusters->count++] =
        (hybem_cluster){.first = first, .count = count, .parent = parent};
    return true;
}

static bool build(hybem_clusters *clusters, hybem_cluster_point *points, int count, int leaf,
                  int expanded)
{
    bool done = add_cluster(clusters, -1, 0, count) && hybem_ints_add(&clusters->levels, 0);
    for (int start = 0; done && start < clusters->count;) {
        const int end = clusters->count;
        done = hybem_ints_add(&clusters->levels, end);
#pragma omp parallel for schedule(dynamic, 1 + (end - start) / 64)
        for (int k = start; k < end; k++) {
            hybem_cluster *own = &clusters->items[k];
            own->children =
                measure_and_split(own, points + own->first, clusters->order + own->first);
        }
        for (; done && start < end; start++) {
            hybem_cluster *own = &clusters->items[start];
            const int low = own->children, first = own->first, size = own->count;
            own->expansion = size > expanded ? clusters->expansions++ : -1;
            own->children = size > leaf ? clusters->count : 0;
            done = size <= leaf || (add_cluster(clusters, start, first, low) &&
                                    add_cluster(clusters, start, first + low, size - low));
        }
    }
    return done;
}

hybem_status hybem_clusters_init(hybem_clusters *clusters, const hybem_cluster_point *points,
                                 int count, int leaf, int expanded, double ratio, hybem_error *err)
{
    hybem_cluster_point *sorted = NULL;
    if (!HYBEM_NEW(clusters->order, count) || !HYBEM_NEW(sorted, count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < count; k++) {
        clusters->order[k] = k;
        sorted[k] = points[k];
    }
    const bool done = build(clusters, sorted, count, leaf, expanded);
    free(sorted);
    for (int k = clusters->count - 1; done && k > 0; k--) {
        const hybem_cluster *child = &clusters->items[k];
        hybem_cluster *parent = &clusters->items[child->parent];
        parent->radius = max2(parent->radius,
                              child->radius + ratio * v3_distance(child->center, parent->center));
    }
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_clusters_free(hybem_clusters *clusters)
{
    HYBEM_FREE_ALL(clusters->items, clusters->levels.items, clusters->order);
    *clusters = (hybem_clusters){0};
}

typedef struct {
    const hybem_cluster *sources, *targets;
    double ratio;
    hybem_ints keys, items;
} pairing;

static bool pair(pairing *job, int t, int s)
{
    const hybem_cluster *target = &job->targets[t], *source = &job->sources[s];
    const double distance = v3_distance(target->center, source->center);
    const bool apart = distance > target->radius + source->radius + source->floor;
    const bool multipole = apart && source->expansion >= 0 &&
                           job->ratio * (distance - target->radius) >= source->radius;
    const bool local = apart && target->expansion >= 0 &&
                       job->ratio * (distance - source->radius) >= target->radius;
    /* Once the sources have no expansion, halving them helps only if they are what is too near. */
    const bool small = source->expansion < 0 || !source->children;
    if ((local || !target->children) && (multipole || small))
        return hybem_ints_add(&job->keys, t) && hybem_ints_add(&job->items, multipole ? ~s : s);
    if (!target->children || (!small && !multipole && (local || source->radius > target->radius)))
        return pair(job, t, source->children) && pair(job, t, source->children + 1);
    return pair(job, target->children, s) && pair(job, target->children + 1, s);
}

hybem_status hybem_clusters_pair(const hybem_clusters *sources, const hybem_clusters *targets,
                                 double ratio, hybem_groups *lists, hybem_error *err)
{
    pairing job = {sources->items, targets->items, .ratio = ratio};
    const bool done =
        pair(&job, 0, 0) && hybem_groups_init(lists, targets->count, (size_t)job.keys.count,
                                              job.keys.items, job.items.items);
    free(job.keys.items);
    free(job.items.items);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}
