/* Flows with known answers, for the tests at loose tolerances and for the benchmark at tight ones.
 */
#ifndef TESTS_CORE_FLOWS_H
#define TESTS_CORE_FLOWS_H

#include <stdio.h>
#include <stdlib.h>

#include "samples.h"

typedef struct {
    double error; /* the true one, relative */
    hybem_solution_summary summary;
    hybem_body_result bodies[2];
    hybem_probe probes[4];
} trial;

static inline trial run_trial(hybem_problem problem, const hybem_problem_body *bodies, int count,
                              double tolerance)
{
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    problem.bodies = bodies;
    problem.body_count = count;
    problem.tolerance = tolerance;
    if (hybem_solve(&problem, NULL, &solution, &err) != HYBEM_OK) {
        fprintf(stderr, "%s: %s\n", err.field, err.message);
        abort();
    }
    trial result = {.summary = *hybem_solution_describe(solution)};
    for (int b = 0; b < min_int(count, 2) && !problem.resistance; b++)
        result.bodies[b] = *hybem_solution_body(solution, b);
    for (int k = 0; k < min_int(problem.probe_count, 4); k++)
        result.probes[k] = *hybem_solution_probe(solution, k);
    hybem_solution_destroy(solution);
    return result;
}

static inline hybem_problem_body ball(double radius, vec3 center)
{
    hybem_problem_body body = {.geometry = hybem_geometry_default()};
    body.geometry.size[0] = radius;
    v3_store(body.geometry.center, center);
    return body;
}

static inline double miss(const double *found, vec3 exact)
{
    return v3_distance(v3_load(found), exact) / v3_norm(exact);
}

/* Unit spheres whose centre is h from the wall or from the middle. The factors are from Stimson and
 * Jeffery 1926, Brenner 1961, O'Neill 1964 and Jeffery 1915. */
enum { TOGETHER, APPROACHING, WALL_NORMAL, WALL_PARALLEL, WALL_SPIN, GAP_KINDS };
static const struct {
    double h, factors[GAP_KINDS];
} known_gaps[] = {
    {1.01, {0.646301661166, 28.1140221932, 101.896172325, 3.42253296637, 1.18324389969}},
    {1.1, {0.656554395173, 4.62554314025, 11.4591572034, 2.26430303539, 1.11706475295}},
    {1.5, {0.69830456025, 2.03865464392, 3.20539031535, 1.59570661898, 1.03910450692}},
    {2, {0.742258285069, 1.5966819995, 2.12553556676, 1.38275238241, 1.01592710222}}};

static inline trial gap_trial(int row, int kind, vec3 axis, double tolerance)
{
    const vec3 up = v3_unit(axis), side = v3_unit(v3_cross(up, v3(0.3, 1, 0))),
               origin = v3(1, -2, 0.5);
    const double h = known_gaps[row].h, factor = known_gaps[row].factors[kind];
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body bodies[2] = {ball(1, v3_step(origin, h, up)),
                                    ball(1, v3_step(origin, -h, up))};
    const vec3 way = kind == WALL_PARALLEL ? side : up;
    v3_store(kind == WALL_SPIN ? bodies[0].boundary.angular_velocity : bodies[0].boundary.velocity,
             way);
    v3_store(bodies[1].boundary.velocity, v3_scale(kind == TOGETHER ? 1 : -1, up));
    if (kind >= WALL_NORMAL) {
        v3_store(problem.wall.point, origin);
        v3_store(problem.wall.normal, axis);
    }
    trial result = run_trial(problem, bodies, kind >= WALL_NORMAL ? 1 : 2, tolerance);
    result.error = kind == WALL_SPIN
                       ? miss(result.bodies->torque, v3_scale(-8 * HYBEM_PI * factor, way))
                       : miss(result.bodies->force, v3_scale(-6 * HYBEM_PI * factor, way));
    return result;
}

/* The same pairs along their line, pushed by the forces that give them unit speed. */
static inline trial free_pair_trial(int row, int kind, double tolerance)
{
    const double h = known_gaps[row].h, force = 6 * HYBEM_PI * known_gaps[row].factors[kind];
    hybem_problem_body bodies[2] = {ball(1, v3(0, 0, h)), ball(1, v3(0, 0, -h))};
    for (int b = 0; b < 2; b++)
        bodies[b].boundary = (hybem_boundary){
            HYBEM_BOUNDARY_FREE, .force = {0, 0, b && kind == APPROACHING ? -force : force}};
    trial result = run_trial(hybem_problem_default(), bodies, 2, tolerance);
    result.error = miss(result.bodies->velocity, v3(0, 0, 1));
    return result;
}

/* At the radius ratio 1/2 the drag is 124/17 of Stokes's, and the torque 8/7. */
static inline trial container_trial(double tolerance)
{
    hybem_problem_body bodies[2] = {ball(1, v3(1, 2, 3)), ball(2, v3(1, 2, 3))};
    bodies[1].container = true;
    bodies[0].boundary.velocity[2] = bodies[0].boundary.angular_velocity[0] = 1;
    trial result = run_trial(hybem_problem_default(), bodies, 2, tolerance);
    const vec3 force = v3(0, 0, -6 * HYBEM_PI * 124 / 17), torque = v3(-8 * HYBEM_PI * 8 / 7, 0, 0);
    result.error = hypot(v3_distance(v3_load(result.bodies->force), force),
                         v3_distance(v3_load(result.bodies->torque), torque)) /
                   hypot(v3_norm(force), v3_norm(torque));
    return result;
}

static const int axes[3] = {0, 1, 2};

/* sin(theta) e_theta = n_z n - e_z */
static inline double squirm(const void *axis, const double place[6])
{
    const int c = *(const int *)axis;
    return place[5] * place[3 + c] - (c == 2);
}

static inline trial squirmer_trial(double tolerance)
{
    hybem_problem_body body = ball(0.5, v3(0, 4, 0));
    body.boundary.kind = HYBEM_BOUNDARY_FREE;
    for (int c = 0; c < 3; c++)
        body.boundary.slip.formula[c] = (hybem_formula){squirm, &axes[c]};
    trial result = run_trial(hybem_problem_default(), &body, 1, tolerance);
    result.error = miss(result.bodies->velocity, v3(0, 0, 2.0 / 3));
    return result;
}

static inline trial stresslet_trial(double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(2, v3(1, 0, -1));
    body.boundary.kind = HYBEM_BOUNDARY_FREE;
    problem.viscosity = 3;
    problem.ambient =
        (hybem_ambient){.gradient = {{1, 0.5, 0}, {0.5, -0.25, 0.2}, {0, 0.2, -0.75}}};
    trial result = run_trial(problem, &body, 1, tolerance);
    for (int i = 0; i < 3; i++)
        result.error = max2(
            result.error, miss(result.bodies->stresslet[i],
                               v3_scale(20 * HYBEM_PI * 8, v3_load(problem.ambient.gradient[i]))));
    return result;
}

static inline trial viscosity_trial(double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    const hybem_problem_body body = ball(2, v3(1, 0, -1));
    problem.resistance = true;
    trial result = run_trial(problem, &body, 1, tolerance);
    result.error = fabs(result.summary.intrinsic_viscosity / 2.5 - 1);
    return result;
}

/* In the shear v_x = y, a spheroid of ratio r at the angle a from x turns at the rate
 * -(r^2 sin^2 a + cos^2 a) / (r^2 + 1) (Jeffery 1922). */
static inline trial jeffery_trial(double degrees, double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = {ellipsoid(2, 1, 1, 0, -1), .boundary.kind = HYBEM_BOUNDARY_FREE};
    body.geometry.degrees = degrees;
    problem.ambient.gradient[0][1] = 1;
    trial result = run_trial(problem, &body, 1, tolerance);
    result.error = miss(result.bodies->angular_velocity,
                        v3(0, 0, -(3 * pow(sin(degrees * HYBEM_PI / 180), 2) + 1) / 5));
    return result;
}

/* The flow of a point force and a source, both a little off the unit sphere's centre. */
static const vec3 known_place = {.at = {0.1, -0.05, 0.15}}, known_force = {.at = {1, 0.5, -2}};

static inline vec3 known_velocity(vec3 x)
{
    const vec3 r = v3_sub(x, known_place), unit = v3_unit(r);
    return v3_scale(1 / v3_norm(r),
                    v3_step(known_force, v3_dot(known_force, unit) + 1 / v3_norm(r), unit));
}

static inline double given_velocity(const void *axis, const double place[6])
{
    return known_velocity(v3_load(place)).at[*(const int *)axis];
}

static inline double given_traction(const void *axis, const double place[6])
{
    const vec3 r = v3_sub(v3_load(place), known_place), unit = v3_unit(r), n = v3_load(place + 3);
    const double distance = v3_norm(r), pull = v3_dot(known_force, unit) + 1 / distance;
    return v3_step(v3_scale(2 / distance, n), -6 * v3_dot(unit, n) * pull, unit)
               .at[*(const int *)axis] /
           (distance * distance);
}

static inline double upper_half(const void *user, const double place[6])
{
    (void)user;
    return place[2] > 0;
}

static inline hybem_surface_vector formula_vector(double (*evaluate)(const void *, const double *))
{
    return (hybem_surface_vector){
        .formula = {{evaluate, &axes[0]}, {evaluate, &axes[1]}, {evaluate, &axes[2]}}};
}

/* The traction is given all over, or with `mixed` the velocity on the upper half. The error is that
 * of the force, and of the flow at two points against its greatest speed. */
static inline trial traction_trial(bool mixed, double tolerance)
{
    static const double probes[] = {0.5, 0, -1.6, 0, 2, 1};
    const hybem_region upper = {NULL, {upper_half, NULL}, false, formula_vector(given_velocity)};
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(1, v3(0, 0, 0));
    body.boundary =
        (hybem_boundary){HYBEM_BOUNDARY_TRACTION, .traction = formula_vector(given_traction),
                         .regions = &upper, .region_count = mixed};
    problem.probes = probes;
    problem.probe_count = 2;
    trial result = run_trial(problem, &body, 1, tolerance);
    result.error = miss(result.bodies->force, v3_scale(-8 * HYBEM_PI, known_force));
    for (int k = 0; k < 2; k++)
        result.error = max2(result.error, v3_distance(v3_load(result.probes[k].velocity),
                                                      known_velocity(v3_load(probes + 3 * k))) /
                                              (2 * v3_norm(known_force)));
    return result;
}

/* Unit spheres under their weight, in a cube at a tenth of its volume, at least 0.2 apart. */
static inline void scatter_spheres(hybem_problem_body *bodies, int count, uint64_t seed)
{
    const double half = cbrt(count * 4 * HYBEM_PI / 3 / 0.1) / 2;
    for (int b = 0; b < count;) {
        const vec3 x = v3_scale(half, random_vector(&seed));
        bool clear = true;
        for (int other = 0; other < b; other++)
            clear &= v3_distance(x, v3_load(bodies[other].geometry.center)) >= 2.2;
        bodies[b] = ball(1, x);
        bodies[b].boundary = (hybem_boundary){HYBEM_BOUNDARY_FREE, .force = {0, 0, -6 * HYBEM_PI}};
        b += clear;
    }
}

#endif
