/* The fast sum against the direct one, and the preconditioner's coarse level. */
#include "check.h"
#include "discretisation/mesh_plan.h"
#include "flows.h"
#include "kernels/elasticity.h"
#include "kernels/stokes.h"
#include "operators/far.h"
#include "physics/table.h"

enum { SAMPLES = 60 };

/* At sampled targets, against each set's greatest value. The sets lie beyond the range of floats.
 */
static void compare(const hybem_far *direct, const hybem_target *targets,
                    const hybem_kernel *kernel, int rhs_count, double tolerance, double relaxation)
{
    const hybem_space *space = direct->planner.space;

    const size_t count = (size_t)space->count, lines = 3 * (size_t)rhs_count;
    double *fields = calloc(2 * lines * count, sizeof *fields), *sums = fields + lines * count;
    double exact[HYBEM_MOST_WIDTH * SAMPLES];
    hybem_target samples[SAMPLES];
    uint64_t seed = 1;
    assert_non_null(fields);
    for (size_t i = 0; i < lines * count; i++)
        fields[i] = ldexp(random_between(&seed, -0.5, 1.5),
                          200 * (int)(i / count / kernel->columns % 3) - 200);
    for (size_t k = 0; k < SAMPLES; k++)
        samples[k] = targets[k * count / SAMPLES];
    const hybem_density density = {rhs_count, .fields = fields, .relaxation = relaxation};
    hybem_far fast = *direct;
    fast.fast.tolerance = tolerance;
    fast.fast.always = true;
    CHECK_OK(
        hybem_far_sum(direct, kernel, density, samples, SAMPLES, exact, (hybem_stage){0}, &err));
    CHECK_OK(
        hybem_far_sum(&fast, kernel, density, targets, space->count, sums, (hybem_stage){0}, &err));
    const size_t length = (size_t)kernel->rows * SAMPLES;
    for (size_t first = 0; first < rhs_count * length; first += length) {
        double worst = 0, greatest = 0;
        for (size_t k = first; k < first + length; k++) {
            const double off =
                fabs(exact[k] - sums[k / SAMPLES * count + k % SAMPLES * count / SAMPLES]);
            assert_false(isnan(off));
            greatest = max2(greatest, fabs(exact[k]));
            worst = max2(worst, off);
        }
        /* No error at all would mean that no expansion was used. */
        CHECK_BETWEEN(worst / greatest, 1e-14, relaxation * tolerance);
    }
    free(fields);
}

/* Each panel is cut into layers toward both ends, so that a box gets graded edges. */
static void compare_on(const hybem_problem_body *bodies, int count, bool all_kernels,
                       double tolerance)
{
    const hybem_division graded = {5, {0, 0.01, 0.15, 0.85, 0.99, 1}, {2, 2, 5, 2, 2}};
    hybem_division divisions[2 * 200];
    hybem_problem problem = hybem_problem_default();
    hybem_model *model = NULL;
    hybem_mesh_plan plan;
    hybem_discretisation discretisation;
    hybem_far far;
    problem.bodies = bodies;
    problem.body_count = count;
    problem.wall = (hybem_wall){{0, 0, -2}, {0.1 * all_kernels, 0, all_kernels}};
    CHECK_OK(hybem_model_create(&problem, &model, &err));
    CHECK_OK(hybem_mesh_plan_init(&plan, model, &err));
    assert_in_range(plan.panels.pieces.count, 1, 200);
    for (int k = 0; k < 2 * plan.panels.pieces.count; k++)
        divisions[k] = graded;
    CHECK_OK(hybem_panels_refine(&plan.panels, divisions, &err));
    CHECK_OK(hybem_mesh_plan_discretise(&plan, &discretisation, &err));
    CHECK_OK(hybem_far_init(&far, &discretisation.space, &(hybem_scheme){HYBEM_SCHEME_G, .n0 = 5},
                            (hybem_integrand){.power = 3}, (hybem_stage){0}, &err));
    /* Off the surfaces, no near term hides the expansions' share. */
    hybem_target *targets = calloc((size_t)discretisation.space.count, sizeof *targets);
    assert_non_null(targets);
    for (int k = 0; k < discretisation.space.count; k++)
        targets[k].x = v3_step(discretisation.space.targets[k].x, all_kernels, v3(0.3, 3, 0.4));
    for (const hybem_kernel *const *row = hybem_kernels; *row; row++) {
        const hybem_kernel *kernel = *row;
        if (!kernel->fmm.equivalent)
            continue;
        const bool basis = kernel->code[0]->single_sum;
        if (all_kernels || (!kernel->fmm.field && kernel != &hybem_kelvin))
            compare(&far, targets, kernel, basis && all_kernels ? 11 : 1, tolerance, 1);
        if (all_kernels && kernel->image)
            compare(&far, targets, kernel->image, 1, tolerance, 1);
        if (basis)
            compare(&far, targets, kernel, 3, tolerance, 100);
    }
    hybem_kernel auxetic = hybem_kelvin;
    auxetic.parameters[0] = -0.5;
    if (all_kernels)
        compare(&far, targets, &auxetic, 1, tolerance, 1);
    free(targets);
    hybem_far_free(&far);
    hybem_discretisation_free(&discretisation);
    hybem_mesh_plan_free(&plan);
    hybem_model_destroy(model);
}

static hybem_problem_body box(double a, double b, double c)
{
    hybem_problem_body body = {.geometry = ellipsoid(a, b, c, 0, -1)};
    body.geometry.shape = HYBEM_SHAPE_BOX;
    return body;
}

TEST(every_kernel_and_image_is_within_the_tolerance)
{
    const hybem_problem_body bodies[2] = {ball(1, v3(0, 0, 0)), ball(0.5, v3(6, 0, 0))};
    compare_on(bodies, 2, true, 1e-3);
}

TEST(plates_needles_boxes_and_unequal_bodies_are_within_the_tolerance)
{
    const hybem_problem_body bodies[] = {box(1, 1, 1e-4),
                                         {.geometry = ellipsoid(1, 1e-3, 1e-3, 0, -1)},
                                         box(1, 2, 3),
                                         ball(1, v3(0, 0, 0)),
                                         ball(1e-3, v3(0, 1.3, 0))};
    for (int k = 0; k < 4; k++)
        compare_on(bodies + k, 1 + (k == 3), false, 1e-3);
    SKIP_IF_SANITIZED();
    static const double tolerances[] = {1e-5, 1e-8, 1e-4, 1e-6};
    for (int k = 0; k < 4; k++)
        compare_on(bodies + k, 1 + (k == 3), false, tolerances[k]);
}

TEST(a_cloud_is_within_the_tolerance_in_any_units)
{
    enum { COUNT = 3 };
    hybem_problem_body bodies[COUNT];
    for (int power = -20; power <= 20; power += 40) {
        const double unit = pow(10, power);
        for (int b = 0; b < COUNT; b++)
            bodies[b] = ball(unit, v3_scale(unit, v3(3.0 * b, b % 2, 0)));
        compare_on(bodies, COUNT, false, 1e-3);
        SKIP_IF_SANITIZED();
    }
}

/* GMRES's later products are rough ones, and the direct sum has none such. */
TEST(a_fast_solve_agrees_with_the_direct_sum_as_far_as_the_solver_goes)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = ellipsoid(3, 2, 1, 6, 3);
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 3};
    problem.boundary.velocity[0] = problem.boundary.angular_velocity[1] = 1;
    problem.solver = (hybem_solver){.operator_kind = HYBEM_OPERATOR_SUM, .tolerance = 1e-7};
    const hybem_solution_summary direct = solved(&problem);
    problem.solver.operator_kind = HYBEM_OPERATOR_FAST;
    const hybem_solution_summary fast = solved(&problem);
    assert_true(fast.solver.converged);
    assert_in_range(fast.solver.iterations, 1, direct.solver.iterations + 1);
    CHECK_BETWEEN(miss(fast.force, v3_load(direct.force)), 1e-15, 1e-7);
}

/* At this size there is a coarse level. */
TEST(a_fast_solve_gives_stokes_drag_in_few_iterations)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = ellipsoid(1, 1, 1, 6, 5);
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 2};
    problem.solver = (hybem_solver){.operator_kind = HYBEM_OPERATOR_FAST, .tolerance = 1e-5};
    problem.boundary.velocity[2] = 1;
    const hybem_solution_summary summary = solved(&problem);
    assert_int_equal(summary.solver.operator_kind, HYBEM_OPERATOR_FAST);
    assert_in_range(summary.solver.iterations, 1, 5);
    CHECK_BELOW(summary.errors.force, 1e-4);
}

RUN_TESTS(CASE(every_kernel_and_image_is_within_the_tolerance),
          CASE(plates_needles_boxes_and_unequal_bodies_are_within_the_tolerance),
          CASE(a_cloud_is_within_the_tolerance_in_any_units),
          CASE(a_fast_solve_agrees_with_the_direct_sum_as_far_as_the_solver_goes),
          CASE(a_fast_solve_gives_stokes_drag_in_few_iterations))
