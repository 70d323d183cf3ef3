#include <string.h>

#include "check.h"
#include "hybem/stokes.h"
#include "physics/stokes/exact.h"
#include "results/solution.h"

static hybem_problem moving(hybem_geometry geometry, int n0, vec3 velocity, vec3 spin)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = geometry;
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = n0};
    v3_store(problem.boundary.velocity, velocity);
    v3_store(problem.boundary.angular_velocity, spin);
    return problem;
}

static hybem_problem rising(int patches, int level)
{
    return moving(ellipsoid(1, 1, 1, patches, level), 3, v3(0, 0, 1), v3(0, 0, 0));
}

static hybem_problem forced(hybem_geometry geometry, vec3 position)
{
    hybem_problem problem = moving(geometry, 5, v3(0, 0, 0), v3(0, 0, 0));
    problem.viscosity = 2.5;
    problem.boundary.kind = HYBEM_BOUNDARY_POINT_FORCE;
    v3_store(problem.boundary.position, position);
    v3_store(problem.boundary.force, v3(1, -2, 0.5));
    return problem;
}

/* Oberbeck 1876 and Jeffery 1922. */
TEST(the_exact_resistances_of_an_ellipsoid)
{
    vec3 translation, rotation;
    hybem_ellipsoid_resistance(v3(3, 2, 1), &translation, &rotation);
    CHECK_BELOW(
        v3_distance(translation, v3(33.82167646929816, 36.59678135858882, 41.55989092815998)),
        1e-12);
    CHECK_BELOW(v3_distance(rotation, v3(152.7676305394133, 253.449858380316, 263.9863229987105)),
                1e-11);
}

/* Quadratic splines give h^3; a wrong pressure level would stall the error. */
TEST(a_point_force_converges_in_the_whole_traction)
{
    double before = 0;
    for (int level = 2; level <= 4; level++) {
        const hybem_problem problem = forced(ellipsoid(1.5, 1, 0.8, 6, level), v3(0.3, -0.1, 0.15));
        const hybem_solution_summary s = solved(&problem);
        if (level > 2)
            CHECK_BETWEEN(log2(before / s.errors.traction_l2), 2.6, 3.9);
        before = s.errors.traction_l2;
        CHECK_NEAR(s.force[1], 2, 0.1 * before);
        CHECK_BELOW(s.errors.torque, 10 * before);
    }
}

TEST(a_torus_is_bordered_inside_its_tube)
{
    const hybem_problem coarse = forced(torus(2, 1, 3), v3(0, 2.1, 0.1));
    const hybem_problem fine = forced(torus(2, 1, 4), v3(0, 2.1, 0.1));
    const double before = solved(&coarse).errors.traction_l2;
    SKIP_IF_SANITIZED();
    CHECK_BETWEEN(log2(before / solved(&fine).errors.traction_l2), 2.6, 3.9);
}

TEST(a_turned_ellipsoid_in_a_general_motion_has_the_exact_traction)
{
    hybem_geometry geometry = ellipsoid(1.5, 1, 0.8, 0, 2);
    v3_store(geometry.axis, v3(1, 2, 3));
    geometry.degrees = 50;
    const hybem_problem problem = moving(geometry, 8, v3(1, 0.5, -1), v3(0.3, -1, 0.7));
    const hybem_solution_summary s = solved(&problem);
    CHECK_BELOW(s.errors.traction_l2, 2e-3);
    CHECK_BELOW(s.errors.force + s.errors.torque, 1e-4);
}

TEST(scale_and_place_do_not_change_the_answer)
{
    static const double cases[][2] = {{1, 0}, {1e-6, 0}, {1e6, 0}, {1, 1000}, {1e-6, 1000}};
    for (int level = 1; level <= 3; level += 2) {
        hybem_solution_summary first = {0};
        for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
            const double scale = cases[k][0], shift = scale * cases[k][1];
            hybem_problem problem = forced(ellipsoid(1.5, 1, 0.8, 6, level),
                                           v3(shift + 0.3 * scale, 0.1 * scale, -shift));
            problem.scheme.n0 = 3;
            problem.geometry.scale = scale;
            v3_store(problem.geometry.center, v3(shift, 0, -shift));
            const hybem_solution_summary s = solved(&problem);
            first = k ? first : s;
            CHECK_NEAR(s.force[0], first.force[0], 1e-9);
            CHECK_NEAR(s.torque[2] / scale, first.torque[2], 1e-9);
            CHECK_NEAR(s.errors.traction_l2, first.errors.traction_l2, 1e-8);
        }
    }
}

TEST(dense_and_sum_give_the_same_traction)
{
    static const hybem_solver solvers[] = {{HYBEM_METHOD_DIRECT, HYBEM_OPERATOR_DENSE, 0, 0, 0},
                                           {HYBEM_METHOD_GMRES, HYBEM_OPERATOR_SUM, 1e-13, 0, 0},
                                           {HYBEM_METHOD_GMRES, HYBEM_OPERATOR_DENSE, 1e-13, 0, 0}};
    for (int name = HYBEM_SCHEME_G; name <= HYBEM_SCHEME_DGW; name++) {
        hybem_problem problem =
            forced(ellipsoid(1.5, 1, 0.8, name % 2 ? 1 : 6, 2), v3(0.3, 0, 0.1));
        problem.scheme = (hybem_scheme){(hybem_scheme_name)name, .n0 = 3};
        hybem_solution *solutions[3];
        for (int k = 0; k < 3; k++) {
            problem.solver = solvers[k];
            CHECK_OK(hybem_solve(&problem, NULL, &solutions[k], &err));
            assert_int_equal(solutions[k]->summary.solver.operator_kind, solvers[k].operator_kind);
            for (int i = 0; i < solutions[k]->summary.unknowns; i++)
                CHECK_NEAR(
                    solutions[k]->fields.fluxes[i], solutions[0]->fields.fluxes[i],
                    1e-9 * ((hybem_exact_flow *)solutions[0]->results.whole_record)->solution.peak);
        }
        for (int k = 0; k < 3; k++)
            hybem_solution_destroy(solutions[k]);
    }
}

TEST(gmres_needs_few_iterations_at_level_4)
{
    const hybem_problem problem = rising(6, 4);
    const hybem_solver_report report = solved(&problem).solver;
    assert_int_equal(report.method, HYBEM_METHOD_GMRES);
    CHECK_BETWEEN(report.iterations, 1, 25);
    CHECK_BELOW(report.residual, 1e-10);
}

TEST(a_stalled_solve_falls_back_or_says_so)
{
    hybem_problem problem = moving(torus(2, 1, 3), 3, v3(0, 0, 1), v3(0, 0, 0));
    problem.solver.max_iterations = 2;
    const hybem_solver_report rescued = solved(&problem).solver;
    assert_true(rescued.converged && rescued.fell_back && rescued.method == HYBEM_METHOD_DIRECT);
    problem.solver.method = HYBEM_METHOD_GMRES;
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    assert_false(solution->summary.solver.converged);
    assert_non_null(strstr(hybem_solution_warning(solution, 0), "did not converge"));
    hybem_solution_destroy(solution);
}

static bool stop_early(void *user, const char *stage, double fraction)
{
    (void)user;
    (void)stage;
    return fraction < 0.1;
}

TEST(a_solve_can_be_cancelled)
{
    const hybem_problem problem = rising(6, 3);
    hybem_solution *solution = NULL;
    assert_int_equal(
        hybem_solve(&problem, &(hybem_context){.progress = stop_early}, &solution, NULL),
        HYBEM_ERR_CANCELLED);
    assert_null(solution);
}

RUN_TESTS(CASE(the_exact_resistances_of_an_ellipsoid),
          CASE(a_point_force_converges_in_the_whole_traction),
          CASE(a_torus_is_bordered_inside_its_tube),
          CASE(a_turned_ellipsoid_in_a_general_motion_has_the_exact_traction),
          CASE(scale_and_place_do_not_change_the_answer),
          CASE(dense_and_sum_give_the_same_traction), CASE(gmres_needs_few_iterations_at_level_4),
          CASE(a_stalled_solve_falls_back_or_says_so), CASE(a_solve_can_be_cancelled))
