/* A public function that takes an index gives no result for one out of range. */
#include <limits.h>

#include "check.h"

TEST(assessments_check_their_node)
{
    const hybem_problem problem = hybem_problem_default();
    hybem_assessment *assessment = NULL;
    CHECK_OK(hybem_assess(&problem.geometry, &problem.scheme, NULL, &assessment, &err));
    const int count = hybem_assessment_describe(assessment)->mesh.nodes;
    CHECK_NEAR(v3_norm(v3_load(hybem_assessment_node(assessment, count - 1).position)), 1, 1e-12);
    const int outside[] = {INT_MIN, -1, count, INT_MAX};
    for (int k = 0; k < 4; k++) {
        const hybem_node_report report = hybem_assessment_node(assessment, outside[k]);
        assert_true(isnan(report.position[0]) && isnan(report.points) &&
                    isnan(report.errors.single_layer));
        assert_int_equal(hybem_assessment_inspect(assessment, outside[k], NULL, NULL, NULL, NULL),
                         HYBEM_ERR_ARGUMENT);
    }
    hybem_assessment_destroy(assessment);
}

TEST(rule_caches_and_surfaces_check_their_index)
{
    static const char file[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\ng top\nf 1 2 3\nf 1 2 3\n";
    hybem_surface *surface = NULL;
    hybem_rule_cache *cache = hybem_rule_cache_create();
    const hybem_rule *rule = NULL;
    CHECK_OK(hybem_surface_read(file, sizeof file - 1, &surface, &err));
    CHECK_OK(hybem_rule_cache_get(cache, &(hybem_rule_spec){.n = 2}, &rule, &err));
    assert_ptr_equal(hybem_rule_cache_entry(cache, 0).rule, rule);
    assert_true(hybem_surface_repair(surface, 0) && hybem_surface_group(surface, 0));
    const int outside[] = {INT_MIN, -1, 1, INT_MAX};
    for (int k = 0; k < 4; k++) {
        assert_null(hybem_rule_cache_entry(cache, outside[k]).rule);
        assert_null(hybem_surface_repair(surface, outside[k]));
        assert_null(hybem_surface_group(surface, outside[k]));
        assert_null(hybem_surface_fold(surface, outside[k]));
    }
    hybem_rule_cache_destroy(cache);
    hybem_surface_destroy(surface);
}

RUN_TESTS(CASE(assessments_check_their_node), CASE(rule_caches_and_surfaces_check_their_index))
