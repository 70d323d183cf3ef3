/* Solving to a tolerance. The tightest tolerances and the large sample are in bench_accuracy.c. */
#include <string.h>

#include "bodies/shapes.h"
#include "check.h"
#include "repair/repair.h"

static hybem_problem rising(hybem_geometry geometry, double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = geometry;
    problem.tolerance = tolerance;
    problem.boundary.velocity[2] = 1;
    return problem;
}

TEST(the_estimate_covers_the_error_on_random_ellipsoids)
{
    uint64_t seed = 7;
    for (int turn = 0; turn < 12; turn++) {
        const hybem_problem problem = random_ellipsoid_problem(&seed, 7);
        const hybem_solution_summary summary = solved(&problem);
        check_honest(&summary, true_error(&problem, &summary), problem.tolerance);
    }
}

/* There a traction can be far off while its residual is small. */
TEST(the_estimate_covers_the_error_on_very_thin_bodies)
{
    static const double axes[][3] = {
        {1, 0.001, 0.001}, {0.01, 1, 0.01}, {1, 0.1, 0.01}, {1, 1, 1e-4}};
    for (int k = 0; k < 4; k++) {
        hybem_problem problem = hybem_problem_default();
        problem.geometry = ellipsoid(axes[k][0], axes[k][1], axes[k][2], 0, -1);
        problem.resistance = true;
        const hybem_solution_summary summary = solved(&problem);
        check_honest(&summary, summary.errors.resistance, HYBEM_DEFAULT_TOLERANCE);
    }
}

/* There the product of two errors is so small that an error of the first order would show. */
TEST(the_estimate_covers_the_error_on_nearly_round_bodies)
{
    SKIP_IF_SANITIZED();
    uint64_t seed = 11;
    for (int turn = 0; turn < 3; turn++) {
        hybem_problem problem = rising(ellipsoid(1, 1, 1, 0, -1), 1e-10);
        for (int c = 0; c < 3; c++)
            problem.geometry.size[c] = random_between(&seed, 0.7, 1);
        v3_store(problem.boundary.angular_velocity, random_vector(&seed));
        const hybem_solution_summary summary = solved(&problem);
        check_honest(&summary, true_error(&problem, &summary), problem.tolerance);
    }
}

/* The drags are from rings of point forces, and from Mitchell and others, arXiv:2102.01791. */
TEST(tori_meet_their_tolerance)
{
    static const double tori[][4] = {{2, 1, 51.298955508169, 1e-6},
                                     {1, 0.01, 0.5773112010340116 * 6 * HYBEM_PI * 1.01, 1e-4}};
    for (int k = 0; k < 2; k++) {
        const hybem_problem problem = rising(torus(tori[k][0], tori[k][1], -1), tori[k][3]);
        const hybem_solution_summary summary = solved(&problem);
        check_honest(&summary, fabs(summary.force[2] / tori[k][2] + 1), tori[k][3]);
    }
}

TEST(a_point_force_and_its_probes_meet_their_tolerance)
{
    static const double probes[] = {0, 0, 1, 0, 0.9 + 1e-7, 0, 1.3, 0, 0, 2, -3, 1};
    hybem_problem problem = rising(ellipsoid(1.2, 0.9, 1, 0, -1), 1e-2);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_FORCE, .position = {0.1, 0, -0.15},
                                        .force = {1, 2, -1}};
    problem.probes = probes;
    problem.probe_count = 4;
    const hybem_solution_summary s = solved(&problem);
    check_honest(&s, max2(s.errors.force, max2(s.errors.velocity, s.errors.pressure)), 1e-2);
    CHECK_BELOW(s.errors.traction_max, s.estimate.traction);
}

/* Over the middle of a panel, a side and a corner. */
TEST(probes_are_as_good_at_the_surface_as_far_from_it)
{
    const vec3 directions[] = {v3(0, 0, 1), v3(1, 0, 1), v3(1, 1, 1)};
    static const double heights[] = {0, 1e-10, 1e-8, 1e-6, 1e-5, 1e-3, 0.1, 1};
    double probes[3 * 8 * 3];
    for (int k = 0; k < 3 * 8; k++)
        v3_store(probes + 3 * k, v3_scale(1 + heights[k % 8], v3_unit(directions[k / 8])));
    hybem_problem problem = rising(ellipsoid(1, 1, 1, 0, -1), 3e-4);
    problem.boundary.angular_velocity[0] = 0.5;
    problem.probes = probes;
    problem.probe_count = 3 * 8;
    const hybem_solution_summary summary = solved(&problem);
    check_honest(&summary, max2(summary.errors.velocity, summary.errors.pressure), 3e-4);
}

TEST(whatever_is_given_stays_and_the_rest_is_refined)
{
    hybem_problem problem = rising(ellipsoid(3, 2, 1, 6, 0), 1e-6);
    hybem_solution_summary summary = solved(&problem);
    check_honest(&summary, summary.errors.force, 1e-6);
    assert_int_equal(summary.mesh.elements, 6);
    problem = rising(ellipsoid(3, 2, 1, 0, -1), 1e-4);
    problem.geometry.degree = 2;
    summary = solved(&problem);
    check_honest(&summary, summary.errors.force, 1e-4);
    assert_int_equal(summary.mesh.degree, 2);
    problem.geometry.degree = 0;
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 5};
    summary = solved(&problem);
    check_honest(&summary, summary.errors.force, 1e-4);
}

TEST(a_limit_gives_the_best_result_and_says_what_stopped_it)
{
    hybem_problem problems[2] = {rising(ellipsoid(3, 2, 1, 0, -1), 1e-11),
                                 rising(ellipsoid(3, 2, 1, 0, 0), 1e-9)};
    problems[0].solver.max_unknowns = 700;
    problems[1].geometry.degree = 3;
    static const char *const words[] = {"max_unknowns", "level and degree"};
    for (int k = 0; k < 2; k++) {
        hybem_solution *solution = NULL;
        CHECK_OK(hybem_solve(&problems[k], NULL, &solution, &err));
        const hybem_solution_summary *summary = hybem_solution_describe(solution);
        assert_false(summary->estimate.converged);
        CHECK_BELOW(summary->errors.force, summary->estimate.error);
        CHECK_BELOW(summary->unknowns, 700);
        assert_non_null(strstr(hybem_solution_warning(solution, 0), words[k]));
        hybem_solution_destroy(solution);
    }
}

static hybem_problem rising_patches(hybem_patches *patches, hybem_surface **surface,
                                    double tolerance)
{
    CHECK_OK(hybem_surface_create(patches, "test", surface, &err));
    hybem_patches_free(patches);
    return rising((hybem_geometry){.surface = *surface, .level = -1, .scale = 1}, tolerance);
}

/* Two unit spheres, 3 apart along their motion: Stimson and Jeffery 1926. */
TEST(separate_parts_move_as_one_body)
{
    hybem_patches patches = {0};
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    for (int k = 0; k < 6 * 25; k++) {
        double *point = patches.items[k / 25].net[k % 25].at;
        point[2] += 3 * point[3];
    }
    CHECK_OK(hybem_shape_revolved_sphere(&patches, &err));
    const hybem_problem problem = rising_patches(&patches, &surface, 1e-5);
    const hybem_solution_summary summary = solved(&problem);
    check_honest(&summary, fabs(summary.force[2] / (12 * HYBEM_PI * 0.69830456025) + 1), 1e-5);
    hybem_surface_destroy(surface);
}

TEST(seams_need_not_match)
{
    hybem_patches patches = {0};
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    CHECK_OK(hybem_patch_divide(&patches.items[2], 0, 3, &err));
    hybem_problem problem = rising_patches(&patches, &surface, 1e-5);
    const hybem_solution_summary summary = solved(&problem);
    check_honest(&summary, fabs(summary.force[2] / (6 * HYBEM_PI) + 1), 1e-5);
    problem.tolerance = 0;
    problem.geometry.level = 0;
    CHECK_NEAR(solved(&problem).force[2] / (6 * HYBEM_PI), -1, 1e-4);
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 8};
    CHECK_NEAR(solved(&problem).force[2] / (6 * HYBEM_PI), -1, 2e-3);
    hybem_surface_destroy(surface);
}

TEST(a_body_at_rest_feels_nothing)
{
    hybem_problem problem = hybem_problem_default();
    problem.probes = (double[]){0, 0, 2};
    problem.probe_count = 1;
    const hybem_solution_summary summary = solved(&problem);
    check_honest(&summary, v3_norm(v3_load(summary.force)), HYBEM_DEFAULT_TOLERANCE);
}

RUN_TESTS(CASE(the_estimate_covers_the_error_on_very_thin_bodies),
          CASE(the_estimate_covers_the_error_on_nearly_round_bodies),
          CASE(separate_parts_move_as_one_body), CASE(seams_need_not_match),
          CASE(the_estimate_covers_the_error_on_random_ellipsoids), CASE(tori_meet_their_tolerance),
          CASE(a_point_force_and_its_probes_meet_their_tolerance),
          CASE(probes_are_as_good_at_the_surface_as_far_from_it),
          CASE(whatever_is_given_stays_and_the_rest_is_refined),
          CASE(a_limit_gives_the_best_result_and_says_what_stopped_it),
          CASE(a_body_at_rest_feels_nothing))
