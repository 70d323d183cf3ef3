/* Operators and solvers on fields of one component, and the scheme auto on the scalar kernels. */
#include "check.h"
#include "kernels/laplace.h"
#include "operators/potential.h"

#define MUST CHECK_OK
#include "conductors.h"

static const hybem_division graded = {5, {0, 0.01, 0.12, 0.88, 0.99, 1}, {1, 1, 2, 1, 1}};

static hybem_geometry box(double a, double b, double c)
{
    hybem_geometry geometry = ellipsoid(a, b, c, 0, 0);
    geometry.shape = HYBEM_SHAPE_BOX;
    return geometry;
}

static hybem_scheme adaptive(double tolerance)
{
    return (hybem_scheme){HYBEM_SCHEME_AUTO, .tolerance = tolerance};
}

/* Galerkin's capacitance is a lower bound. */
TEST(every_solver_gives_the_capacitance_of_a_cube_without_a_border)
{
    const hybem_geometry cube = box(1, 1, 1);
    for (int kind = HYBEM_OPERATOR_AUTO; kind <= HYBEM_OPERATOR_FAST; kind++) {
        conductors c = {adaptive(1e-6),
                        {kind ? HYBEM_METHOD_GMRES : HYBEM_METHOD_DIRECT, kind, .tolerance = 1e-6},
                        .division = &graded};
        conductors_init(&c, &cube, 1);
        c.system.borders = kind % 2 ? NULL : c.system.borders;
        CHECK_BETWEEN(1 - conductors_capacitance(&c) / CUBE_CAPACITANCE, 1e-5, 1e-4);
        assert_true(c.system.report.converged);
        assert_in_range(c.system.report.iterations, kind > 0, 7);
        conductors_free(&c);
    }
}

/* A prolate spheroid has the capacitance sqrt(a^2 - b^2) / acosh(a / b). */
TEST(a_large_scalar_solve_has_a_coarse_level)
{
    const hybem_geometry spheroid = ellipsoid(2, 1, 1, 6, 6);
    conductors c = {{HYBEM_SCHEME_DGR, .n0 = 2},
                    .solver = {.operator_kind = HYBEM_OPERATOR_FAST, .tolerance = 1e-4}};
    conductors_init(&c, &spheroid, 1);
    CHECK_NEAR(conductors_capacitance(&c), sqrt(3) / acosh(2), 1e-4);
    assert_true(c.system.preconditioner.coarse.count > 0);
    assert_in_range(c.system.report.iterations, 1, 4);
    conductors_free(&c);
}

/* A unit sphere with the potential 1, and a neutral one whose centre is d away, which takes the
 * potential 1 / d + O(d^-5). */
TEST(a_border_gives_the_potential_of_a_neutral_conductor)
{
    hybem_geometry spheres[2] = {ellipsoid(1, 1, 1, 6, 2), ellipsoid(1, 1, 1, 6, 2)};
    spheres[1].center[0] = 20;
    for (int method = HYBEM_METHOD_DIRECT; method <= HYBEM_METHOD_GMRES; method++) {
        conductors c = {adaptive(1e-8), .solver = {method, .tolerance = 1e-10}};
        conductors_init(&c, spheres, 2);
        const hybem_range own = hybem_space_nodes_of(&c.discretisation.space, 1);
        const hybem_border *border = hybem_borders_add(&c.borders, 1, own, own);
        assert_non_null(border);
        const int size = c.nodes + 1;
        double *b = zeros(4 * (size_t)size), *x = b + size, *y = x + size, *scales = y + size;
        for (int k = 0; k < own.count; k++) {
            border->column.values[k] = -1;
            border->row.values[k] = c.areas[own.first + k];
        }
        for (int k = 0; k < size; k++) {
            b[k] = k < own.first;
            scales[k] = 1 + k % 2;
        }
        CHECK_OK(hybem_bordered_solve(&c.system, 1, b, x, 0, (hybem_stage){0}, &err));
        CHECK_NEAR(x[c.nodes], 0.05, 1e-6);
        /* The same entry of the solution, by the adjoint problem. */
        for (int k = 0; k < size; k++)
            b[k] = k == c.nodes;
        CHECK_OK(hybem_bordered_solve_transposed(&c.system, scales, 1, b, y, 1e-10,
                                                 (hybem_stage){0}, &err));
        double adjoint = 0;
        for (int k = 0; k < own.first; k++)
            adjoint += y[k];
        CHECK_NEAR(adjoint, x[c.nodes], 1e-9);
        free(b);
        conductors_free(&c);
    }
}

TEST(congruent_bodies_do_not_turn_a_scalar_field)
{
    const hybem_division plain = hybem_undivided(3);
    hybem_geometry boxes[3];
    for (int b = 0; b < 3; b++) {
        boxes[b] = box(1, 2, 0.5);
        boxes[b].center[0] = 3 * b;
        boxes[b].degrees = 50 * b;
        v3_store(boxes[b].axis, v3(1, b, 2));
    }
    double charges[2];
    for (int congruent = 0; congruent < 2; congruent++) {
        conductors c = {adaptive(1e-9), {.tolerance = 1e-10}, &plain, .congruent = congruent};
        conductors_init(&c, boxes, 3);
        charges[congruent] = conductors_capacitance(&c);
        assert_true(c.system.report.converged);
        assert_int_equal(c.families.count, congruent);
        conductors_free(&c);
    }
    CHECK_NEAR(charges[1], charges[0], 1e-8);
}

/* The density is 1 in the first right-hand side, and 2 in the second, ... */
static void constants(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)x;
    (void)normal;
    for (int rhs = 0; rhs < *(const int *)user; rhs++)
        values[rhs] = rhs + 1;
}

/* On the unit sphere, int dS / r = 4 pi / max(|y|, 1), and the solid angle is -4 pi or 0. */
TEST(potentials_of_constants_meet_the_tolerance_near_a_sphere)
{
    enum { TARGETS = 100, RHS = 9 };
    const hybem_kernel *kernels[] = {&hybem_inverse_distance, &hybem_solid_angle,
                                     &hybem_inverse_distance_gradient, &hybem_solid_angle_gradient};
    const hybem_geometry sphere = ellipsoid(1, 1, 1, 1, 1);
    const hybem_function function = {RHS, constants, &(int){RHS}};
    hybem_discretisation body;
    hybem_target targets[TARGETS] = {0};
    double out[3 * RHS][TARGETS];
    uint64_t seed = 5;
    for (int t = 0; t < TARGETS; t++)
        targets[t].x = v3_scale(1 + (t % 2 - 0.5) * pow(10, random_between(&seed, -2, 0)),
                                v3_unit(random_vector(&seed)));
    CHECK_OK(hybem_discretisation_init(&body, &sphere, &err));
    for (int k = 0; k < 12; k++) {
        const hybem_kernel *kernel = kernels[k % 4];
        const int digits = 4 + k / 4 * 3;
        const hybem_scheme scheme = adaptive(pow(10, -digits));
        hybem_far far;
        CHECK_OK(hybem_far_init(&far, &body.space, &scheme,
                                (hybem_integrand){.power = kernel->power}, (hybem_stage){0}, &err));
        const hybem_potential potential = {
            kernel, {RHS, .function = &function}, targets, TARGETS, out[0], NULL};
        CHECK_OK(hybem_potential_evaluate(&far, &potential, (hybem_stage){0}, &err));
        for (int t = 0; t < TARGETS; t++) {
            const double r = v3_norm(targets[t].x);
            for (int line = 0; line < RHS * kernel->rows; line++) {
                const int density = line / kernel->rows + 1;
                const double exact[] = {1 / max2(r, 1), -(r < 1),
                                        -(r > 1) * targets[t].x.at[line % 3] / (r * r * r), 0};
                /* The tolerance refers to the integral of the kernel's magnitude. */
                CHECK_NEAR(out[line][t] / (4 * HYBEM_PI * density), exact[k % 4],
                           scheme.tolerance * (k % 4 == 3 ? 1 / fabs(r - 1) : 1));
            }
        }
        hybem_far_free(&far);
    }
    hybem_discretisation_free(&body);
}

RUN_TESTS(CASE(every_solver_gives_the_capacitance_of_a_cube_without_a_border),
          CASE(a_large_scalar_solve_has_a_coarse_level),
          CASE(a_border_gives_the_potential_of_a_neutral_conductor),
          CASE(congruent_bodies_do_not_turn_a_scalar_field),
          CASE(potentials_of_constants_meet_the_tolerance_near_a_sphere))
