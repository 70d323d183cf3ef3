/* The array calls, against the exact tractions of spheres and against ordinary solves. */
#include <limits.h>
#include <string.h>

#include "check.h"
#include "hybem/arrays.h"
#include "hybem/laplace.h"
#include "hybem/stokes.h"

enum { MOST_NODES = 1500 };

static double positions[3 * MOST_NODES], normals[3 * MOST_NODES], weights[MOST_NODES],
    values[3 * MOST_NODES], fluxes[3 * MOST_NODES], forces[3 * MOST_NODES];
static int bodies[MOST_NODES];
static const hybem_node_arrays all = {positions, normals, weights, bodies, values, fluxes};

static hybem_problem sphere(int degree)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.level = 0;
    problem.geometry.degree = degree;
    return problem;
}

static hybem_coupling *couple(const hybem_problem *problem, int *count)
{
    hybem_coupling *coupling = NULL;
    CHECK_OK(hybem_coupling_create(problem, NULL, &coupling, &err));
    *count = hybem_coupling_node_count(coupling);
    assert_in_range(*count, 1, MOST_NODES);
    hybem_coupling_read_nodes(coupling, all);
    return coupling;
}

static vec3 total_force(int count, int body)
{
    vec3 sum = {0};
    for (int k = 0; k < count; k++)
        sum = v3_step(sum, bodies[k] == body, v3_load(forces + 3 * k));
    return sum;
}

/* A sphere of radius a that moves at v has the traction -3 eta v / (2 a) all over. */
TEST(a_solution_gives_its_nodes)
{
    for (int splines = 0; splines < 2; splines++) {
        hybem_problem problem = hybem_problem_default();
        problem.geometry.size[0] = 2;
        problem.geometry.center[0] = 5;
        problem.geometry.level = splines ? 2 : -1;
        problem.tolerance = splines ? 0 : 1e-6;
        problem.viscosity = 3;
        problem.boundary.velocity[2] = 1;
        hybem_solution *solution = NULL;
        CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
        const int count = hybem_solution_describe(solution)->mesh.nodes;
        assert_in_range(count, 1, MOST_NODES);
        CHECK_OK(hybem_solution_read_nodes(solution, all, &err));
        double area = 0, force = 0;
        for (int k = 0; k < count; k++) {
            const vec3 radial = v3_scale(0.5, v3_sub(v3_load(positions + 3 * k), v3(5, 0, 0)));
            CHECK_BELOW(v3_distance(radial, v3_load(normals + 3 * k)), 1e-5);
            CHECK_BELOW(v3_distance(v3_load(values + 3 * k), v3(0, 0, 1)), 1e-14);
            CHECK_BELOW(v3_distance(v3_load(fluxes + 3 * k), v3(0, 0, -2.25)), 0.05);
            area += weights[k];
            force += weights[k] * fluxes[3 * k + 2];
        }
        CHECK_NEAR(area / (16 * HYBEM_PI), 1, 1e-4);
        CHECK_NEAR(force / (-36 * HYBEM_PI), 1, 1e-4);
        hybem_solution_destroy(solution);
    }
}

/* In turn it moves, spins and expands: t = -(3/2, 3, 4) eta v / a. */
TEST(a_coupling_converges_to_the_exact_tractions)
{
    const double factors[3] = {1.5, 3, 4};
    double errors[2] = {0};
    for (int fine = 0; fine < 2; fine++) {
        hybem_problem problem = sphere(fine ? 7 : 4);
        problem.viscosity = 2;
        int count = 0;
        hybem_coupling *coupling = couple(&problem, &count);
        for (int mode = 0; mode < 3; mode++) {
            for (int k = 0; k < count; k++) {
                const vec3 x = v3_load(positions + 3 * k);
                const vec3 fields[3] = {v3(0.6, 0, 0.8), v3_cross(v3(0, 1, 0), x), x};
                v3_store(values + 3 * k, fields[mode]);
            }
            CHECK_OK(hybem_coupling_apply(coupling, values, forces, &err));
            for (int i = 0; i < 3 * count; i++)
                errors[fine] =
                    max2(errors[fine],
                         fabs(forces[i] / weights[i / 3] / (2 * factors[mode]) + values[i]));
        }
        hybem_coupling_destroy(coupling);
    }
    CHECK_BELOW(errors[1], 2e-3);
    CHECK_BELOW(errors[1], errors[0] / 10);
}

/* u = 1 + z on the unit sphere continues as 1 / r + z / r^3. */
TEST(a_coupling_gives_laplace_fluxes)
{
    hybem_problem problem = sphere(7);
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    int count = 0;
    hybem_coupling *coupling = couple(&problem, &count);
    for (int k = 0; k < count; k++)
        values[k] = 1 + positions[3 * k + 2];
    CHECK_OK(hybem_coupling_apply(coupling, values, forces, &err));
    for (int k = 0; k < count; k++)
        CHECK_NEAR(forces[k] / weights[k], -1 - 2 * positions[3 * k + 2], 2e-3);
    hybem_coupling_destroy(coupling);
}

TEST(a_coupling_agrees_with_a_solve_by_a_wall_in_a_shear)
{
    hybem_problem problem = sphere(4);
    hybem_problem_body two[2] = {{.geometry = problem.geometry}, {.geometry = problem.geometry}};
    two[1].geometry.center[0] = 3.5;
    problem.bodies = two;
    problem.body_count = 2;
    problem.wall = (hybem_wall){{0, 0, -2}, {0, 0, 1}};
    problem.ambient.velocity[1] = 2;
    problem.ambient.gradient[1][2] = 1;
    int count = 0;
    hybem_coupling *coupling = couple(&problem, &count);
    for (int k = 0; k < count; k++)
        v3_store(values + 3 * k, v3(0, 0, bodies[k]));
    CHECK_OK(hybem_coupling_apply(coupling, values, forces, &err));
    hybem_coupling_destroy(coupling);

    hybem_solution *solution = NULL;
    two[1].boundary.velocity[2] = 1;
    two[0].geometry.degree = two[1].geometry.degree = 0;
    problem.tolerance = 1e-4;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    for (int b = 0; b < 2; b++) {
        const vec3 force = v3_load(hybem_solution_body(solution, b)->force);
        CHECK_BELOW(v3_distance(total_force(count, b), force), 1e-3 * v3_norm(force));
    }
    hybem_solution_destroy(solution);
}

TEST(a_coupling_refuses_what_it_cannot_do)
{
    hybem_problem problems[2] = {hybem_problem_default(), sphere(2)};
    const char *fields[2] = {"/tolerance", "/boundary"};
    problems[1].boundary.velocity[0] = 1;
    hybem_coupling *coupling = NULL;
    hybem_error why;
    for (int k = 0; k < 2; k++) {
        assert_int_equal(hybem_coupling_create(&problems[k], NULL, &coupling, &why),
                         HYBEM_ERR_UNSUPPORTED);
        assert_string_equal(why.field, fields[k]);
        assert_null(coupling);
    }
    hybem_problem problem = sphere(2);
    problem.bodies = &(hybem_problem_body){.geometry = problem.geometry, .container = true};
    problem.body_count = 1;
    int count = 0;
    coupling = couple(&problem, &count);
    assert_int_equal(hybem_coupling_apply(coupling, normals, forces, &why), HYBEM_ERR_ARGUMENT);
    assert_non_null(strstr(why.message, "net flux"));
    values[4] = NAN;
    assert_int_equal(hybem_coupling_apply(coupling, values, forces, &why), HYBEM_ERR_ARGUMENT);
    assert_non_null(strstr(why.message, "node 1 "));
    hybem_coupling_destroy(coupling);
}

TEST(results_check_their_index_and_their_physics)
{
    const int outside[] = {INT_MIN, -1, 1, INT_MAX};
    for (int laplace = 0; laplace < 2; laplace++) {
        hybem_problem problem = sphere(2);
        problem.physics.name = laplace ? HYBEM_PHYSICS_LAPLACE : HYBEM_PHYSICS_STOKES;
        problem.probes = (double[]){0, 0, 2};
        problem.probe_count = problem.boundary.region_count = 1;
        problem.boundary.regions = &(hybem_region){.given.constant = {1}};
        hybem_solution *s = NULL;
        CHECK_OK(hybem_solve(&problem, NULL, &s, &err));
        assert_int_equal(!hybem_solution_body(s, 0) + !hybem_solution_region(s, 0, 0) +
                             !hybem_solution_probe(s, 0),
                         3 * laplace);
        assert_int_equal(!hybem_laplace_body(s, 0) + !hybem_laplace_region(s, 0, 0) +
                             !hybem_laplace_probe_at(s, 0),
                         3 * !laplace);
        assert_null(hybem_solution_capacitance(s));
        for (const int *k = outside; k < outside + 4; k++)
            assert_false(hybem_solution_body(s, *k) || hybem_solution_region(s, 0, *k) ||
                         hybem_solution_region(s, *k, 0) || hybem_solution_probe(s, *k) ||
                         hybem_laplace_body(s, *k) || hybem_laplace_region(s, 0, *k) ||
                         hybem_laplace_region(s, *k, 0) || hybem_laplace_probe_at(s, *k) ||
                         hybem_solution_warning(s, *k));
        hybem_solution_destroy(s);
    }
}

RUN_TESTS(CASE(a_solution_gives_its_nodes), CASE(a_coupling_converges_to_the_exact_tractions),
          CASE(a_coupling_gives_laplace_fluxes),
          CASE(a_coupling_agrees_with_a_solve_by_a_wall_in_a_shear),
          CASE(a_coupling_refuses_what_it_cannot_do),
          CASE(results_check_their_index_and_their_physics))
