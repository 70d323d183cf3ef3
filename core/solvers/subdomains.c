/* Clusters of nearby nodes, each with the nearest neighbours of all its members. */
#include "base/fail.h"
#include "solvers/schwarz.h"

enum { CLUSTER = 32, NEIGHBOURS = 37 };

typedef struct {
    const hybem_space *space;
    hybem_schwarz *schwarz;
    hybem_tree tree;
    int *sizes; /* of the components, in nodes */
} division;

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
    if (distance >= r->radius ||
        hybem_space_component(r->space, node) != hybem_space_component(r->space, r->center))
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

/* A whole closed surface would make the small matrix singular, so a subdomain always leaves a
 * part of its component out. */
static hybem_status surround(void *shared, void *scratch, int index, hybem_error *err)
{
    const division *job = shared;
    const hybem_space *space = job->space;
    hybem_subdomain *subdomain = &job->schwarz->subdomains[index];
    hybem_ints *nodes = &subdomain->nodes;
    bool *taken = scratch;
    const int most = 3 * job->sizes[hybem_space_component(space, nodes->items[0])] / 4;
    ranking rankings[CLUSTER];
    for (int k = 0; k < subdomain->own; k++) {
        rankings[k] = (ranking){space, nodes->items[k], .wanted = NEIGHBOURS, .radius = 1e100};
        hybem_tree_search(&job->tree, space->targets[nodes->items[k]].x, &rankings[k].radius, rank,
                          &rankings[k]);
        taken[nodes->items[k]] = true;
    }
    for (int place = 0; place < NEIGHBOURS; place++)
        for (int k = 0; k < subdomain->own && nodes->count < most; k++) {
            if (place >= rankings[k].count || taken[rankings[k].nodes[place]])
                continue;
            taken[rankings[k].nodes[place]] = true;
            if (!hybem_ints_add(nodes, rankings[k].nodes[place]))
                return HYBEM_NO_MEMORY(err);
        }
    for (int k = 0; k < nodes->count; k++)
        taken[nodes->items[k]] = false;
    return HYBEM_OK;
}

/* Splits the nodes of a small branch by component. */
static bool add_clusters(const division *job, const hybem_tree_node *branch)
{
    hybem_schwarz *schwarz = job->schwarz;
    const int first = schwarz->count;
    for (int k = 0; k < branch->count; k++) {
        const int node = job->tree.order[branch->first + k];
        const int component = hybem_space_component(job->space, node);
        int s = first;
        while (s < schwarz->count &&
               (hybem_space_component(job->space, schwarz->subdomains[s].nodes.items[0]) !=
                    component ||
                2 * schwarz->subdomains[s].own >= job->sizes[component]))
            s++;
        if (!HYBEM_RESERVE(schwarz->subdomains, schwarz->capacity, s + 1))
            return false;
        if (s == schwarz->count)
            schwarz->subdomains[schwarz->count++] = (hybem_subdomain){0};
        if (!hybem_ints_add(&schwarz->subdomains[s].nodes, node))
            return false;
        schwarz->subdomains[s].own++;
    }
    return true;
}

static hybem_status divide(division *job, hybem_box *boxes, hybem_error *err)
{
    const hybem_space *space = job->space;
    for (int node = 0; node < space->count; node++) {
        boxes[node] = hybem_box_around(space->targets[node].x, 0);
        job->sizes[hybem_space_component(space, node)]++;
    }
    HYBEM_TRY(hybem_tree_init(&job->tree, space->count, boxes, err));
    for (int n = 0; n < job->tree.node_count;) {
        const hybem_tree_node *branch = &job->tree.nodes[n];
        if (branch->count <= CLUSTER && !add_clusters(job, branch))
            return HYBEM_NO_MEMORY(err);
        n += branch->count <= CLUSTER ? 2 * branch->count - 1 : 1;
    }
    return hybem_loop_run(&(hybem_loop){job->schwarz->count, job,
                                        (size_t)space->count * sizeof(bool), surround, NULL},
                          (hybem_stage){0}, err);
}

hybem_status hybem_schwarz_divide(hybem_schwarz *schwarz, const hybem_space *space,
                                  hybem_error *err)
{
    division job = {.space = space, .schwarz = schwarz};
    hybem_box *boxes = NULL;
    const hybem_status status =
        HYBEM_NEW(boxes, space->count) && HYBEM_NEW(job.sizes, space->mesh->components)
            ? divide(&job, boxes, err)
            : HYBEM_NO_MEMORY(err);
    free(boxes);
    free(job.sizes);
    hybem_tree_free(&job.tree);
    return status;
}
