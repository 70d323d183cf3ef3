/* Problems whose data are simple and whose solutions are not: they have real peaks at rims, in gaps
 * and at borders. */
#include <stdio.h>

#include "families.h"

static const exact_shape *add_shape(exact_scene *scene, exact_random *random, exact_shape_kind kind)
{
    const double aspect = exact_scene_draw_aspect(scene, random, 0.85);
    exact_scene_add_body(scene, random, exact_shape_draw(random, kind, aspect), 1, v3(0, 0, 0), 0);
    return scene->shapes;
}

/* A conductor or an insulator in a uniform field E. On the surface, x_i alpha_i has the normal
 * derivative -n_i times the sum of the other two alpha. */
void laplace_draw_ellipsoid(laplace_problem *problem, exact_random *random)
{
    const exact_shape *shape = add_shape(&problem->scene, random,
                                         draw_chance(random, 0.1) ? EXACT_SPHERE : EXACT_ELLIPSOID);
    const bool insulator = draw_chance(random, 0.4),
               ambient = insulator || draw_chance(random, 0.6);
    if (ambient)
        laplace_ambient_draw(problem, random);
    const vec3 field = problem->potential.field, own = m3_apply_transposed(&shape->rotation, field);
    const vec3 alpha = exact_ellipsoid_alpha(shape->half);
    const double uncharged = -v3_dot(field, shape->center);
    const double value = ambient && draw_chance(random, 0.4) ? uncharged : problem->amplitude;
    exact_ellipsoid_term term = {
        shape->center, shape->half, shape->rotation,
        .charge =
            insulator ? 0 : (value - uncharged) * exact_ellipsoid_capacitance(shape->half) / 2};
    for (int c = 0; c < 3; c++)
        term.dipole.at[c] =
            own.at[c] / (insulator ? -alpha.at[(c + 1) % 3] - alpha.at[(c + 2) % 3] : alpha.at[c]);
    exact_potential_add_ellipsoid(&problem->potential, term);
    problem->data = laplace_potential_data;
    problem->stated.family = insulator ? "insulator" : "conductor";
    laplace_integrate(problem->bodies);
    problem->bodies->answer.whole.flux = -8 * HYBEM_PI * term.charge;
    laplace_give_constant(problem->bodies, insulator, insulator ? 0 : value);
    if (insulator || draw_chance(random, 0.5))
        exact_scene_add_probes(&problem->scene, random);
}

/* Side by side (55 %), eccentric (33 %) or concentric. Gives their name. */
static const char *add_sphere_pair(exact_scene *scene, exact_random *random)
{
    const exact_shape sphere = exact_shape_draw(random, EXACT_SPHERE, 1);
    const int kind = DRAW_CHOICE(random, 55, 33, 12);
    const double gap = exact_scene_draw_gap(scene, random, 0.8);
    const vec3 line = exact_scene_draw_direction(scene, random);
    exact_scene_add_body(scene, random, sphere, 1, line, 0);
    if (kind == 0) {
        exact_scene_add_body(scene, random, sphere,
                             draw_chance(random, 0.4) ? 1 : draw_log(random, 0.1, 2), line, gap);
        return "two spheres";
    }
    exact_scene_add_container(scene, random, sphere, gap);
    if (kind == 1)
        return "eccentric spheres";
    exact_shape *outer = &scene->shapes[1];
    exact_shape_scale(outer, (1 + gap) * scene->unit / outer->size);
    outer->center = scene->origin;
    return "concentric spheres";
}

/* The scales of a sphere whose value is constant, from a meridian with most points at its poles. */
static void measure_meridian(laplace_body *body, vec3 axis, vec3 across)
{
    enum { STEPS = 100 };
    laplace_answer *answer = &body->answer;
    for (int k = 0; k < STEPS; k++) {
        const double s = (k + 0.5) / STEPS, angle = HYBEM_PI * s * s * (3 - 2 * s);
        const vec3 n = v3_step(v3_scale(cos(angle), axis), sin(angle), across);
        const laplace_data at = laplace_potential_data(body, v3_scale(body->shape->size, n), n);
        answer->peak_value = max2(answer->peak_value, fabs(at.value));
        answer->peak_flux = max2(answer->peak_flux, fabs(at.flux));
        answer->mean_flux += fabs(at.flux) * sin(angle) * 3 * HYBEM_PI * s * (1 - s) / STEPS;
    }
}

/* Two spherical conductors. A container's value is a constant that is added everywhere. */
void laplace_draw_pair(laplace_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    problem->stated.family = add_sphere_pair(scene, random);
    const bool nested = scene->shapes[1].container;
    const double shares[] = {0, -1, nested ? 0.5 : 1, draw_between(random, -1, 1)};
    const double values[2] = {problem->amplitude,
                              problem->amplitude * shares[draw_index(random, 4)]};
    double charges[2][2] = {{0}};
    problem->potential.constant = nested ? values[1] : 0;
    for (int k = 0; k < 2 - nested; k++)
        exact_potential_add_pair(&problem->potential, scene->shapes, k,
                                 values[k] - nested * values[1], charges[k]);
    const vec3 line = problem->potential.images.axis,
               axis = v3_norm(line) > 0 ? line : unit_vector(2);
    problem->data = laplace_potential_data;
    for (int b = 0; b < 2; b++) {
        laplace_body *body = &problem->bodies[b];
        measure_meridian(body, axis, draw_across(random, axis));
        body->answer.whole = (laplace_totals){-4 * HYBEM_PI * (charges[0][b] + charges[1][b]),
                                              .area = 4 * HYBEM_PI * pow(body->shape->size, 2)};
        body->answer.least = body->answer.most = values[b];
        laplace_give_constant(body, false, values[b]);
    }
    if (draw_chance(random, 0.5))
        exact_scene_add_probes(scene, random);
}

void laplace_draw_capacitance(laplace_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    const int kind = DRAW_CHOICE(random, 40, 12, 48);
    problem->stated.problem.capacitance = true;
    problem->stated.family = "capacitance";
    problem->polarizability.row[0].x = NAN;
    if (kind == 0) {
        const exact_shape *shape = add_shape(scene, random, EXACT_ELLIPSOID);
        const vec3 along = exact_ellipsoid_polarizability(shape->half);
        const mat3 own = {{v3(along.x, 0, 0), v3(0, along.y, 0), v3(0, 0, along.z)}};
        problem->capacitance[0][0] = exact_ellipsoid_capacitance(shape->half);
        problem->polarizability = rotated(&shape->rotation, &own);
    } else if (kind == 1) {
        const vec3 half = add_shape(scene, random, EXACT_TORUS)->half;
        problem->capacitance[0][0] = exact_torus_capacitance(half.x - half.z, half.z);
    } else {
        const char *name = add_sphere_pair(scene, random);
        snprintf(problem->bodies[1].condition, EXACT_CONDITION_SIZE, "%s", name);
        for (int k = 0; k < 2 && !scene->shapes[k].container; k++)
            exact_potential_add_pair(&problem->potential, scene->shapes, k, 1,
                                     problem->capacitance[k]);
    }
    snprintf(problem->bodies->condition, EXACT_CONDITION_SIZE, "conductor");
}

/* Only the one of the two that is given is right. */
static laplace_data cap_data(const laplace_body *body, vec3 x, vec3 normal)
{
    (void)normal;
    const laplace_cap *cap = &body->problem->cap;
    const vec3 chord = v3_sub(v3_unit(x), cap->axis);
    const double s = v3_dot(chord, chord) / (2 * cap->depth);
    const double given = cap->level + (s < 1 ? cap->height * pow(1 - s, cap->power) : 0);
    return (laplace_data){given, given};
}

/* A step, a ramp or a bump on a sphere of radius a, where the mean of u is -a times that of q. The
 * scales count only what is given, so they are no greater than the solver's. */
void laplace_draw_cap(laplace_problem *problem, exact_random *random)
{
    static const char *const profiles[] = {"step", "ramp", "bump"};
    laplace_body *body = problem->bodies;
    laplace_cap *cap = &problem->cap;
    const double a = add_shape(&problem->scene, random, EXACT_SPHERE)->size,
                 area = 4 * HYBEM_PI * a * a;
    const bool flux = draw_chance(random, 0.5);
    /* The chord from the middle of the cap to its edge, in radii. */
    const double width =
        draw_chance(random, 0.35) ? draw_between(random, 0.5, 1.8) : draw_log(random, 0.005, 0.3);
    cap->axis = exact_scene_draw_direction(&problem->scene, random);
    cap->power = DRAW_CHOICE(random, 40, 20, 40);
    cap->depth = width * width / 2;
    cap->height = problem->amplitude / (flux ? a * width : 1);
    cap->level = draw_chance(random, 0.5)
                     ? 0
                     : problem->amplitude / (flux ? a : 1) * draw_between(random, -1, 1);
    const double mean = cap->level + cap->height * cap->depth / (2 * (cap->power + 1));
    const double value = flux ? -a * mean : mean;
    body->answer = (laplace_answer){
        {-area * value / a, value, area},
        .peak_value = flux ? fabs(value) : max2(fabs(cap->level), fabs(cap->level + cap->height))};
    problem->data = cap_data;
    problem->stated.family = "cap";
    laplace_give(body, flux);
    snprintf(body->condition, EXACT_CONDITION_SIZE, "%s, %s of width %.2g", flux ? "flux" : "value",
             profiles[cap->power], width);
}

/* u = Re sqrt(z) with z = (x - border) + i (y + half.y) in a box's own frame. On the floor y =
 * -half.y, u is 0 before the border and q is 0 after it. Before it, q is infinite at the border; it
 * is never given there, and is left out. */
static laplace_data junction_data(const laplace_body *body, vec3 x, vec3 normal)
{
    const exact_shape *box = body->shape;
    const vec3 own = m3_apply_transposed(&box->rotation, x),
               n = m3_apply_transposed(&box->rotation, normal);
    const bool floor = n.y > 0.5;
    const double along = own.x - body->partition.levels[0],
                 height = floor ? 0 : fabs(own.y + box->half.y);
    const double r = hypot(along, height), half_angle = atan2(height, along) / 2;
    const double scale = body->problem->amplitude / sqrt(box->size);
    return (laplace_data){
        scale * sqrt(r) * cos(half_angle),
        floor || r == 0 ? 0
                        : scale * (n.x * cos(half_angle) + n.y * sin(half_angle)) / (2 * sqrt(r))};
}

/* The square-root singularity where a value meets a flux, in a container. The flux through the
 * plane of the border is the box's depth times the change of Im sqrt(z) across it. */
void laplace_draw_junction(laplace_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    laplace_body *body = problem->bodies;
    const double aspect = exact_scene_draw_aspect(scene, random, 0.2);
    exact_scene_add_container(scene, random, exact_shape_draw(random, EXACT_BOX, aspect), 0);
    const vec3 half = body->shape->half;
    const double border = half.x * draw_between(random, -0.8, 0.8);
    problem->data = junction_data;
    problem->stated.family = "square root at a border";
    laplace_give_regions(body, &(exact_region_plan){{unit_vector(0), false, 1, {border}},
                                                    "x slices",
                                                    {false, true},
                                                    draw_index(random, 2)});
    laplace_integrate(body);
    laplace_answer *answer = &body->answer;
    const double scale = 2 * half.z * problem->amplitude / sqrt(body->shape->size);
    answer->regions[0].flux = scale * sqrt(half.y);
    answer->regions[1].flux = -answer->regions[0].flux;
    answer->whole.flux = 0;
    answer->mean_flux += scale * sqrt(half.x + border) / answer->whole.area;
}
