/* Laplace's equation against closed forms. */
#include "../exact/laplace/potentials.h"
#include "check.h"
#include "hybem/laplace.h"

/* The unit cube's, from the literature. */
static const double cube_capacitance = 0.66067815, cube_polarizability = 3.644305;

static hybem_problem laplace(hybem_geometry geometry, double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    problem.geometry = geometry;
    problem.tolerance = tolerance;
    return problem;
}

static hybem_solution *solution_of(const hybem_problem *problem)
{
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(problem, NULL, &solution, &err));
    return solution;
}

/* The unit sphere at the value 1 has u = 1 / r, so its flux is -4 pi. */
static double sphere_error(hybem_scheme scheme, int level)
{
    hybem_problem problem = laplace(ellipsoid(1, 1, 1, 6, level), 0);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_VALUE, .value.constant = {1}};
    problem.scheme = scheme;
    hybem_solution *solution = solution_of(&problem);
    const double error = hybem_laplace_body(solution, 0)->flux / (-4 * HYBEM_PI) - 1;
    hybem_solution_destroy(solution);
    return error;
}

/* With `auto`, what is left is the biquadratic sphere's distance from the true one. */
TEST(auto_converges_at_fourth_order_on_the_sphere)
{
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO, .tolerance = 1e-9};
    CHECK_BETWEEN(log2(sphere_error(scheme, 2) / sphere_error(scheme, 3)), 3.7, 4.3);
}

/* The integral of 1 / r over the elements about a point is of order h, and a fixed rule misses a
 * fixed share of it. The surface and the far rule add errors of order h^4, which e(h) - e(2 h) / 16
 * removes. */
TEST(the_papers_schemes_converge_at_first_order_on_the_sphere)
{
    SKIP_IF_SANITIZED();
    double errors[HYBEM_SCHEME_AUTO][2];
    for (int name = HYBEM_SCHEME_G; name < HYBEM_SCHEME_AUTO; name++) {
        double by_level[3];
        for (int k = 0; k < 3; k++)
            by_level[k] = sphere_error((hybem_scheme){name, .n0 = 2}, 3 + k);
        for (int k = 0; k < 2; k++)
            errors[name][k] = fabs(by_level[k + 1] - by_level[k] / 16);
        CHECK_BETWEEN(log2(errors[name][0] / errors[name][1]), 0.75, 1.25);
    }
    /* Duffy's rule gains a digit at least, and treating the ring around it another. */
    CHECK_BELOW(errors[HYBEM_SCHEME_DG][1], 0.1 * errors[HYBEM_SCHEME_G][1]);
    CHECK_BELOW(errors[HYBEM_SCHEME_DGR][1], 0.1 * errors[HYBEM_SCHEME_DG][1]);
    CHECK_BELOW(errors[HYBEM_SCHEME_DGW][1], 0.1 * errors[HYBEM_SCHEME_DG][1]);
}

static double polarizability_error(const hybem_capacitance *found, vec3 exact)
{
    mat3 difference;
    for (int i = 0; i < 3; i++)
        difference.row[i] =
            v3_step(v3_load(found->polarizability[i]), -exact.at[i], unit_vector(i));
    return frobenius(&difference) / v3_norm(exact);
}

static void check_conductor(hybem_geometry geometry, double tolerance, double capacitance,
                            vec3 polarizability)
{
    hybem_problem problem = laplace(geometry, tolerance);
    problem.capacitance = true;
    hybem_solution *solution = solution_of(&problem);
    const hybem_capacitance *found = hybem_solution_capacitance(solution);
    assert_int_equal(found->count, 1);
    check_honest(hybem_solution_describe(solution), fabs(found->matrix[0] / capacitance - 1),
                 tolerance);
    check_honest(hybem_solution_describe(solution), polarizability_error(found, polarizability),
                 tolerance);
    assert_null(hybem_laplace_body(solution, 0));
    assert_null(hybem_solution_body(solution, 0));
    hybem_solution_destroy(solution);
}

TEST(an_ellipsoid_has_the_capacitance_of_its_elliptic_integral)
{
    SKIP_IF_SANITIZED();
    hybem_geometry geometry = ellipsoid(3, 2, 1, 0, -1);
    v3_store(geometry.center, v3(5, -7, 2));
    check_conductor(geometry, 1e-7, exact_ellipsoid_capacitance(v3(3, 2, 1)),
                    exact_ellipsoid_polarizability(v3(3, 2, 1)));
}

TEST(the_cube_has_its_known_capacitance_and_polarizability)
{
    hybem_geometry cube = hybem_geometry_default();
    cube.shape = HYBEM_SHAPE_BOX;
    check_conductor(cube, 1e-4, cube_capacitance, v3_scale(cube_polarizability, v3(1, 1, 1)));
}

TEST(two_spheres_have_the_capacitances_of_their_series)
{
    static exact_potential images;
    const exact_shape pair[2] = {{.size = 1}, {.size = 0.5, .center = v3(0.9, 0, 1.3)}};
    hybem_problem problem = laplace(hybem_geometry_default(), 1e-5);
    hybem_problem_body bodies[2] = {0};
    double exact[2][2], error = 0;
    for (int b = 0; b < 2; b++) {
        bodies[b].geometry = hybem_geometry_default();
        bodies[b].geometry.size[0] = pair[b].size;
        v3_store(bodies[b].geometry.center, pair[b].center);
        exact_potential_add_pair(&images, pair, b, 1, exact[b]);
    }
    problem.bodies = bodies;
    problem.body_count = 2;
    problem.capacitance = true;
    hybem_solution *solution = solution_of(&problem);
    const hybem_capacitance *found = hybem_solution_capacitance(solution);
    assert_int_equal(found->count, 2);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            error = max2(error, fabs(found->matrix[2 * i + j] - exact[i][j]) /
                                    sqrt(exact[i][i] * exact[j][j]));
    check_honest(hybem_solution_describe(solution), error, problem.tolerance);
    assert_true(isnan(found->polarizability[0][0]));
    hybem_solution_destroy(solution);
}

/* u = 1 / r + z / r^3, on the unit sphere. */
static double given_value(const void *user, const double place[6])
{
    (void)user;
    return 1 + place[2];
}

static double given_flux(const void *user, const double place[6])
{
    (void)user;
    return -1 - 2 * place[2];
}

static double above(const void *user, const double place[6])
{
    (void)user;
    return place[2] > 0;
}

/* Each value lies within its own error, and that within the tolerance of its scale. */
static void check_value(double found, double exact, double error, double allowed)
{
    CHECK_BELOW(fabs(found - exact), error + 1e-13);
    CHECK_BELOW(error, allowed);
}

TEST(a_mixed_problem_gives_its_regions_and_probes)
{
    const double tolerance = 1e-4, probes[] = {0, 0, -2, 0.6, 0, -0.8, 0, 0.1, 0};
    const hybem_region regions[2] = {
        {.where = {above, NULL}, .given.formula = {{given_value, NULL}}},
        {.traction = true, .given.formula = {{given_flux, NULL}}}};
    hybem_problem problem = laplace(hybem_geometry_default(), tolerance);
    problem.boundary =
        (hybem_boundary){HYBEM_BOUNDARY_REGIONS, .regions = regions, .region_count = 2};
    problem.probes = probes;
    problem.probe_count = 3;
    hybem_solution *solution = solution_of(&problem);
    assert_true(hybem_solution_describe(solution)->estimate.converged);

    const hybem_laplace_result *body = hybem_laplace_body(solution, 0),
                               *upper = hybem_laplace_region(solution, 0, 0),
                               *lower = hybem_laplace_region(solution, 0, 1);
    check_value(body->flux, -4 * HYBEM_PI, body->errors.flux, 4 * HYBEM_PI * tolerance);
    check_value(body->value, 1, body->errors.value, tolerance);
    check_value(upper->flux, -4 * HYBEM_PI, upper->errors.flux, 4 * HYBEM_PI * tolerance);
    check_value(lower->value, 0.5, lower->errors.value, 0.5 * tolerance);
    CHECK_NEAR(lower->area, 2 * HYBEM_PI, 1e-9);

    const hybem_laplace_probe *far = hybem_laplace_probe_at(solution, 0),
                              *on = hybem_laplace_probe_at(solution, 1),
                              *inside = hybem_laplace_probe_at(solution, 2);
    assert_true(far->location == HYBEM_IN_FLUID && on->location == HYBEM_ON_SURFACE &&
                inside->location == HYBEM_IN_BODY);
    check_value(far->value, 0.25, far->errors.value, 2 * tolerance);
    check_value(v3_norm(v3_load(far->gradient)), 0, far->errors.gradient, 3 * tolerance);
    check_value(on->value, 0.2, on->errors.value, 2 * tolerance);
    check_value(v3_distance(v3_load(on->gradient), v3(0.84, 0, -0.12)), 0, on->errors.gradient,
                3 * tolerance);
    assert_true(isnan(inside->value));

    assert_true(!hybem_laplace_body(solution, 1) && !hybem_laplace_body(solution, -1));
    assert_true(!hybem_laplace_region(solution, 0, 2) && !hybem_laplace_region(solution, 1, 0));
    assert_true(!hybem_laplace_probe_at(solution, 3) && !hybem_laplace_probe_at(solution, -1));
    assert_true(!hybem_solution_capacitance(solution) && !hybem_solution_probe(solution, 0));
    hybem_solution_destroy(solution);
}

/* A point source inside a torus has the flux -1. */
TEST(the_dense_and_the_fast_operator_agree)
{
    const double probe[3] = {0.3, 0.2, 0.4};
    const hybem_operator_kind kinds[2] = {HYBEM_OPERATOR_DENSE, HYBEM_OPERATOR_FAST};
    double fluxes[2], values[2];
    hybem_problem problem = laplace(torus(1, 0.4, 3), 0);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_SOURCE, .position = {0.9, 0.1, 0.05}};
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 3};
    problem.probes = probe;
    problem.probe_count = 1;
    for (int k = 0; k < 2; k++) {
        problem.solver = (hybem_solver){HYBEM_METHOD_GMRES, kinds[k], .tolerance = 1e-9};
        hybem_solution *solution = solution_of(&problem);
        assert_int_equal(hybem_solution_describe(solution)->solver.operator_kind, kinds[k]);
        fluxes[k] = hybem_laplace_body(solution, 0)->flux;
        values[k] = hybem_laplace_probe_at(solution, 0)->value;
        CHECK_NEAR(hybem_laplace_true_errors(solution)->flux, fabs(fluxes[k] + 1), 1e-12);
        hybem_solution_destroy(solution);
    }
    CHECK_NEAR(fluxes[0], -1, 1e-3);
    CHECK_NEAR(4 * HYBEM_PI * values[0] *
                   v3_distance(v3_load(probe), v3_load(problem.boundary.position)),
               1, 1e-3);
    CHECK_NEAR(fluxes[1], fluxes[0], 1e-7);
    CHECK_NEAR(values[1] / values[0], 1, 1e-7);
}

RUN_TESTS(CASE(auto_converges_at_fourth_order_on_the_sphere),
          CASE(the_papers_schemes_converge_at_first_order_on_the_sphere),
          CASE(an_ellipsoid_has_the_capacitance_of_its_elliptic_integral),
          CASE(the_cube_has_its_known_capacitance_and_polarizability),
          CASE(two_spheres_have_the_capacitances_of_their_series),
          CASE(a_mixed_problem_gives_its_regions_and_probes),
          CASE(the_dense_and_the_fast_operator_agree))
