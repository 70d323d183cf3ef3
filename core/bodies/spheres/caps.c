#include "bodies/spheres/caps.h"

#include "base/fail.h"
#include "base/work.h"

enum { BATCH_SIZE = 32, HEIGHT_BINS = 32 };
/* Set by the precision of doubles: a cap that is shallower than this share of the radius is a point
 * of contact. */
static const double least_depth = 1e-12;

hybem_status hybem_sphere_set_init(hybem_sphere_set *set, const hybem_sphere *spheres, int count,
                                   hybem_error *err)
{
    *set = (hybem_sphere_set){.items = spheres, .count = count};
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < count; k++)
        boxes[k] = hybem_box_around(spheres[k].center, spheres[k].radius);
    const hybem_status status = hybem_tree_init(&set->tree, count, boxes, err);
    free(boxes);
    HYBEM_TRY(status);
    return hybem_tree_branches(&set->tree, BATCH_SIZE, &set->batches) ? HYBEM_OK
                                                                      : HYBEM_NO_MEMORY(err);
}

void hybem_sphere_set_free(hybem_sphere_set *set)
{
    hybem_tree_free(&set->tree);
    free(set->batches.items);
    *set = (hybem_sphere_set){0};
}

typedef struct {
    const hybem_sphere_set *set;
    const bool *wanted;
    bool (*visit)(void *user, const hybem_caps *caps);
    void *user;
} traversal;

/* The spheres that may meet a batch, and room for the caps of one of its own. */
typedef struct {
    hybem_ints numbers;
    hybem_sphere *spheres;
    int *meeting;
    hybem_cap *found, *sorted;
    size_t capacities[4];
} neighbourhood;

static void free_neighbourhood(void *scratch)
{
    neighbourhood *near = scratch;
    HYBEM_FREE_ALL(near->numbers.items, near->spheres, near->meeting, near->found, near->sorted);
}

static bool gather(neighbourhood *near, const hybem_sphere_set *set, const hybem_box *box)
{
    near->numbers.count = 0;
    if (!hybem_tree_collect_meeting(&set->tree, box, &near->numbers))
        return false;
    const int count = near->numbers.count;
    if (!HYBEM_RESERVE(near->spheres, near->capacities[0], count) ||
        !HYBEM_RESERVE(near->meeting, near->capacities[1], count) ||
        !HYBEM_RESERVE(near->found, near->capacities[2], count) ||
        !HYBEM_RESERVE(near->sorted, near->capacities[3], count))
        return false;
    for (int k = 0; k < count; k++)
        near->spheres[k] = set->items[near->numbers.items[k]];
    return true;
}

/* Their number, or -1 if the sphere lies inside another. Of equal spheres, the first stays. */
static int find_caps(neighbourhood *near, hybem_sphere own, int number)
{
    int meeting = 0, count = 0;
    for (int k = 0; k < near->numbers.count; k++) {
        const vec3 step = v3_sub(near->spheres[k].center, own.center);
        const double reach = own.radius + near->spheres[k].radius;
        near->meeting[meeting] = k;
        meeting += v3_dot(step, step) < reach * reach;
    }
    for (int m = 0; m < meeting; m++) {
        const hybem_sphere other = near->spheres[near->meeting[m]];
        const int neighbour = near->numbers.items[near->meeting[m]];
        const vec3 step = v3_sub(other.center, own.center);
        const double distance = v3_norm(step), excess = own.radius - other.radius;
        if (distance <= fabs(excess)) {
            if (excess < 0 || (excess == 0 && neighbour < number))
                return -1;
            continue;
        }
        const double inverse = 1 / distance;
        const double height =
            (distance + excess * (own.radius + other.radius) * inverse) / (2 * own.radius);
        if (height <= least_depth - 1)
            return -1;
        if (height < 1 - least_depth)
            near->found[count++] = (hybem_cap){v3_scale(inverse, step), height, neighbour};
    }
    return count;
}

static int height_bin(const hybem_cap *cap)
{
    return (int)(max2(cap->height, 0) * HEIGHT_BINS);
}

static void sort_caps(neighbourhood *near, int count)
{
    int next[HEIGHT_BINS + 1] = {0};
    for (int k = 0; k < count; k++)
        next[height_bin(&near->found[k]) + 1]++;
    for (int bin = 0; bin < HEIGHT_BINS; bin++)
        next[bin + 1] += next[bin];
    for (int k = 0; k < count; k++)
        near->sorted[next[height_bin(&near->found[k])]++] = near->found[k];
}

static hybem_status visit_batch(void *shared, void *scratch, int batch, hybem_error *err)
{
    const traversal *job = shared;
    const hybem_sphere_set *set = job->set;
    const hybem_tree_node *node = &set->tree.nodes[set->batches.items[batch]];
    neighbourhood *near = scratch;
    bool gathered = false;
    for (int k = node->first; k < node->first + node->count; k++) {
        const int sphere = set->tree.order[k];
        if (job->wanted && !job->wanted[sphere])
            continue;
        if (!gathered && !(gathered = gather(near, set, &node->box)))
            return HYBEM_NO_MEMORY(err);
        const int count = find_caps(near, set->items[sphere], sphere);
        if (count < 0)
            continue;
        sort_caps(near, count);
        if (!job->visit(job->user, &(hybem_caps){sphere, batch, near->sorted, count}))
            return HYBEM_NO_MEMORY(err);
    }
    return HYBEM_OK;
}

hybem_status hybem_caps_visit(const hybem_sphere_set *set, const bool *wanted,
                              bool (*visit)(void *user, const hybem_caps *caps), void *user,
                              hybem_error *err)
{
    traversal job = {set, wanted, visit, user};
    return hybem_loop_run(&(hybem_loop){.count = set->batches.count,
                                        .shared = &job,
                                        .scratch_size = sizeof(neighbourhood),
                                        .step = visit_batch,
                                        .finish = free_neighbourhood},
                          (hybem_stage){0}, err);
}
