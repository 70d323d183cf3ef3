#include "stokes/locate.h"

#include "base/fail.h"
#include "operators/potential.h"

hybem_status hybem_locator_init(hybem_far *locator, const hybem_space *space, hybem_error *err)
{
    const hybem_scheme rough = {HYBEM_SCHEME_AUTO, .tolerance = 1e-2};
    return hybem_far_init(locator, space, &rough, (hybem_integrand){3, NULL}, (hybem_stage){0},
                          err);
}

static void per_full_angle(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)user;
    (void)x;
    (void)normal;
    values[0] = 1 / (4 * HYBEM_PI);
}

typedef struct {
    const hybem_mesh *mesh;
    const hybem_target *targets;
    hybem_place *places;
} search;

static hybem_status find_nearest(void *shared, void *scratch, int k, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const search *job = shared;
    const hybem_mesh *mesh = job->mesh;
    hybem_place *place = &job->places[k];
    place->distance =
        hybem_mesh_nearest(mesh, job->targets[k].x, 0.01 * mesh->size, &place->nearest);
    /* A point meant to be on a distant body was rounded in the user's coordinates. */
    const double touching = 1e-10 * mesh->size + 1e-15 * v3_norm(mesh->placement.center);
    place->location = place->nearest.element >= 0 && place->distance <= touching ? HYBEM_ON_SURFACE
                                                                                 : HYBEM_IN_FLUID;
    return HYBEM_OK;
}

static bool undecided(const hybem_mesh *mesh, const hybem_target *target, const hybem_place *place)
{
    return place->location == HYBEM_IN_FLUID &&
           hybem_box_distance2(&mesh->tree.nodes->box, target->x) == 0;
}

/* The solid angle of the surface is 4 pi from inside, and 0 from outside. */
hybem_status hybem_locate(const hybem_far *locator, const hybem_target *targets, int count,
                          hybem_place *places, hybem_stage stage, hybem_error *err)
{
    const hybem_mesh *mesh = locator->planner.space->mesh;
    search job = {mesh, targets, places};
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){count, &job, .step = find_nearest},
                             hybem_stage_part(stage, NULL, 0, 0.3), err));
    const hybem_function unit = {1, per_full_angle, NULL};
    hybem_potential angle = {HYBEM_SOLID_ANGLE, .density = {1, &unit, NULL}};
    hybem_target *open = NULL;
    hybem_status status = HYBEM_OK;
    if (HYBEM_NEW(open, count) && HYBEM_NEW(angle.out, count)) {
        for (int k = 0; k < count; k++)
            if (undecided(mesh, &targets[k], &places[k]))
                open[angle.count++] = targets[k];
        angle.targets = open;
        status =
            hybem_potential_evaluate(locator, &angle, hybem_stage_part(stage, NULL, 0.3, 1), err);
    } else {
        status = HYBEM_NO_MEMORY(err);
    }
    for (int k = 0, next = 0; status == HYBEM_OK && k < count; k++)
        if (undecided(mesh, &targets[k], &places[k]) && angle.out[next++] > 0.5)
            places[k].location = HYBEM_IN_BODY;
    free(open);
    free(angle.out);
    return status;
}
