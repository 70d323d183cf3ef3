/* Manufactured solutions: a potential with its singularities outside the medium is drawn first, and
 * any condition is then read from it. */
#include <stdio.h>

#include "families.h"

/* A charge or a dipole, with about the problem's amplitude at the distance `reach`. */
static void add_singularity(laplace_problem *problem, exact_random *random, vec3 position,
                            double reach)
{
    const vec3 strength = draw_vector(random, problem->amplitude * reach);
    exact_potential_add(
        &problem->potential,
        draw_chance(random, 0.65)
            ? (exact_harmonic){position, .charge = copysign(v3_norm(strength), strength.x)}
            : (exact_harmonic){position, .dipole = v3_scale(reach, strength)});
}

/* A charged and polarised ellipsoid that fills most of the shape. */
static void add_ellipsoid(laplace_problem *problem, exact_random *random, const exact_shape *shape)
{
    const vec3 half = v3_scale(shape->kind == EXACT_ELLIPSOID ? 1 : 0.7, shape->half);
    const vec3 alpha = exact_ellipsoid_alpha(half),
               slope = draw_vector(random, problem->amplitude / shape->size);
    const double value = problem->amplitude * draw_between(random, -1, 1);
    exact_potential_add_ellipsoid(
        &problem->potential,
        (exact_ellipsoid_term){shape->center, half, shape->rotation,
                               value * exact_ellipsoid_capacitance(half) / 2,
                               v3(slope.x / alpha.x, slope.y / alpha.y, slope.z / alpha.z)});
}

/* A thin body holds at most one point singularity, and mostly none if there is a field without it.
 */
static void add_interior(laplace_problem *problem, exact_random *random, const exact_shape *shape,
                         bool excited)
{
    const bool thin = shape->aspect > EXACT_THIN;
    if (exact_scene_holds_ellipsoid(&problem->scene, shape) &&
        draw_chance(random, thin ? 0.8 : 0.15)) {
        add_ellipsoid(problem, random, shape);
        return;
    }
    const int count = thin ? !excited || draw_chance(random, 0.15) : 1 + draw_index(random, 3);
    for (int k = 0; k < count; k++)
        add_singularity(problem, random, exact_shape_draw_inside(shape, random, 0.35),
                        exact_shape_thickness(shape));
}

/* Of degree 1 to 4. In a third of them it varies along the shape's own axes, as in a duct. */
static void add_polynomial(laplace_problem *problem, exact_random *random, const exact_shape *shape)
{
    const int degree = 1 + draw_index(random, 4), axis = draw_index(random, 3);
    const bool aligned = draw_chance(random, 0.33);
    const double length = pow(problem->amplitude, 1.0 / degree) / shape->size;
    const vec3 real =
        aligned ? m3_apply(&shape->rotation, unit_vector(axis)) : draw_direction(random);
    const vec3 imaginary = draw_across(random, real);
    exact_potential_add(&problem->potential,
                        (exact_harmonic){shape->center, .degree = degree,
                                         .real = v3_scale(length, real),
                                         .imaginary = v3_scale(length, imaginary)});
}

/* `excited` says whether the potential has any term so far. */
static void manufacture(laplace_problem *problem, exact_random *random, bool excited)
{
    enum { VALUE, FLUX, REGIONS };
    exact_scene *scene = &problem->scene;
    laplace_body *last = &problem->bodies[scene->count - 1];
    bool any_value = false;
    problem->data = laplace_potential_data;
    for (laplace_body *body = problem->bodies; body <= last; body++) {
        const int condition = scene->count == 1 || body->shape->container
                                  ? DRAW_CHOICE(random, 30, 30, 40)
                                  : DRAW_CHOICE(random, 50, 35, 15);
        if (condition == REGIONS) {
            const exact_region_plan plan = exact_region_plan_draw(body->shape, random);
            laplace_give_regions(body, &plan);
        } else {
            laplace_give(body, condition == FLUX);
        }
        any_value |= laplace_gives_a_value(body);
        if (!body->shape->container)
            add_interior(problem, random, body->shape, excited || body > problem->bodies);
    }
    /* With fluxes alone, the solver sets the container's mean value to zero. */
    const bool floating = last->shape->container && !any_value;
    if (floating) {
        laplace_integrate(last);
        problem->potential.constant -= last->answer.whole.value;
    }
    for (laplace_body *body = problem->bodies; body <= last; body++)
        laplace_integrate(body);
    if (floating)
        last->answer.whole.value = 0;
    /* Without probes, an empty container with one condition has nothing to solve for. */
    const bool trivial = scene->shapes->container && last->partition.borders == 0;
    if (draw_chance(random, 0.3) || trivial)
        exact_scene_add_probes(scene, random);
}

void laplace_draw_open(laplace_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    const int count = 1 + DRAW_CHOICE(random, 62, 30, 5, 3);
    exact_scene_add_bodies(scene, random, count, count > 1);
    const bool peaked =
        scene->shapes->aspect > EXACT_THIN && !exact_scene_holds_ellipsoid(scene, scene->shapes);
    const bool ambient = draw_chance(random, peaked ? 0.7 : 0.35);
    problem->stated.family = "singularities";
    if (ambient)
        laplace_ambient_draw(problem, random);
    manufacture(problem, random, ambient);
}

void laplace_draw_container(laplace_problem *problem, exact_random *random)
{
    const exact_shape *shape = exact_scene_fill_container(&problem->scene, random);
    const bool polynomial = draw_chance(random, 0.6);
    problem->stated.family = polynomial ? "polynomial" : "outer singularities";
    if (draw_chance(random, 0.5))
        problem->potential.constant = problem->amplitude * draw_log(random, 0.1, 100);
    for (int k = 1 + draw_index(random, 3); k > 0; k--) {
        const vec3 way = draw_direction(random);
        const double reach = shape->size * draw_log(random, 0.3, 2);
        if (polynomial)
            add_polynomial(problem, random, shape);
        else
            add_singularity(problem, random, v3_step(exact_shape_support(shape, way), reach, way),
                            reach);
    }
    manufacture(problem, random, true);
}

/* The solver's own kind of condition. */
void laplace_draw_point_source(laplace_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    laplace_body *body = problem->bodies;
    scene->extreme = min2(scene->extreme, 10);
    exact_scene_add_bodies(scene, random, 1, false);
    const vec3 position = exact_shape_draw_inside(body->shape, random, 0.7);
    exact_potential_add(&problem->potential,
                        (exact_harmonic){position, .charge = 1 / (4 * HYBEM_PI)});
    problem->amplitude = 1 / (4 * HYBEM_PI * scene->unit);
    problem->data = laplace_potential_data;
    problem->stated.family = "point source";
    body->boundary->kind = HYBEM_BOUNDARY_POINT_SOURCE;
    v3_store(body->boundary->position, position);
    snprintf(body->condition, EXACT_CONDITION_SIZE, "value");
    laplace_integrate(body);
    if (draw_chance(random, 0.5))
        exact_scene_add_probes(scene, random);
}
