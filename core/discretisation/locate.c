#include "discretisation/locate.h"

#include "base/fail.h"
#include "kernels/harmonic.h"
#include "operators/potential.h"

/* The solid angle is a whole number of spheres, so few digits tell inside from outside. */
static const double near_tolerance = 1e-2, far_tolerance = 0.1;
/* As shares of a size: how far the nearest point is sought, and within what a point is on a body.
 */
static const double reach_share = 0.01, touching_share = 1e-10;

/* A point meant to be on a distant body was rounded in the user's coordinates. */
double hybem_touching_distance(const hybem_mesh *mesh, int body)
{
    return touching_share * mesh->bodies[body].size +
           1e-15 * (v3_norm(mesh->placement.center) + mesh->size);
}

hybem_status hybem_locator_init(hybem_far *locator, const hybem_space *space, hybem_error *err)
{
    const hybem_scheme loose = {HYBEM_SCHEME_AUTO, .tolerance = near_tolerance};
    HYBEM_TRY(hybem_far_init(locator, space, &loose,
                             (hybem_integrand){.power = hybem_solid_angle.power}, (hybem_stage){0},
                             err));
    locator->fast.tolerance = far_tolerance;
    return HYBEM_OK;
}

typedef struct {
    const hybem_mesh *mesh;
    int body; /* or -1 for all */
} choice;

/* The double layer of a constant is -4 pi times it inside a surface, and zero outside. */
static void indicator(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)x;
    (void)normal;
    const choice *chosen = user;
    const int body = chosen->mesh->elements[element].body;
    const bool counts =
        (chosen->body < 0 || body == chosen->body) && !chosen->mesh->bodies[body].sheet;
    *values = counts / (-4 * HYBEM_PI);
}

hybem_status hybem_body_holds(const hybem_far *locator, int body, vec3 x, bool *holds,
                              hybem_error *err)
{
    const hybem_function unit = {1, indicator, &(choice){locator->planner.space->mesh, body}};
    double layer[1] = {0};
    const hybem_potential potential = {
        &hybem_solid_angle, {1, .function = &unit}, &(hybem_target){.x = x}, 1, layer, NULL};
    HYBEM_TRY(hybem_potential_evaluate(locator, &potential, (hybem_stage){0}, err));
    *holds = fabs(*layer) > 0.5;
    return HYBEM_OK;
}

typedef struct {
    const hybem_mesh *mesh;
    const hybem_target *targets;
    hybem_place *places;
    bool contained;
} search;

static hybem_status find_nearest(void *shared, void *scratch, int k, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const search *job = shared;
    const hybem_mesh *mesh = job->mesh;
    hybem_place *place = &job->places[k];
    place->distance =
        hybem_mesh_nearest(mesh, job->targets[k].x, reach_share * mesh->size, &place->nearest);
    const double touching =
        hybem_touching_distance(mesh, mesh->elements[max_int(place->nearest.element, 0)].body);
    place->location = place->nearest.element >= 0 && place->distance <= touching ? HYBEM_ON_SURFACE
                                                                                 : HYBEM_IN_MEDIUM;
    if (hybem_plane_height(&mesh->wall, job->targets[k].x) < -touching ||
        (job->contained &&
         hybem_box_distance2(&mesh->tree.nodes->box, job->targets[k].x) > touching * touching))
        place->location = HYBEM_IN_BODY;
    return HYBEM_OK;
}

static bool undecided(const hybem_mesh *mesh, const hybem_target *target, const hybem_place *place)
{
    return place->location == HYBEM_IN_MEDIUM &&
           hybem_box_distance2(&mesh->tree.nodes->box, target->x) == 0;
}

/* A container faces inward, so its indicator is -1 in the medium. */
hybem_status hybem_locate(const hybem_far *locator, const hybem_target *targets, int count,
                          hybem_place *places, hybem_stage stage, hybem_error *err)
{
    const hybem_mesh *mesh = locator->planner.space->mesh;
    search job = {mesh, targets, places, false};
    for (int b = 0; b < mesh->body_count; b++)
        job.contained |= mesh->bodies[b].container;
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){count, &job, .step = find_nearest},
                             hybem_stage_part(stage, NULL, 0, 0.3), err));
    const hybem_function unit = {1, indicator, &(choice){mesh, -1}};
    hybem_potential layer = {&hybem_solid_angle, .density = {1, .function = &unit}};
    hybem_target *open = NULL;
    hybem_status status = HYBEM_OK;
    if (HYBEM_NEW(open, count) && HYBEM_NEW(layer.out, count)) {
        for (int k = 0; k < count; k++)
            if (undecided(mesh, &targets[k], &places[k]))
                open[layer.count++] = targets[k];
        layer.targets = open;
        status =
            hybem_potential_evaluate(locator, &layer, hybem_stage_part(stage, NULL, 0.3, 1), err);
    } else {
        status = HYBEM_NO_MEMORY(err);
    }
    for (int k = 0, next = 0; status == HYBEM_OK && k < count; k++)
        if (undecided(mesh, &targets[k], &places[k]) && layer.out[next++] + job.contained > 0.5)
            places[k].location = HYBEM_IN_BODY;
    free(open);
    free(layer.out);
    return status;
}
