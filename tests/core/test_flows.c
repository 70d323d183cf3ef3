/* Several bodies, walls, containers and free bodies. The tight tolerances are in bench_flows.c. */
#include <string.h>

#include "check.h"
#include "flows.h"

static void check_trial(trial result, double tolerance)
{
    check_honest(&result.summary, result.error, tolerance);
}

TEST(two_spheres_and_a_sphere_at_a_tilted_wall)
{
    for (int kind = 0; kind < GAP_KINDS; kind++)
        check_trial(gap_trial(2, kind, v3(1, -2, 2), 1e-3), 1e-3);
    check_trial(gap_trial(1, APPROACHING, v3(0, 0, 1), 3e-2), 3e-2);
    check_trial(free_pair_trial(3, TOGETHER, 1e-3), 1e-3);
    check_trial(free_pair_trial(3, APPROACHING, 1e-3), 1e-3);
}

TEST(classical_flows_meet_their_tolerance)
{
    check_trial(container_trial(2e-2), 2e-2);
    check_trial(squirmer_trial(1e-3), 1e-3);
    check_trial(stresslet_trial(1e-3), 1e-3);
    check_trial(viscosity_trial(1e-3), 1e-3);
    check_trial(jeffery_trial(50, 1e-3), 1e-3);
    check_trial(traction_trial(false, 1e-2), 1e-2);
    check_trial(traction_trial(true, 1e-2), 1e-2);
}

enum { BODIES = 3, ROWS = 6 * BODIES };

static void unlike_bodies(hybem_problem_body bodies[BODIES], uint64_t seed)
{
    for (int b = 0; b < BODIES; b++) {
        hybem_geometry *geometry = &bodies[b].geometry;
        bodies[b] = (hybem_problem_body){
            .geometry = ellipsoid(1, random_between(&seed, 0.5, 1), 0.7, 0, -1)};
        geometry->shape = b == 1 ? HYBEM_SHAPE_BOX : geometry->shape;
        geometry->scale = random_between(&seed, 0.4, 1);
        geometry->degrees = 60.0 * b;
        v3_store(geometry->center, v3_step(v3(3.0 * b, b % 2, 0), 0.3, random_vector(&seed)));
    }
}

static double find_matrices(const hybem_problem_body *bodies, double resistance[ROWS][ROWS],
                            double mobility[ROWS][ROWS])
{
    hybem_problem problem = hybem_problem_default();
    hybem_solution *solution = NULL;
    const double *matrices[2];
    problem.bodies = bodies;
    problem.body_count = BODIES;
    problem.resistance = true;
    problem.tolerance = 3e-2;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    assert_int_equal(hybem_solution_resistance(solution, &matrices[0], &matrices[1]), ROWS);
    memcpy(resistance, matrices[0], sizeof(double[ROWS][ROWS]));
    memcpy(mobility, matrices[1], sizeof(double[ROWS][ROWS]));
    const double error = hybem_solution_describe(solution)->estimate.error;
    hybem_solution_destroy(solution);
    CHECK_BELOW(error, problem.tolerance);
    return error;
}

static void check_positive(double r[ROWS][ROWS])
{
    for (int k = 0; k < ROWS; k++) {
        CHECK_BETWEEN(r[k][k], 1e-3, INFINITY);
        for (int i = k + 1; i < ROWS; i++)
            for (int j = k + 1; j < ROWS; j++)
                r[i][j] -= r[i][k] * r[k][j] / r[k][k];
    }
}

TEST(a_group_has_a_symmetric_resistance_that_turns_and_predicts_its_motion)
{
    hybem_problem_body bodies[BODIES];
    double r[ROWS][ROWS], m[ROWS][ROWS], turned[ROWS][ROWS], loads[ROWS];
    uint64_t seed = 3;
    unlike_bodies(bodies, seed);
    for (int b = 0; b < BODIES; b++) {
        double *center = bodies[b].geometry.center;
        v3_store(center, v3(-center[1], center[0], center[2]));
        bodies[b].geometry.degrees += 90;
    }
    find_matrices(bodies, turned, m);
    unlike_bodies(bodies, seed);
    const double error = find_matrices(bodies, r, m);
    static const int image[3] = {1, 0, 2}, sign[3] = {1, -1, 1};
    for (int i = 0; i < ROWS; i++)
        for (int j = 0; j < ROWS; j++) {
            const double other = turned[i / 3 * 3 + image[i % 3]][j / 3 * 3 + image[j % 3]];
            CHECK_NEAR(r[i][j], r[j][i], error * sqrt(r[i][i] * r[j][j]));
            CHECK_NEAR(r[i][j], sign[i % 3] * sign[j % 3] * other, error * sqrt(r[i][i] * r[j][j]));
        }
    check_positive(r);
    for (int b = 0; b < BODIES; b++) {
        bodies[b].boundary.kind = HYBEM_BOUNDARY_FREE;
        v3_store(bodies[b].boundary.force, random_vector(&seed));
        v3_store(bodies[b].boundary.torque, random_vector(&seed));
        v3_store(loads + 6 * b, v3_load(bodies[b].boundary.force));
        v3_store(loads + 6 * b + 3, v3_load(bodies[b].boundary.torque));
    }
    const trial free_run = run_trial(hybem_problem_default(), bodies, BODIES, 3e-2);
    for (int i = 0; i < 12; i++) {
        const hybem_body_result *body = &free_run.bodies[i / 6];
        double predicted = 0;
        for (int j = 0; j < ROWS; j++)
            predicted += m[i][j] * loads[j];
        CHECK_NEAR(i % 6 < 3 ? body->velocity[i % 3] : body->angular_velocity[i % 3], predicted,
                   error * m[i][i]);
    }
}

/* The dense solver shares nothing. */
TEST(turned_congruent_bodies_share_their_matrices_and_change_nothing)
{
    hybem_problem_body bodies[12];
    hybem_problem problem = hybem_problem_default();
    scatter_spheres(bodies, 12, 2);
    for (int b = 0; b < 12; b++) {
        bodies[b].geometry.shape = HYBEM_SHAPE_ELLIPSOID;
        bodies[b].geometry.size[1] = 0.6;
        bodies[b].geometry.degrees = 25.0 * b;
    }
    const trial shared = run_trial(problem, bodies, 12, 0.1);
    problem.solver = (hybem_solver){HYBEM_METHOD_GMRES, .operator_kind = HYBEM_OPERATOR_DENSE};
    const trial apart = run_trial(problem, bodies, 12, 0.1);
    assert_in_range(shared.summary.solver.iterations, 1, 12);
    for (int b = 0; b < 2; b++)
        CHECK_BELOW(miss(shared.bodies[b].velocity, v3_load(apart.bodies[b].velocity)), 1e-3);
}

/* A swimmer needs the image of the double layer, which must cancel on the wall. */
TEST(the_fluid_rests_on_the_wall_and_the_pressure_meets_the_surface)
{
    static const double probes[] = {0.5, 0.3, 0, 0, 0, -0.1, 0.6, 0, 1.7, 0.6006, 0, 1.6992};
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(1, v3(0, 0, 2.5));
    for (int c = 0; c < 3; c++)
        body.boundary.slip.formula[c] = (hybem_formula){squirm, &axes[c]};
    problem.wall.normal[2] = 1;
    problem.probes = probes;
    problem.probe_count = 4;
    const trial result = run_trial(problem, &body, 1, 3e-2);
    CHECK_BELOW(v3_norm(v3_load(result.probes[0].velocity)), 1e-5);
    assert_int_equal(result.probes[1].location, HYBEM_IN_BODY);
    assert_int_equal(result.probes[2].location, HYBEM_ON_SURFACE);
    CHECK_NEAR(result.probes[2].pressure, result.probes[3].pressure, 0.03);
}

/* v = (z^2, 0, 0) with p = 2 x. */
static double channel_speed(const void *user, const double place[6])
{
    (void)user;
    return place[2] * place[2];
}

static double channel_traction(const void *axis, const double place[6])
{
    const int c = *(const int *)axis;
    return -2 * place[0] * place[3 + c] + (c == 1 ? 0 : 2 * place[2] * place[5 - c]);
}

/* With the velocity given, with half of each, and with the traction given. */
TEST(a_container_holds_a_known_flow)
{
    static const double probes[] = {0.3, 0.1, 0.5, -0.4, 0.1, 0, 2, 0, 0};
    const hybem_region upper = {NULL, {upper_half, NULL}, true, formula_vector(channel_traction)};
    hybem_problem problem = hybem_problem_default();
    problem.probes = probes;
    problem.probe_count = 3;
    for (int turn = 0; turn < 3; turn++) {
        hybem_problem_body body = ball(1, v3(0, 0, 0));
        body.container = true;
        body.boundary =
            (hybem_boundary){turn < 2 ? HYBEM_BOUNDARY_RIGID : HYBEM_BOUNDARY_TRACTION,
                             .velocity_formula = {{channel_speed, NULL}}, .traction = upper.given,
                             .regions = &upper, .region_count = turn == 1};
        const trial result = run_trial(problem, &body, 1, 3e-2);
        const double mean = turn == 2 ? 1.0 / 3 : 0, error = result.summary.estimate.error;
        for (int k = 0; k < 2; k++) {
            CHECK_NEAR(result.probes[k].velocity[0], pow(probes[3 * k + 2], 2) - mean, error);
            CHECK_NEAR(result.probes[k].pressure, 2 * probes[3 * k], error);
        }
        assert_int_equal(result.probes[2].location, HYBEM_IN_BODY);
    }
}

static void check_refused(hybem_problem problem, const hybem_problem_body *bodies, int count,
                          const char *field, const char *words)
{
    hybem_error err = {0};
    double bytes = 0;
    problem.bodies = bodies;
    problem.body_count = count;
    assert_int_not_equal(hybem_problem_check(&problem, 0, &bytes, &err), HYBEM_OK);
    assert_string_equal(err.field, field);
    if (!strstr(err.message, words))
        FAIL("%s", err.message);
}

static double pole(const void *user, const double place[6])
{
    (void)user;
    return 1 / place[0];
}

/* exp(-(1 - e . x) / w) has the mean w / 2 on the unit sphere, and this adds a constant to it. */
static double narrow_peak(const void *constant, const double place[6])
{
    return exp((v3_dot(v3(0.48, 0.6, 0.64), v3_load(place)) - 1) / 1e-4) +
           *(const double *)constant;
}

/* The peak passes between the points of any fixed rule. In Laplace's equation it is a flux. */
TEST(a_container_is_refused_only_if_it_is_out_of_balance)
{
    static const double balancing = -0.5e-4, too_little = -0.49e-4;
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(1, v3(0, 0, 0));
    double bytes = 0;
    body.container = true;
    body.boundary =
        (hybem_boundary){HYBEM_BOUNDARY_FLUX, .flux.formula = {{narrow_peak, &balancing}}};
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    problem.bodies = &body;
    problem.body_count = 1;
    problem.tolerance = 1e-4;
    CHECK_OK(hybem_problem_check(&problem, 0, &bytes, &err));
    body.boundary.flux.formula[0].user = &too_little;
    check_refused(problem, &body, 1, "/bodies/0/boundary", "net source");
    problem.physics.name = HYBEM_PHYSICS_STOKES;
    body.boundary = (hybem_boundary){HYBEM_BOUNDARY_TRACTION, .traction.constant = {0, 1, 0}};
    check_refused(problem, &body, 1, "/bodies/0/boundary", "net force along y");
}

/* The sphere moves against its slip, so the fluid stays at rest and no output has a size. */
TEST(a_slip_that_moves_no_fluid_converges)
{
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(1, v3(0, 0, 0));
    body.boundary = (hybem_boundary){HYBEM_BOUNDARY_FREE, .slip.constant = {0, 0, 2}};
    problem.probes = (double[]){0, 1.5, 0};
    problem.probe_count = 1;
    problem.solver.max_unknowns = 5000;
    const trial result = run_trial(problem, &body, 1, 1e-2);
    assert_true(result.summary.estimate.converged);
    CHECK_BELOW(miss(result.bodies->velocity, v3(0, 0, -2)), result.summary.estimate.error);
    CHECK_BELOW(v3_norm(v3_load(result.probes->velocity)), result.probes->errors.velocity);
}

TEST(a_probe_on_a_sharp_edge_gets_no_pressure)
{
    hybem_problem problem = hybem_problem_default();
    const hybem_problem_body cube = {{HYBEM_SHAPE_BOX, .size = {1, 1, 1}, .level = -1, .scale = 1},
                                     .boundary.velocity = {0, 0, 1}};
    problem.probes = (double[]){0.5, 0.5, 0.1, 0.5, -0.5, 0.5, 2, 0, 0};
    problem.probe_count = 3;
    problem.solver.max_unknowns = 5000;
    const trial result = run_trial(problem, &cube, 1, 3e-2);
    assert_true(result.summary.estimate.converged);
    for (int k = 0; k < 2; k++) {
        assert_true(isnan(result.probes[k].pressure) && isnan(result.probes[k].errors.pressure));
        CHECK_BELOW(miss(result.probes[k].velocity, v3(0, 0, 1)), 1e-14);
    }
    CHECK_NEAR(result.probes[2].pressure, 0, result.probes[2].errors.pressure);
}

TEST(refining_stops_where_a_fixed_inner_tolerance_limits_it)
{
    hybem_problem problem = hybem_problem_default();
    hybem_solution *solution = NULL;
    problem.boundary.velocity[0] = 1;
    problem.tolerance = 1e-8;
    problem.scheme.tolerance = 1e-2;
    problem.solver.max_unknowns = 12000;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    assert_non_null(strstr(hybem_solution_warning(solution, 0), "scheme.tolerance"));
    hybem_solution_destroy(solution);
}

TEST(members_of_the_other_physics_are_refused)
{
    hybem_problem problem = hybem_problem_default();
    hybem_problem_body body = ball(1, v3(0, 0, 0));
    body.boundary.value.constant[0] = 5;
    check_refused(problem, &body, 1, "/bodies/0/boundary", "another physics");
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    body.boundary.velocity[0] = 1;
    check_refused(problem, &body, 1, "/bodies/0/boundary", "Stokes flow");
    problem.probe_count = -1;
    check_refused(problem, &body, 1, "/probes", "probe_count");
}

TEST(contact_and_bad_conditions_are_refused)
{
    hybem_problem problem = hybem_problem_default();
    const vec3 way = v3_unit(v3(1, 2, 3));
    static const double pairs[][2] = {{1, 2}, {1, 1.99}, {1, 0}, {0.1, 0.3}, {0.001, 1}};
    hybem_problem_body bodies[2] = {ball(1, v3(0, 0, 0))};
    for (int k = 0; k < 5; k++) {
        bodies[1] = ball(pairs[k][0], v3_scale(pairs[k][1], way));
        check_refused(problem, bodies, 2, "/bodies/1/geometry", "bodies 0 and 1");
    }
    bodies[0].container = true;
    bodies[1] = ball(0.5, v3_scale(4, way));
    check_refused(problem, bodies, 2, "/bodies/1/geometry", "outside the container");
    bodies[0].boundary.velocity_formula[0] = (hybem_formula){given_velocity, &axes[0]};
    check_refused(problem, bodies, 1, "/bodies/0/boundary", "net flux");
    bodies[1].boundary.slip.formula[2] = (hybem_formula){pole, NULL};
    check_refused(problem, bodies + 1, 1, "/bodies/0/boundary/slip/2", "not finite");
    const hybem_region halves[2] = {{.where = {upper_half, NULL}}, {.where = {upper_half, NULL}}};
    bodies[1].boundary =
        (hybem_boundary){HYBEM_BOUNDARY_REGIONS, .regions = halves, .region_count = 1};
    check_refused(problem, bodies + 1, 1, "/bodies/0/boundary/regions", "no condition");
    bodies[1].boundary.region_count = 2;
    check_refused(problem, bodies + 1, 1, "/bodies/0/boundary/regions/1/where", "overlap");
    v3_store(problem.wall.normal, way);
    for (int k = 0; k < 2; k++) {
        bodies[1] = ball(1, v3_scale(k ? -5 : 1, way));
        check_refused(problem, bodies + 1, 1, "/bodies/0/geometry", "the wall");
    }
}

RUN_TESTS(
    CASE(two_spheres_and_a_sphere_at_a_tilted_wall), CASE(classical_flows_meet_their_tolerance),
    CASE(a_group_has_a_symmetric_resistance_that_turns_and_predicts_its_motion),
    CASE(turned_congruent_bodies_share_their_matrices_and_change_nothing),
    CASE(the_fluid_rests_on_the_wall_and_the_pressure_meets_the_surface),
    CASE(a_container_holds_a_known_flow), CASE(a_container_is_refused_only_if_it_is_out_of_balance),
    CASE(a_slip_that_moves_no_fluid_converges), CASE(a_probe_on_a_sharp_edge_gets_no_pressure),
    CASE(refining_stops_where_a_fixed_inner_tolerance_limits_it),
    CASE(members_of_the_other_physics_are_refused), CASE(contact_and_bad_conditions_are_refused))
