/* The scheme that picks its rules by an error model. */
#include "bodies/shapes.h"
#include "check.h"
#include "repair/repair.h"
#include "schemes/adaptive/cells.h"

static void check_identities(const hybem_geometry *geometry, double size, double tolerance)
{
    const hybem_assessment_summary s =
        assessed(geometry, (hybem_scheme){HYBEM_SCHEME_AUTO, .tolerance = tolerance});
    CHECK_BELOW(s.max.single_layer / size, tolerance);
    CHECK_BELOW(s.max.double_layer, tolerance);
}

TEST(the_identities_hold_at_every_node)
{
    const hybem_geometry bodies[] = {ellipsoid(1, 1, 1, 1, 1),     ellipsoid(1, 1, 1, 1, 2),
                                     ellipsoid(1, 1, 1, 1, 3),     ellipsoid(0.1, 0.1, 1, 1, 1),
                                     ellipsoid(0.1, 0.1, 1, 0, 1), ellipsoid(1, 1, 0.1, 1, 1),
                                     ellipsoid(1, 1, 0.1, 6, 1),   torus(0.8, 0.2, 1),
                                     torus(0.99, 0.01, 0),         torus(0.501, 0.499, 0)};
    static const double tolerances[] = {1e-4, 1e-6, 1e-9};
    for (size_t k = 0; k < sizeof bodies / sizeof *bodies; k++)
        for (int t = 0; t < 3; t++)
            check_identities(&bodies[k], 1, tolerances[t]);
}

/* Shaking the control points makes skewed, wavy elements with creases and cone tips. */
TEST(the_identities_hold_on_sheared_and_shaken_bodies)
{
    uint64_t seed = 5;
    for (int turn = 0; turn < 6; turn++) {
        hybem_patches patches = {0};
        CHECK_OK(
            (turn % 2 ? hybem_shape_tiled_sphere : hybem_shape_revolved_sphere)(&patches, &err));
        const vec3 wave = v3_scale(3, random_vector(&seed)),
                   shear = v3_scale(2, random_vector(&seed));
        for (hybem_patch *patch = patches.items; patch < patches.items + patches.count; patch++)
            for (size_t k = 0; k < hybem_patch_points(patch); k++) {
                vec3 x = hybem_unweigh(patch->net[k]);
                x = v3_scale(1 + 0.25 * sin(v3_dot(wave, x)), x);
                patch->net[k] =
                    hybem_weigh(v3(x.x + shear.x * x.y + shear.y * x.z, x.y + shear.z * x.z, x.z),
                                patch->net[k].at[3]);
            }
        hybem_surface *surface = NULL;
        CHECK_OK(hybem_surface_create(&patches, "test", &surface, &err));
        const hybem_geometry geometry = {.surface = surface, .scale = 1, .degree = 4 + turn / 2};
        check_identities(&geometry, 2, turn < 3 ? 1e-5 : 1e-9);
        hybem_surface_destroy(surface);
        hybem_patches_free(&patches);
    }
}

/* int P(xi) r_x r_y / r^3, and the integral of 1/r as its scale. */
static void integrate(const hybem_cell_job *job, double tolerance, double sums[2])
{
    hybem_tiling tiling;
    hybem_lines lines = {0};
    assert_true(hybem_tiling_init(&tiling, job->element, true, NULL, tolerance));
    for (int t = 0, cells = 0; t < tiling.count; t++)
        assert_true(hybem_cover_tile(job, &tiling.items[t], &lines, &cells));
    for (const hybem_line *line = lines.items; line < lines.items + lines.count; line++)
        for (int k = 0; k < line->count; k++) {
            double at[2];
            const double weight = hybem_line_point(line, k, at);
            const hybem_frame frame = hybem_element_frame(job->element, at);
            const vec3 r = v3_sub(frame.x, job->target), unit = v3_unit(r);
            const double term = weight * v3_norm(hybem_frame_area(&frame)) / v3_norm(r);
            sums[0] += term * cos((job->degree[0] - 1) * acos(at[0])) * unit.x * unit.y;
            sums[1] += term;
        }
    free(tiling.items);
    free(lines.items);
}

static void random_element(hybem_element *element, hybem_weighted *power, uint64_t *seed)
{
    const double width = pow(10, random_between(seed, -2, 0)), skew = random_between(seed, -1, 1);
    const double bend = random_between(seed, 0, 0.3) * width;
    hybem_weighted net[16];
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++) {
            const vec3 flat =
                v3((i + 2 * skew * width * j) / 3.0, width * j / 3.0, 0.3 * skew * (i == 1));
            const vec3 x = v3_step(flat, bend / 3, random_vector(seed));
            net[4 * j + i] = hybem_weigh(x, 1 + 0.3 * skew * (i == 2) + 0.2 * (j == 1));
        }
    hybem_element_init(element, (int[]){3, 3}, net, power, 0);
}

/* The model must be an upper bound, and not a wasteful one, for points on, near and far from
 * random elements. The reference is the same rule at a tolerance 10^5 times tighter. */
TEST(the_error_model_bounds_the_error_closely)
{
    enum { TURNS = 150 };
    uint64_t seed = 6;
    double worst = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        hybem_element element;
        hybem_weighted power[16];
        random_element(&element, power, &seed);
        const vec3 place = random_vector(&seed), away = random_vector(&seed);
        const double distance = turn % 3 ? pow(10, random_between(&seed, -5, 0.5)) : 0;
        const double tolerance = pow(10, -random_between(&seed, 3, 9));
        double sums[2][2] = {{0}};
        for (int finer = 0; finer < 2; finer++) {
            const double own = finer ? 1e-5 * tolerance : tolerance;
            integrate(
                &(hybem_cell_job){&element,
                                  {2 + turn % 8, 1},
                                  hybem_cell_log_tolerance(own, 3),
                                  v3_step(hybem_element_point(&element, place.at), distance, away),
                                  distance > 0 ? NULL : place.at},
                own, sums[finer]);
        }
        worst = max2(worst, fabs(sums[0][0] - sums[1][0]) / (sums[1][1] * tolerance));
    }
    CHECK_BETWEEN(worst, 1e-3, 1);
}

/* Both tractions lie in the spline space, so all that is left is the quadrature's error. */
TEST(the_single_patch_sphere_is_exact_at_level_1)
{
    for (int turning = 0; turning < 2; turning++) {
        hybem_problem problem = hybem_problem_default();
        problem.geometry = ellipsoid(1, 1, 1, 1, 1);
        problem.scheme.tolerance = 1e-9;
        (turning ? problem.boundary.angular_velocity : problem.boundary.velocity)[2] = 1;
        CHECK_BELOW(solved(&problem).errors.traction_max, 1e-8);
    }
}

RUN_TESTS(CASE(the_identities_hold_at_every_node),
          CASE(the_identities_hold_on_sheared_and_shaken_bodies),
          CASE(the_error_model_bounds_the_error_closely),
          CASE(the_single_patch_sphere_is_exact_at_level_1))
