#include "check.h"
#include "hybem/experiment.h"

static hybem_rule_outcome tried(hybem_rule_trial trial)
{
    hybem_rule_outcome outcome;
    CHECK_OK(hybem_rule_trial_run(&trial, NULL, &outcome, &err));
    return outcome;
}

/* Half the sum over the rule's own table, on the master element. */
static double table_value(const hybem_rule_spec *spec)
{
    hybem_rule *rule = NULL;
    CHECK_OK(hybem_rule_create(spec, &rule, &err));
    long double sum = 0;
    for (size_t i = 0; i < (size_t)rule->count; i++)
        sum += rule->weights[i] /
               hypot(rule->points[2 * i] - spec->xi, rule->points[2 * i + 1] - spec->eta);
    hybem_rule_destroy(rule);
    return (double)(sum / 2);
}

TEST(rules_too_large_for_a_table_have_the_tables_points)
{
    const double places[3][2] = {{-1, -1}, {0, -1}, {0, 0}};
    for (int kind = HYBEM_RULE_GAUSS; kind <= HYBEM_RULE_MODIFIED_GAUSS; kind++)
        for (int place = 0; place < 3; place++)
            for (int p = 1; p <= 4; p++)
                for (int q = 2; q <= 3; q++) {
                    const hybem_rule_spec spec = {
                        kind, 70, p, q, places[place][0], places[place][1]};
                    const hybem_rule_trial trial = {kind, HYBEM_REGION_SINGULAR, place, 70, {p, q}};
                    CHECK_NEAR(tried(trial).value, table_value(&spec), 1e-13);
                }
}

TEST(a_million_terms_add_up_to_machine_precision)
{
    const hybem_rule_trial ring = {
        HYBEM_RULE_GAUSS, HYBEM_REGION_RING, HYBEM_AT_MIDDLE, 400, {2, 2}};
    const hybem_rule_trial duffy = {
        HYBEM_RULE_DUFFY, HYBEM_REGION_SINGULAR, HYBEM_AT_MIDDLE, 256, {2, 2}};
    CHECK_BELOW(tried(ring).error, 3e-16);
    CHECK_BELOW(tried(duffy).error, 3e-16);
}

TEST(adjusted_weights_are_exact_for_any_degree)
{
    for (int p = 1; p <= HYBEM_MAX_DEGREE; p += 3)
        for (int q = 1; q <= 5; q += 2) {
            const hybem_rule_outcome outcome = tried((hybem_rule_trial){
                HYBEM_RULE_ADJUSTED, HYBEM_REGION_RING, HYBEM_AT_ALL, 0, {p, q}});
            CHECK_BELOW(outcome.error, 1e-14);
            CHECK_NEAR(outcome.quadrature.total_points, (12 + 10 + 8) * (p + 1) * (q + 1), 0);
        }
}

static bool stop_half_way(void *last, const char *stage, double fraction)
{
    (void)stage;
    CHECK_BETWEEN(fraction, *(double *)last - 1e-15, 1);
    *(double *)last = fraction;
    return fraction < 0.5;
}

TEST(a_trial_reports_progress_and_can_be_cancelled)
{
    double last = 0;
    const hybem_context context = {.progress = stop_half_way, .user = &last};
    const hybem_rule_trial trial = {HYBEM_RULE_GAUSS, HYBEM_REGION_RING, HYBEM_AT_ALL, 128, {2, 2}};
    hybem_rule_outcome outcome;
    assert_int_equal(hybem_rule_trial_run(&trial, &context, &outcome, NULL), HYBEM_ERR_CANCELLED);
    CHECK_BETWEEN(last, 0.5, 0.6);
}

TEST(small_tables_go_through_the_cache)
{
    const hybem_context context = {.rules = hybem_rule_cache_create()};
    for (int n = 4; n <= 400; n *= 100) {
        const hybem_rule_trial trial = {
            HYBEM_RULE_GAUSS, HYBEM_REGION_RING, HYBEM_AT_ALL, n, {2, 2}};
        hybem_rule_outcome outcome;
        CHECK_OK(hybem_rule_trial_run(&trial, &context, &outcome, &err));
        assert_int_equal(hybem_rule_cache_count(context.rules), 1);
    }
    hybem_rule_cache_destroy(context.rules);
}

/* On the unit sphere r . n = r^2 / 2. */
TEST(kernel_norms_follow_their_closed_forms)
{
    enum { COUNT = 9 };
    const hybem_kernel_trial trial = {HYBEM_ALONG_SPHERE, 1e-3, 2, COUNT};
    hybem_kernel_sample samples[COUNT];
    hybem_kernel_slopes slopes;
    CHECK_OK(hybem_kernel_trial_run(&trial, samples, &slopes, &err));
    for (const hybem_kernel_sample *at = samples; at < samples + COUNT; at++) {
        CHECK_NEAR(at->norm[HYBEM_NORM_G] * at->r, sqrt(6), 1e-14);
        CHECK_NEAR(at->norm[HYBEM_NORM_T] * at->r * at->r, 6, 1e-14);
        CHECK_NEAR(at->norm[HYBEM_NORM_TN] * at->r, 3, 1e-8);
        CHECK_NEAR(at->norm[HYBEM_NORM_R_DOT_N] / at->r, 0.5, 1e-8);
    }
    assert_true(isnan(slopes.rounding[HYBEM_NORM_TN]));
}

RUN_TESTS(CASE(rules_too_large_for_a_table_have_the_tables_points),
          CASE(a_million_terms_add_up_to_machine_precision),
          CASE(adjusted_weights_are_exact_for_any_degree),
          CASE(a_trial_reports_progress_and_can_be_cancelled),
          CASE(small_tables_go_through_the_cache), CASE(kernel_norms_follow_their_closed_forms))
