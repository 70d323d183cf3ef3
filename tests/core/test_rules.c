#include "check.h"
#include "quadrature/adjusted.h"
#include "quadrature/gauss.h"

static hybem_rule *made(hybem_rule_spec spec)
{
    hybem_rule *rule = NULL;
    CHECK_OK(hybem_rule_create(&spec, &rule, &err));
    return rule;
}

/* The rule's value for xi^a eta^b / r^power, r measured from (xi, eta). */
static double integral(const hybem_rule *rule, int a, int b, int power, double xi, double eta)
{
    double sum = 0;
    for (int k = 0; k < rule->count; k++) {
        const double *x = rule->points + 2 * k;
        sum += rule->weights[k] * pow(x[0], a) * pow(x[1], b) /
               pow(hypot(x[0] - xi, x[1] - eta), power);
    }
    return sum;
}

/* int 1/r over the master element, from the antiderivative x asinh(y/x) + y asinh(x/y). */
static double exact_inverse_distance(double xi, double eta)
{
    double sum = 0;
    for (int k = 0; k < 4; k++) {
        const double x = 1 + (k & 1 ? xi : -xi), y = 1 + (k & 2 ? eta : -eta);
        if (x != 0 && y != 0)
            sum += x * asinh(y / fabs(x)) + y * asinh(x / fabs(y));
    }
    return sum;
}

TEST(gauss_is_exact_to_degree_2n_minus_1_and_no_further)
{
    static const int orders[] = {1, 2, 3, 4, 7, 12, 65, 300};
    for (size_t k = 0; k < sizeof orders / sizeof *orders; k++) {
        const int n = orders[k];
        hybem_rule *rule = made((hybem_rule_spec){HYBEM_RULE_GAUSS, .n = n});
        assert_int_equal(rule->count, n * n);
        CHECK_NEAR(integral(rule, 2 * n - 2, 0, 0, 0, 0) * (2 * n - 1), 4, 1e-11);
        if (n <= 12)
            CHECK_BETWEEN(4 - integral(rule, 0, 2 * n, 0, 0, 0) * (2 * n + 1), 1e-6, 4);
        hybem_rule_destroy(rule);
    }
}

TEST(duffy_has_two_triangles_a_rectangle_and_integrates_the_singularity)
{
    static const double places[][3] = {{-1, -1, 2}, {1, -1, 2}, {0, -1, 4},
                                       {1, 0.3, 4}, {0, 0, 8},  {-0.4, 0.55, 8}};
    for (size_t k = 0; k < sizeof places / sizeof *places; k++) {
        const double xi = places[k][0], eta = places[k][1];
        hybem_rule *rule = made((hybem_rule_spec){HYBEM_RULE_DUFFY, 30, 0, 0, xi, eta});
        assert_int_equal(rule->count, 900 * (int)places[k][2]);
        CHECK_NEAR(integral(rule, 0, 0, 1, xi, eta), exact_inverse_distance(xi, eta), 1e-12);
        CHECK_NEAR(integral(rule, 2, 4, 0, xi, eta), 4.0 / 15, 1e-13);
        hybem_rule_destroy(rule);
    }
}

TEST(modified_gauss_converges_at_first_order_in_the_points_wherever_the_point_is)
{
    static const hybem_rule_spec specs[] = {{HYBEM_RULE_MODIFIED_GAUSS, 24, 2, 2, 0, 0},
                                            {HYBEM_RULE_MODIFIED_GAUSS, 24, 3, 3, 1.0 / 3, -1},
                                            {HYBEM_RULE_MODIFIED_GAUSS, 24, 3, 2, 0.21, 0.6}};
    for (size_t k = 0; k < sizeof specs / sizeof *specs; k++) {
        double errors[2];
        for (int finer = 0; finer < 2; finer++) {
            hybem_rule_spec spec = specs[k];
            spec.n <<= finer;
            hybem_rule *rule = made(spec);
            assert_int_equal(rule->count, spec.n * spec.n);
            errors[finer] = integral(rule, 0, 0, 1, spec.xi, spec.eta) -
                            exact_inverse_distance(spec.xi, spec.eta);
            hybem_rule_destroy(rule);
        }
        CHECK_BETWEEN(log(errors[0] / errors[1]) / log(4), 0.92, 1.02);
    }
}

TEST(adjusted_weights_match_the_papers_tables)
{
    /* Differences from the Gauss weights: Harmel and Sauer 2023, Tables C.1 and C.2. */
    static const double tables[7][9] = {
        {2.31938557634487e-03, -3.96194342728695e-04, 6.73693894590655e-04, -1.79631123847407e-03,
         -6.39888952746481e-03, 2.35720567649134e-03, 2.31938557634498e-03, -3.96194342729583e-04,
         6.73693894590766e-04},
        {-3.06785320861036e-04, -7.65922184471912e-05, -8.35189243303947e-05, -7.65922184474688e-05,
         9.40174607438005e-04, -1.18292775950657e-04, -8.35189243302836e-05, -1.18292775950990e-04,
         -1.14956900993113e-04},
        {2.91091742066762e-04, -5.18107361679232e-04, 3.01814399334244e-04, 2.78864715425431e-04,
         -4.34093711446204e-04, 1.80583631911146e-04, -1.15997317956140e-04, 1.52292730246639e-05,
         6.76167776109127e-06},
        {-6.54575192148843e-05, 9.95820994587060e-06, -3.87801753661265e-05, 9.95820994509344e-06,
         1.74968939684494e-04, -1.01082187085044e-05, -3.87801753655159e-05, -1.01082187095591e-05,
         -3.27884950691026e-05},
        {6.09298124450708e-04, -3.06041383078942e-03, 1.56570492962638e-03, 2.47740158828003e-03,
         -1.36002345481279e-04, 3.23573666747901e-04, -1.52026938222949e-03, 1.03304298742501e-04,
         -1.93807081374009e-04},
        {4.32446315561663e-04, -8.30579832303280e-05, 4.32446315561719e-04, -2.18624664881650e-04,
         -1.21107604659743e-03, -2.18624664881706e-04, 2.20203796807650e-04, 3.91571815489933e-04,
         2.20203796807483e-04},
        {-5.27414657617853e-05, 1.80107109839511e-04, -1.42299297342940e-04, -1.98281169518255e-04,
         2.01683928024110e-04, -1.62236018943496e-05, 6.72447376661167e-05, 4.48306966693846e-06,
         -4.43308431077871e-05}};
    static const double gauss[3] = {5.0 / 9, 8.0 / 9, 5.0 / 9};
    for (int type = 1; type <= 7; type++) {
        hybem_rule_spec spec;
        CHECK_OK(hybem_rule_adjusted_type(type, &spec, &err));
        assert_int_equal(hybem_adjusted_type(spec.eta, -spec.xi), type);
        hybem_rule *rule = made(spec);
        for (int k = 0; k < 9; k++)
            CHECK_NEAR(rule->weights[k] - gauss[k % 3] * gauss[k / 3], tables[type - 1][k], 1e-14);
        hybem_rule_destroy(rule);
    }
}

TEST(adjusted_weights_fit_any_degree_and_any_outside_point)
{
    uint64_t seed = 1;
    hybem_rule *fine = made((hybem_rule_spec){HYBEM_RULE_GAUSS, .n = 80});
    for (int turn = 0; turn < 12; turn++) {
        const int p = 1 + turn % 6, q = 1 + turn % 4;
        const double eta = random_between(&seed, -3, 3), xi = random_between(&seed, 1.3, 3);
        hybem_rule *rule = made((hybem_rule_spec){HYBEM_RULE_ADJUSTED, 0, p, q, xi, eta});
        assert_int_equal(rule->count, (p + 1) * (q + 1));
        CHECK_NEAR(integral(rule, p, q, 1, xi, eta), integral(fine, p, q, 1, xi, eta), 1e-13);
        hybem_rule_destroy(rule);
        const double touching = 1 + pow(10, -1 - turn % 8);
        rule = made((hybem_rule_spec){HYBEM_RULE_ADJUSTED, 0, p, q, touching, eta / 3});
        CHECK_NEAR(integral(rule, 0, 0, 1, touching, eta / 3),
                   exact_inverse_distance(touching, eta / 3), 1e-12);
        hybem_rule_destroy(rule);
    }
    hybem_rule_destroy(fine);
}

TEST(bad_specs_name_their_field)
{
    static const struct {
        hybem_rule_spec spec;
        const char *field;
    } cases[] = {{{HYBEM_RULE_GAUSS, .n = 0}, "/n"},
                 {{HYBEM_RULE_DUFFY, 3, 0, 0, 0, 1.5}, "/eta"},
                 {{HYBEM_RULE_DUFFY, 3, 0, 0, NAN, 0}, "/xi"},
                 {{HYBEM_RULE_ADJUSTED, 0, 2, 99, 2, 0}, "/q"},
                 {{HYBEM_RULE_ADJUSTED, 0, 2, 2, 1, 0}, "/xi"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        hybem_error err = {0};
        assert_int_equal(hybem_rule_check(&cases[k].spec, &err), HYBEM_ERR_ARGUMENT);
        assert_string_equal(err.field, cases[k].field);
    }
}

TEST(the_cache_serves_what_was_put_and_marks_what_it_computed)
{
    hybem_rule_cache *cache = hybem_rule_cache_create();
    const hybem_rule_spec known = {HYBEM_RULE_GAUSS, .n = 1}, fresh = {HYBEM_RULE_GAUSS, .n = 2};
    char key[HYBEM_RULE_KEY_SIZE];
    hybem_rule_key(&known, key);
    const hybem_rule marked = {1, (double[]){0, 0}, (double[]){7}}, *rule = NULL;
    CHECK_OK(hybem_rule_cache_put(cache, key, &marked, &err));
    CHECK_OK(hybem_rule_cache_get(cache, &known, &rule, &err));
    CHECK_NEAR(rule->weights[0], 7, 0);
    CHECK_OK(hybem_rule_cache_get(cache, &fresh, &rule, &err));
    assert_int_equal(hybem_rule_cache_count(cache), 2);
    assert_false(hybem_rule_cache_entry(cache, 0).computed);
    assert_true(hybem_rule_cache_entry(cache, 1).computed);
    hybem_rule_cache_destroy(cache);
}

RUN_TESTS(CASE(gauss_is_exact_to_degree_2n_minus_1_and_no_further),
          CASE(duffy_has_two_triangles_a_rectangle_and_integrates_the_singularity),
          CASE(modified_gauss_converges_at_first_order_in_the_points_wherever_the_point_is),
          CASE(adjusted_weights_match_the_papers_tables),
          CASE(adjusted_weights_fit_any_degree_and_any_outside_point),
          CASE(bad_specs_name_their_field),
          CASE(the_cache_serves_what_was_put_and_marks_what_it_computed))
