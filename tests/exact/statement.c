#include "statement.h"

#include <stdio.h>
#include <string.h>

#define DESCRIBE(stated, ...)                                                                      \
    snprintf((stated)->description + strlen((stated)->description),                                \
             sizeof(stated)->description - strlen((stated)->description), __VA_ARGS__)

static void describe(exact_statement *stated, const exact_scene *scene)
{
    DESCRIBE(stated, "%s:", stated->family);
    for (int b = 0; b < scene->count; b++) {
        const exact_shape *shape = &scene->shapes[b];
        const vec3 sides = v3_scale(1 / exact_shape_thickness(shape), shape->half);
        DESCRIBE(stated, "%s %s%s", b ? " +" : "", shape->container ? "container " : "",
                 shape->name);
        if (shape->kind != EXACT_SPHERE)
            DESCRIBE(stated, " %.3g:%.3g:%.3g", sides.x, sides.y, sides.z);
        DESCRIBE(stated, " (%s)", stated->conditions[b]);
    }
    if (exact_scene_has_wall(scene))
        DESCRIBE(stated, ", wall");
    if (isfinite(scene->gap))
        DESCRIBE(stated, ", gap %.2g", scene->gap);
    const hybem_ambient *ambient = &stated->problem.ambient;
    bool any = false;
    for (int i = 0; i < 3; i++)
        any |= ambient->velocity[i] != 0 || v3_norm(v3_load(ambient->gradient[i])) > 0 ||
               ambient->field[i] != 0;
    if (any)
        DESCRIBE(stated, ", ambient");
    for (int k = 0; k < scene->probe_count; k++)
        DESCRIBE(stated, "%s %s", k ? "" : ", probes", scene->probe_names[k]);
}

hybem_status exact_statement_finish(exact_statement *stated, const exact_scene *scene,
                                    hybem_error *err)
{
    hybem_problem *problem = &stated->problem;
    describe(stated, scene);
    problem->tolerance = scene->tolerance;
    problem->bodies = stated->bodies;
    problem->body_count = scene->count;
    problem->probes = scene->probes;
    problem->probe_count = scene->probe_count;
    v3_store(problem->wall.point, scene->wall_point);
    v3_store(problem->wall.normal, scene->wall_normal);
    hybem_status status = HYBEM_OK;
    for (int b = 0; b < scene->count && status == HYBEM_OK; b++) {
        stated->bodies[b].container = scene->shapes[b].container;
        status = exact_shape_geometry(&scene->shapes[b], scene->unit, &stated->bodies[b].geometry,
                                      &stated->surfaces[b], err);
    }
    return status;
}

void exact_statement_free(exact_statement *stated)
{
    for (int b = 0; b < EXACT_MAX_BODIES; b++)
        hybem_surface_destroy(stated->surfaces[b]);
}
