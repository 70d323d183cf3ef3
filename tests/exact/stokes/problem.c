/* The distribution of the Stokes problems. scene.h has that of tolerances, sizes and extremes.
 *
 *   30 %  open fluid: one to four bodies with point singularities or a translating ellipsoid inside
 *   12 %  one or two such bodies by a wall
 *   28 %  a container, empty (58 %) or with one or two such bodies; its own flow is a polynomial,
 *         Poiseuille's, a beam's bending, or that of singularities outside
 *   17 %  a rigid ellipsoid or an ellipsoidal cavity in a linear flow
 *    8 %  a sphere with a Janus slip, or a patch of slip or traction of 0.005 to 0.3 radii
 *    5 %  rigid spheres that move along their gap, to a wall or to each other
 *
 * In the first three, shapes are spheres, ellipsoids, tori, boxes, cylinders and polyhedra. About
 * half of the lone bodies and containers draw their aspect ratio log-uniformly up to the extreme,
 * and the others up to 3; about half of the gaps are drawn likewise. Each surface gets a velocity,
 * a driven or free motion with slip, a traction, or regions. 30 % have probes, as has every
 * empty container without regions. 35 % of the scenes without a container have an ambient flow.
 * A point singularity lies at most 35 % of the way from a body's core to its surface. Most bodies
 * thinner than 4:1 hold none: they hold a translating ellipsoid, or lie in another flow.
 *
 * The viscosity and the speed are each 1 in half of them, and otherwise log-uniform over at least
 * six decades. */
#include <stdlib.h>

#include "families.h"

void exact_ambient_draw(exact_problem *problem, exact_random *random, bool linear)
{
    const exact_scene *scene = &problem->scene;
    exact_flow *flow = &problem->flow;
    const bool wall = exact_scene_has_wall(scene);
    if (wall)
        flow->origin = scene->wall_point;
    else if (!linear || draw_chance(random, 0.5))
        flow->velocity = draw_vector(random, problem->speed);
    /* A sum of simple shears. */
    for (int k = !linear ? 0 : wall || draw_chance(random, 0.4) ? 1 : 3; k > 0; k--) {
        const vec3 across = wall ? scene->wall_normal : draw_direction(random);
        add_outer(&flow->gradient, problem->speed / scene->unit, draw_across(random, across),
                  across);
    }
    hybem_ambient *ambient = &problem->stated.problem.ambient;
    v3_store(ambient->velocity, v3_sub(flow->velocity, m3_apply(&flow->gradient, flow->origin)));
    for (int i = 0; i < 3; i++)
        v3_store(ambient->gradient[i], flow->gradient.row[i]);
}

exact_surface_value exact_flow_field(const exact_body *body, vec3 x, vec3 normal)
{
    const exact_flow *flow = &body->problem->flow;
    const exact_state state = exact_flow_at(flow, body->shape->center, x);
    return (exact_surface_value){state.velocity, exact_flow_traction(flow, &state, normal)};
}

static void draw_problem(exact_problem *problem, exact_random *random)
{
    static void (*const families[])(exact_problem *, exact_random *) = {
        exact_draw_open_fluid, exact_draw_wall,    exact_draw_container,
        exact_draw_ellipsoid,  exact_draw_swimmer, exact_draw_lubrication};
    problem->scene = exact_scene_draw(random);
    problem->stated.problem = hybem_problem_default();
    problem->stated.problem.viscosity = draw_chance(random, 0.5) ? 1 : draw_log(random, 1e-3, 1e3);
    problem->speed = draw_chance(random, 0.5) ? 1 : draw_log(random, 1e-6, 1e2);
    problem->flow.viscosity = problem->stated.problem.viscosity;
    problem->flow.origin = problem->scene.origin;
    for (int b = 0; b < EXACT_MAX_BODIES; b++)
        problem->bodies[b] = (exact_body){problem, &problem->scene.shapes[b],
                                          .boundary = &problem->stated.bodies[b].boundary,
                                          .condition = problem->stated.conditions[b]};
    families[DRAW_CHOICE(random, 30, 12, 28, 17, 8, 5)](problem, random);
}

hybem_status exact_problem_create(uint64_t seed, exact_problem **out, hybem_error *err)
{
    exact_problem *problem = calloc(1, sizeof *problem);
    if (!problem)
        abort();
    draw_problem(problem, &(exact_random){seed});
    const exact_scene *scene = &problem->scene;
    for (int k = 0; k < scene->probe_count; k++)
        problem->probes[k] =
            exact_flow_at(&problem->flow, v3_load(scene->probes + 3 * k), v3(0, 0, 0));
    const hybem_status status = exact_statement_finish(&problem->stated, scene, err);
    if (status != HYBEM_OK)
        exact_problem_destroy(problem);
    *out = status == HYBEM_OK ? problem : NULL;
    return status;
}

void exact_problem_destroy(exact_problem *problem)
{
    if (problem)
        exact_statement_free(&problem->stated);
    free(problem);
}
