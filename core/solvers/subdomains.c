#include "solvers/subdomains.h"

#include "base/fail.h"
#include "base/work.h"

/* A cluster's unknowns, and each node's nearest neighbours. Empirical: on plates, ellipsoids and
 * tori, a scalar field takes the same iterations with less overlap, and a quarter less time to set
 * up. */
enum { CLUSTER_UNKNOWNS = 96, NEIGHBOURS = 37, SCALAR_NEIGHBOURS = 21 };
/* A pole with this many elements gets a cluster of its own. The other two bound the nodes that a
 * cluster's elements add to it and those of a pole's cluster, and so the cost of one LU. */
enum { LEAST_POLE_ELEMENTS = 32, MOST_AROUND = 520, MOST_CAP = 1100 };

typedef struct {
    const hybem_space *space;
    hybem_subdomains *list;
    int cluster, neighbours; /* in nodes */
    hybem_tree tree;
    int *sizes;   /* of the components, in nodes */
    bool *capped; /* by node: it belongs to the cluster of a pole, or is left out */
    bool without_congruent;
} division;

static bool left_out(const division *job, int node)
{
    return job->without_congruent &&
           hybem_body_of(job->space->mesh, job->space->targets[node].hosts->element)->prototype >=
               0;
}

/* The nearest nodes so far, in order. */
typedef struct {
    const hybem_space *space;
    int center, count, wanted;
    double radius;
    double distances[NEIGHBOURS];
    int nodes[NEIGHBOURS];
} ranking;

static bool rank(void *user, int node)
{
    ranking *r = user;
    const double distance = v3_distance(r->space->targets[node].x, r->space->targets[r->center].x);
    if (distance >= r->radius)
        return true;
    int place = r->count < r->wanted ? r->count++ : r->count - 1;
    for (; place > 0 && r->distances[place - 1] > distance; place--) {
        r->distances[place] = r->distances[place - 1];
        r->nodes[place] = r->nodes[place - 1];
    }
    r->distances[place] = distance;
    r->nodes[place] = node;
    if (r->count == r->wanted)
        r->radius = r->distances[r->count - 1];
    return true;
}

/* An operator may be singular on a whole closed surface, so a subdomain leaves out at least a
 * quarter of each connected component. */
static bool take(const division *job, hybem_ints *nodes, bool *taken, int node)
{
    if (taken[node] || left_out(job, node))
        return true;
    const int component = hybem_space_component(job->space, node),
              most = 3 * job->sizes[component] / 4;
    int count = 0;
    for (int k = 0; nodes->count >= most && k < nodes->count; k++)
        count += hybem_space_component(job->space, nodes->items[k]) == component;
    if (count >= most)
        return true;
    taken[node] = true;
    return hybem_ints_add(nodes, node);
}

/* Adds the nodes of one element that are at most two places from a node. */
static bool take_beside(const division *job, const hybem_shapes *shapes, int node,
                        hybem_ints *nodes, int most, bool *taken)
{
    const int *own = job->space->nodes + shapes->first, columns = shapes->degree[0] + 1;
    int place = 0;
    while (own[place] != node)
        place++;
    for (int m = 0; m < hybem_shapes_count(shapes) && nodes->count < most; m++)
        if (abs(m % columns - place % columns) <= 2 && abs(m / columns - place / columns) <= 2 &&
            !take(job, nodes, taken, own[m]))
            return false;
    return true;
}

/* The same in all elements, for the nodes from `first` to before `last`. */
static bool take_around(const division *job, hybem_ints *nodes, int first, int last, int most,
                        bool *taken)
{
    const hybem_space *space = job->space;
    for (int k = first; k < last; k++) {
        const size_t *range = space->support.start + nodes->items[k];
        for (size_t s = range[0]; s < range[1]; s++)
            if (!take_beside(job, &space->shapes[space->support.items[s]], nodes->items[k], nodes,
                             most, taken))
                return false;
    }
    return true;
}

static hybem_status surround(void *shared, void *scratch, int index, hybem_error *err)
{
    const division *job = shared;
    const hybem_space *space = job->space;
    hybem_subdomain *subdomain = &job->list->subdomains[index];
    hybem_ints *nodes = &subdomain->nodes;
    bool *taken = scratch;
    const int own = subdomain->own, ranked = own <= job->cluster ? own : 0;
    ranking rankings[CLUSTER_UNKNOWNS];
    for (int k = 0; k < own; k++)
        taken[nodes->items[k]] = true;
    for (int k = 0; k < ranked; k++) {
        rankings[k] = (ranking){space, nodes->items[k], .wanted = job->neighbours, .radius = 1e100};
        hybem_tree_search(&job->tree, space->targets[nodes->items[k]].x, &rankings[k].radius, rank,
                          &rankings[k]);
    }
    bool done = true;
    for (int place = 0; place < job->neighbours; place++)
        for (int k = 0; done && k < ranked; k++)
            done = place >= rankings[k].count || take(job, nodes, taken, rankings[k].nodes[place]);
    /* On stretched elements the nearest nodes all lie in one row, so the nodes of the next rows are
     * added by their numbers. */
    done = done && take_around(job, nodes, 0, own, own + MOST_AROUND, taken);
    for (int k = 0; k < nodes->count; k++)
        taken[nodes->items[k]] = false;
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_subdomain *add_subdomain(hybem_subdomains *list)
{
    if (!HYBEM_RESERVE(list->subdomains, list->capacity, list->count + 1))
        return NULL;
    list->subdomains[list->count] = (hybem_subdomain){0};
    return &list->subdomains[list->count++];
}

/* The thin elements round a pole couple whole rings of nodes, so the first rings are one cluster.
 * Elements are about square once the ring's number is a sixth of its length. */
static bool add_cap(const division *job, int pole)
{
    const int ring = job->space->targets[pole].host_count;
    const int most = min_int(ring * ring / 16, MOST_CAP) / ring * ring + 1;
    hybem_subdomain *cap = add_subdomain(job->list);
    if (!cap || !hybem_ints_add(&cap->nodes, pole))
        return false;
    job->capped[pole] = true;
    for (int first = 0; first < cap->nodes.count; first++)
        if (!take_around(job, &cap->nodes, first, first + 1, most, job->capped))
            return false;
    cap->own = cap->nodes.count;
    return true;
}

/* Splits the nodes of a small branch by component. */
static bool add_clusters(const division *job, const hybem_tree_node *branch)
{
    hybem_subdomains *list = job->list;
    const int first = list->count;
    for (int k = 0; k < branch->count; k++) {
        const int node = job->tree.order[branch->first + k];
        if (job->capped[node])
            continue;
        const int component = hybem_space_component(job->space, node);
        int s = first;
        while (
            s < list->count &&
            (hybem_space_component(job->space, list->subdomains[s].nodes.items[0]) != component ||
             2 * list->subdomains[s].own >= job->sizes[component]))
            s++;
        if (s == list->count && !add_subdomain(list))
            return false;
        if (!hybem_ints_add(&list->subdomains[s].nodes, node))
            return false;
        list->subdomains[s].own++;
    }
    return true;
}

static hybem_status divide(division *job, hybem_box *boxes, hybem_error *err)
{
    const hybem_space *space = job->space;
    for (int node = 0; node < space->count; node++) {
        boxes[node] = hybem_box_around(space->targets[node].x, 0);
        job->sizes[hybem_space_component(space, node)]++;
        job->capped[node] = left_out(job, node);
    }
    for (int node = 0; node < space->count; node++)
        if (space->targets[node].host_count >= LEAST_POLE_ELEMENTS && !job->capped[node] &&
            !add_cap(job, node))
            return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_tree_init(&job->tree, space->count, boxes, err));
    for (int n = 0; n < job->tree.node_count;) {
        const hybem_tree_node *branch = &job->tree.nodes[n];
        if (branch->count <= job->cluster && !add_clusters(job, branch))
            return HYBEM_NO_MEMORY(err);
        n += branch->count <= job->cluster ? 2 * branch->count - 1 : 1;
    }
    return hybem_loop_run(
        &(hybem_loop){job->list->count, job, (size_t)space->count * sizeof(bool), surround, NULL},
        (hybem_stage){0}, err);
}

hybem_status hybem_subdomains_find(hybem_subdomains *list, const hybem_space *space,
                                   bool without_congruent, hybem_error *err)
{
    division job = {space, list, CLUSTER_UNKNOWNS / list->components,
                    list->components == 1 ? SCALAR_NEIGHBOURS : NEIGHBOURS,
                    .without_congruent = without_congruent};
    hybem_box *boxes = NULL;
    const hybem_status status = HYBEM_NEW(boxes, space->count) &&
                                        HYBEM_NEW(job.capped, space->count) &&
                                        HYBEM_NEW(job.sizes, space->mesh->components)
                                    ? divide(&job, boxes, err)
                                    : HYBEM_NO_MEMORY(err);
    HYBEM_FREE_ALL(boxes, job.capped, job.sizes);
    hybem_tree_free(&job.tree);
    return status;
}
