#include "check.h"
#include "kernels/stokes.h"
#include "operators/potential.h"
#include "schemes/hybrid/fitted.h"
#include "spaces/discretisation.h"

static double mean_points(const hybem_space *space, hybem_scheme_name name)
{
    hybem_planner planner;
    hybem_plan plan = {0};
    CHECK_OK(hybem_planner_init(&planner, space, &(hybem_scheme){name, .n0 = 3},
                                (hybem_integrand){.power = 3}, (hybem_stage){0}, &err));
    double extra = 0;
    for (const hybem_target *t = space->targets; t < space->targets + space->count; t++) {
        CHECK_OK(hybem_plan_choose(&plan, &planner, t, &err));
        for (int k = 0; k < plan.count; k++) {
            CHECK_OK(hybem_plan_rule(&plan, &planner, t, &plan.choices[k], &err));
            extra += hybem_lines_points(&plan.lines) - 9;
        }
    }
    hybem_plan_free(&plan);
    hybem_planner_free(&planner);
    return 9.0 * space->mesh->count + extra / space->count;
}

/* Harmel and Sauer 2023, Tables 3 and 4: elements, nodes, and mean points for G, DG, DGr and DGw.
 * Two entries are cut off in the paper, not rounded: 14,101.96 and 295,513.60. The second follows
 * from levels 1 to 3, since the points beyond the far rule are a quadratic in 2^level. */
TEST(counts_match_the_papers_tables)
{
    static const int tables[2][6][6] = {{{32, 62, 297, 569, 820, 639},
                                         {128, 182, 1161, 1436, 1723, 1524},
                                         {512, 614, 4616, 4891, 5197, 4989},
                                         {2048, 2246, 18440, 18714, 19029, 18816},
                                         {8192, 8582, 73735, 74008, 74328, 74114},
                                         {32768, 33542, 294919, 295192, 295514, 295298}},
                                        {{24, 56, 225, 478, 698, 490},
                                         {96, 152, 873, 1135, 1361, 1140},
                                         {384, 488, 3464, 3732, 3956, 3733},
                                         {1536, 1736, 13832, 14102, 14323, 14102},
                                         {6144, 6536, 55303, 55574, 55793, 55574},
                                         {24576, 25352, 221191, 221463, 221680, 221463}}};
    for (int six = 0; six < 2; six++)
        for (int level = 1; level <= 6; level++) {
            const int *row = tables[six][level - 1];
            const hybem_geometry geometry = ellipsoid(1, 1, 1, six ? 6 : 1, level);
            hybem_discretisation body;
            CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
            assert_int_equal(body.mesh.count, row[0]);
            assert_int_equal(body.space.count, row[1]);
            for (int name = 0; name < 4; name++)
                CHECK_NEAR(mean_points(&body.space, (hybem_scheme_name)name), row[2 + name], 0.5);
            hybem_discretisation_free(&body);
        }
}

/* Odd degrees put Greville points on element corners and off the cell corners. */
TEST(each_scheme_keeps_its_rate_on_any_degree)
{
    hybem_geometry geometry = torus(2, 0.8, 1);
    for (geometry.degree = 3; geometry.degree <= 4; geometry.degree++)
        for (int name = HYBEM_SCHEME_G; name <= HYBEM_SCHEME_DGW; name++) {
            double errors[2];
            for (int finer = 0; finer < 2; finer++)
                errors[finer] = assessed(&geometry, (hybem_scheme){(hybem_scheme_name)name,
                                                                   .n0 = finer ? 12 : 6})
                                    .mean.double_layer;
            /* Twice n0: G gains n0^2 at best, DG and DGr more than that power, and DGw nothing,
             * since its ring keeps the same few points. */
            const double gain[][2] = {{2, 4.2}, {8, 1e4}, {8, 1e4}, {0.9, 1.1}};
            CHECK_BETWEEN(errors[0] / errors[1], gain[name][0], gain[name][1]);
        }
}

/* With k rings, the nearest element left to n0 points is 2k + 1 half-sides away. */
TEST(each_further_ring_lowers_the_error)
{
    const hybem_geometry geometry = ellipsoid(1, 1, 1, 6, 3);
    double before = INFINITY;
    for (int rings = 1; rings <= 3; rings++) {
        const double error =
            assessed(&geometry, (hybem_scheme){HYBEM_SCHEME_DGR, 3, .rings = rings})
                .mean.single_layer;
        CHECK_BELOW(error, before / 2);
        before = error;
    }
}

static bool check_fitted(void *fitted, const hybem_element_report *report)
{
    if (report->adjustments) {
        ++*(int *)fitted;
        CHECK_NEAR(report->value / report->reference, 1, 1e-12);
    }
    return true;
}

/* Also beside a pole, where flat weights do not exist. */
TEST(curved_weights_integrate_the_inverse_distance_exactly)
{
    const hybem_geometry geometry = ellipsoid(1, 0.7, 1.6, 1, 1);
    const hybem_scheme scheme = {HYBEM_SCHEME_DGW, 3, .weights = HYBEM_WEIGHTS_CURVED};
    hybem_assessment *assessment = NULL;
    CHECK_OK(hybem_assess(&geometry, &scheme, NULL, &assessment, &err));
    for (int k = 1; k <= 5; k++) {
        const int node = hybem_assessment_nearest_node(
            assessment, (double[]){sin(0.4 * k), 0.05, 1.6 * cos(0.4 * k)});
        int fitted = 0;
        CHECK_OK(hybem_assessment_inspect(assessment, node, NULL, check_fitted, &fitted, &err));
        CHECK_BETWEEN(fitted, 8, 20);
    }
    hybem_assessment_destroy(assessment);
}

/* The torus has four congruent quarters. */
TEST(curved_weights_are_fitted_once_for_congruent_elements)
{
    const hybem_geometry geometry = torus(2, 1, 1);
    hybem_discretisation body;
    hybem_fitted fitted = {0};
    const hybem_rule *rule = NULL;
    CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
    for (int e = 0; e < body.mesh.count; e++)
        CHECK_OK(hybem_fitted_rule(&fitted, &body.mesh.elements[e], body.space.shapes[e].degree,
                                   v3(0, 0, 0.3), &rule, &err));
    assert_int_equal(fitted.fits, body.mesh.count / 4);
    hybem_fitted_free(&fitted);
    hybem_discretisation_free(&body);
}

/* Computed, r . n would be a rounding error, which 128 x 128 Duffy points divide by a tiny r^3. */
TEST(the_double_layer_of_a_flat_element_is_zero_in_its_plane)
{
    hybem_geometry geometry = ellipsoid(1, 0, 0, 0, 0);
    geometry.shape = HYBEM_SHAPE_SHEET;
    v3_store(geometry.axis, v3(1, 2, 0.5));
    geometry.degrees = 37;
    hybem_discretisation body;
    hybem_far far;
    CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
    CHECK_OK(hybem_far_init(&far, &body.space, &(hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 64},
                            (hybem_integrand){.power = 5}, (hybem_stage){0}, &err));
    double field[3 * 16], out[3 * 16];
    for (int k = 0; k < 3 * 16; k++)
        field[k] = 1;
    const hybem_potential layer = {
        &hybem_stresslet, {1, .fields = field}, body.space.targets, 16, out, NULL};
    CHECK_OK(hybem_potential_evaluate(&far, &layer, (hybem_stage){0}, &err));
    for (int k = 0; k < 3 * 16; k++)
        CHECK_NEAR(out[k], 0, 2e-12);
    hybem_far_free(&far);
    hybem_discretisation_free(&body);
}

TEST(a_scheme_that_is_not_in_the_table_is_refused)
{
    hybem_error err = {0};
    const hybem_scheme unknown = {(hybem_scheme_name)(HYBEM_SCHEME_AUTO + 1), .n0 = 3};
    assert_int_equal(hybem_scheme_check(&unknown, &err), HYBEM_ERR_ARGUMENT);
    assert_string_equal(err.field, "/scheme/name");
    assert_false(hybem_scheme_is_adaptive(&unknown));
}

RUN_TESTS(CASE(a_scheme_that_is_not_in_the_table_is_refused),
          CASE(the_double_layer_of_a_flat_element_is_zero_in_its_plane),
          CASE(each_further_ring_lowers_the_error),
          CASE(curved_weights_integrate_the_inverse_distance_exactly),
          CASE(curved_weights_are_fitted_once_for_congruent_elements),
          CASE(counts_match_the_papers_tables), CASE(each_scheme_keeps_its_rate_on_any_degree))
