/* Manufactured solutions: a flow with its singularities outside the fluid is drawn first, and any
 * condition is then read from it. */
#include "families.h"

/* A force, a source or a dipole of either, with about `speed` at the distance `reach`. Only the
 * first two have images in a wall. */
static void add_singularity(exact_flow *flow, exact_random *random, vec3 position, double reach,
                            double speed)
{
    const int kind = v3_norm(flow->wall_normal) > 0 ? DRAW_CHOICE(random, 80, 20)
                                                    : DRAW_CHOICE(random, 55, 15, 20, 10);
    const vec3 strength = draw_vector(random, speed * reach);
    const exact_harmonic dipole = {position, .dipole = v3_scale(reach / 2, draw_direction(random))};
    if (kind == 0)
        exact_flow_add_force(flow, position, strength);
    else if (kind == 1)
        exact_flow_add_source(flow, position, reach * strength.x);
    else if (kind == 2)
        exact_flow_add_term(flow, (exact_term){dipole, strength, 0});
    else
        exact_flow_add_term(flow, (exact_term){dipole, .offset = reach * strength.x});
}

/* A thin body holds at most one point singularity, and mostly none if `stirred` says that there is
 * a flow without it. */
static void add_interior_flow(exact_problem *problem, exact_random *random,
                              const exact_shape *shape, bool stirred)
{
    const bool thin = shape->aspect > EXACT_THIN;
    if (exact_scene_holds_ellipsoid(&problem->scene, shape) &&
        draw_chance(random, thin ? 0.8 : 0.15)) {
        exact_flow_add_ellipsoid(&problem->flow, shape->center, &shape->rotation,
                                 v3_scale(shape->kind == EXACT_ELLIPSOID ? 1 : 0.7, shape->half),
                                 draw_vector(random, problem->speed));
        return;
    }
    const int count = thin ? !stirred || draw_chance(random, 0.15) : 1 + draw_index(random, 3);
    for (int k = 0; k < count; k++)
        add_singularity(&problem->flow, random, exact_shape_draw_inside(shape, random, 0.35),
                        exact_shape_thickness(shape), problem->speed);
}

/* Of degree 1 to 4. */
static void add_polynomial(exact_problem *problem, exact_random *random, const exact_shape *shape)
{
    const vec3 real = v3_scale(1 / shape->size, draw_direction(random));
    const vec3 imaginary = v3_scale(1 / shape->size, draw_across(random, real));
    const exact_harmonic phi = {shape->center, .degree = 1 + draw_index(random, 4), .real = real,
                                .imaginary = imaginary};
    const vec3 e = draw_vector(random, problem->speed / phi.degree);
    const double offset = draw_between(random, -1, 1) * v3_norm(e) * shape->size;
    exact_flow_add_term(&problem->flow, (exact_term){phi, e, offset});
}

/* Along the longest axis x: Poiseuille's flow, which is at rest on the inscribed elliptic pipe, or
 * the pure bending of a beam, v = (x z, -y z / 2, (y^2 - z^2) / 4 - x^2 / 2). */
static void add_duct_flow(exact_problem *problem, const exact_shape *shape, bool bending)
{
    int longest = 2;
    for (int c = 0; c < 2; c++)
        longest = shape->half.at[c] > shape->half.at[longest] ? c : longest;
    vec3 e[3], half;
    for (int c = 0; c < 3; c++) {
        e[c] = m3_apply(&shape->rotation, unit_vector((longest + c) % 3));
        half.at[c] = shape->half.at[(longest + c) % 3];
    }
    mat3 own[3] = {0}; /* the Hessians of the components along e */
    if (bending) {
        const double rate = problem->speed / (half.x * half.x);
        for (int k = 0; k < 2; k++) {
            add_outer(&own[k], k ? -rate / 2 : rate, e[k], e[2]);
            add_outer(&own[k], k ? -rate / 2 : rate, e[2], e[k]);
        }
        for (int c = 0; c < 3; c++)
            add_outer(&own[2], rate * v3(-1, 0.5, -0.5).at[c], e[c], e[c]);
    } else {
        problem->flow.velocity = v3_scale(problem->speed, e[0]);
        for (int c = 1; c < 3; c++)
            add_outer(&own[0], -2 * problem->speed / (half.at[c] * half.at[c]), e[c], e[c]);
    }
    problem->flow.origin = shape->center;
    for (int i = 0; i < 3; i++)
        for (int c = 0; c < 3; c++)
            add_matrix(&problem->flow.hessian[i], e[c].at[i], &own[c]);
}

static void add_container_flow(exact_problem *problem, exact_random *random,
                               const exact_shape *shape)
{
    static const char *const names[] = {"polynomial", "outer singularities", "Poiseuille",
                                        "bending"};
    const int kind = shape->kind == EXACT_BOX || shape->kind == EXACT_CYLINDER
                         ? DRAW_CHOICE(random, 30, 20, 30, 20)
                         : DRAW_CHOICE(random, 55, 45);
    problem->stated.family = names[kind];
    if (kind >= 2)
        add_duct_flow(problem, shape, kind == 3);
    for (int k = 1 + draw_index(random, 3); k > 0 && kind == 0; k--)
        add_polynomial(problem, random, shape);
    for (int k = 1 + draw_index(random, 3); k > 0 && kind == 1; k--) {
        const vec3 way = draw_direction(random);
        const double reach = shape->size * draw_log(random, 0.3, 2);
        add_singularity(&problem->flow, random,
                        v3_step(exact_shape_support(shape, way), reach, way), reach,
                        problem->speed);
    }
}

/* Where the conditions leave the pressure level or the rigid motion open, the solver sets the
 * container's mean normal traction or its best-fit motion to zero. */
static void follow_conventions(exact_problem *problem, exact_body *container)
{
    bool tractions = false, velocities = false;
    for (int b = 0; b < problem->scene.count; b++) {
        tractions |= exact_condition_gives(&problem->bodies[b], true);
        velocities |= exact_condition_gives(&problem->bodies[b], false);
    }
    if (tractions && velocities)
        return;
    exact_flow *flow = &problem->flow;
    exact_answer_integrate(container);
    if (!tractions)
        flow->pressure += container->answer.normal_traction;
    if (!velocities) {
        const exact_motion *fit = &container->answer.motion;
        flow->velocity = v3_sub(
            flow->velocity, exact_motion_at(fit, v3_sub(flow->origin, container->shape->center)));
        add_spin(&flow->gradient, v3_scale(-1, fit->spin));
    }
}

/* The rigid motion of a driven or free body is arbitrary, since its slip makes up the rest. It is
 * near the translation that fits best. */
static void find_answer(exact_body *body, exact_random *random, exact_condition condition)
{
    exact_answer *answer = &body->answer;
    exact_answer_integrate(body);
    if (condition == EXACT_DRIVEN || condition == EXACT_FREE) {
        const double change = answer->speed * draw_log(random, 0.03, 1);
        answer->motion.velocity = v3_add(answer->motion.velocity, draw_vector(random, change));
        answer->motion.spin = draw_vector(random, change / body->shape->size);
        exact_condition_set_rigid(body, condition == EXACT_FREE);
    }
    if (condition != EXACT_TRACTION && condition != EXACT_REGIONS)
        answer->slip = exact_answer_slip(body, answer->motion);
}

/* `stirred` says whether the flow has any part so far. */
static void manufacture(exact_problem *problem, exact_random *random, bool stirred)
{
    exact_scene *scene = &problem->scene;
    const int count = scene->count;
    exact_condition conditions[EXACT_MAX_BODIES] = {0};
    problem->field = exact_flow_field;
    for (int b = 0; b < count; b++) {
        const exact_shape *shape = &scene->shapes[b];
        if (shape->container)
            conditions[b] = DRAW_CHOICE(random, 30, 5, 0, 25, 40);
        else if (count == 1)
            conditions[b] = DRAW_CHOICE(random, 15, 10, 25, 20, 30);
        else
            conditions[b] = DRAW_CHOICE(random, 15, 20, 40, 15, 10);
        exact_condition_draw(&problem->bodies[b], random, conditions[b]);
        if (!shape->container)
            add_interior_flow(problem, random, shape, stirred || b > 0);
    }
    if (scene->shapes[count - 1].container)
        follow_conventions(problem, &problem->bodies[count - 1]);
    for (int b = 0; b < count; b++)
        find_answer(&problem->bodies[b], random, conditions[b]);
    /* Without probes, an empty container with one condition has nothing to solve for. */
    const bool trivial = scene->shapes->container && conditions[0] != EXACT_REGIONS;
    if (draw_chance(random, 0.3) || trivial)
        exact_scene_add_probes(scene, random);
}

static void manufacture_unbounded(exact_problem *problem, exact_random *random)
{
    const exact_shape *first = problem->scene.shapes;
    const bool peaked =
        first->aspect > EXACT_THIN && !exact_scene_holds_ellipsoid(&problem->scene, first);
    const bool ambient = draw_chance(random, peaked ? 0.7 : 0.35);
    problem->stated.family = "singularities";
    if (ambient)
        exact_ambient_draw(problem, random, true);
    manufacture(problem, random, ambient);
}

void exact_draw_open_fluid(exact_problem *problem, exact_random *random)
{
    const int count = 1 + DRAW_CHOICE(random, 62, 30, 5, 3);
    exact_scene_add_bodies(&problem->scene, random, count, count > 1);
    manufacture_unbounded(problem, random);
}

void exact_draw_wall(exact_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    const int count = 1 + DRAW_CHOICE(random, 85, 15);
    exact_scene_add_bodies(scene, random, count, count > 1);
    const vec3 normal = exact_scene_draw_direction(scene, random);
    exact_scene_add_wall(scene, normal, exact_scene_draw_gap(scene, random, 0.6));
    problem->flow.wall_point = scene->wall_point;
    problem->flow.wall_normal = normal;
    manufacture_unbounded(problem, random);
}

void exact_draw_container(exact_problem *problem, exact_random *random)
{
    add_container_flow(problem, random, exact_scene_fill_container(&problem->scene, random));
    manufacture(problem, random, true);
}
