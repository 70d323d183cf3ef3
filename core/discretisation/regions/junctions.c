#include "discretisation/regions/junctions.h"

#include "mesh/creases.h"

typedef struct {
    const hybem_mesh *mesh;
    const int *regions;
    int element;
    hybem_division *divisions;
} search;

static void try_corner(const search *job, vec3 x)
{
    const double margin = 1e-3; /* of the side; a cut nearer to its end would leave a sliver */
    const hybem_mesh *mesh = job->mesh;
    for (int side = 0; side < 4; side++) {
        const int d = 1 - hybem_side_axis(side);
        double at[2];
        if (mesh->elements[job->element].collapsed >> side & 1 ||
            hybem_element_nearest(&mesh->elements[job->element], side, x, at) >
                2 * mesh->tolerance ||
            fabs(at[d]) > 1 - 2 * margin)
            continue;
        const double s = side < 2 ? at[d] : -at[d];
        if (job->regions[hybem_side_neighbour(mesh, job->element, side, s - margin)] !=
            job->regions[hybem_side_neighbour(mesh, job->element, side, s + margin)])
            job->divisions[d] = hybem_halved(job->divisions[d].degree[0], (1 + at[d]) / 2);
    }
}

static bool try_neighbour(void *user, int other)
{
    const search *job = user;
    const hybem_element *own = &job->mesh->elements[job->element],
                        *element = &job->mesh->elements[other];
    if (job->regions[other] == job->regions[job->element] ||
        !hybem_boxes_meet(&own->box, &element->box, job->mesh->tolerance))
        return true;
    const int shared = hybem_shared_corners(element, own);
    for (int corner = 0; corner < 4; corner++) {
        double at[2];
        hybem_side_point(corner, -1, at);
        const vec3 x = hybem_element_point(element, at);
        if (!(shared >> corner & 1) &&
            hybem_box_distance2(&own->box, x) <= pow(job->mesh->tolerance, 2))
            try_corner(job, x);
    }
    return true;
}

void hybem_plan_for_junctions(const hybem_mesh *mesh, const int *regions, int element,
                              hybem_division divisions[2])
{
    search job = {mesh, regions, element, divisions};
    const hybem_element *own = &mesh->elements[element];
    hybem_tree_search(&mesh->tree, own->anchor, &own->radius, try_neighbour, &job);
}
