/* The library inside a program that has threads of its own. */
#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

#include "check.h"
#include "solvers/lu.h"

enum { KINDS = 4 };

/* Between them they use every table that is made on first use, and every large BLAS call. */
static hybem_problem problem_of(int kind)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = ellipsoid(1.5, 1, 0.8, 0, kind ? 2 : -1);
    problem.boundary.velocity[0] = problem.boundary.angular_velocity[1] = 1;
    problem.scheme.tolerance = kind ? 1e-4 : 0;
    const hybem_solver solvers[KINDS] = {
        {0},
        {.method = HYBEM_METHOD_DIRECT},
        {HYBEM_METHOD_GMRES, HYBEM_OPERATOR_DENSE, .tolerance = 1e-4},
        {HYBEM_METHOD_GMRES, HYBEM_OPERATOR_FAST, .tolerance = 1e-3}};
    problem.solver = solvers[kind];
    if (kind == 1)
        problem.geometry.degree = 6; /* enough unknowns for a parallel LU */
    return problem;
}

typedef struct {
    int first; /* the kind to start with */
    hybem_rule_cache *rules;
    double loads[KINDS][6];
    int failures;
} series;

static void *solve_all(void *user)
{
    series *own = user;
    hybem_set_threads(2);
    for (int k = 0; k < KINDS; k++) {
        const int kind = (own->first + k) % KINDS;
        const hybem_problem problem = problem_of(kind);
        hybem_solution *solution = NULL;
        if (hybem_solve(&problem, &(hybem_context){.rules = own->rules}, &solution, NULL) !=
            HYBEM_OK) {
            own->failures++;
            continue;
        }
        const hybem_solution_summary *summary = hybem_solution_describe(solution);
        memcpy(own->loads[kind], summary->force, sizeof summary->force);
        memcpy(own->loads[kind] + 3, summary->torque, sizeof summary->torque);
        hybem_solution_destroy(solution);
    }
    return NULL;
}

/* It runs first, so that the two also race to fill the tables. */
TEST(two_solves_at_once_give_the_same_bits_as_alone)
{
    hybem_rule_cache *rules = hybem_rule_cache_create();
    series alone = {0}, both[2] = {{.first = 0, .rules = rules}, {.first = 3, .rules = rules}};
    pthread_t other;
    openblas_set_num_threads(2);
    assert_int_equal(pthread_create(&other, NULL, solve_all, &both[1]), 0);
    solve_all(&both[0]);
    pthread_join(other, NULL);
    assert_int_equal(openblas_get_num_threads(), 2);
    solve_all(&alone);
    assert_int_equal(alone.failures + both[0].failures + both[1].failures, 0);
    for (int k = 0; k < 2; k++)
        assert_memory_equal(both[k].loads, alone.loads, sizeof alone.loads);
    hybem_rule_cache_destroy(rules);
}

TEST(solves_run_inside_a_parallel_loop)
{
    double forces[2] = {0};
#pragma omp parallel for num_threads(2)
    for (int k = 0; k < 2; k++) {
        hybem_problem problem = hybem_problem_default();
        hybem_solution *solution = NULL;
        problem.boundary.velocity[2] = 1 + k;
        if (hybem_solve(&problem, NULL, &solution, NULL) == HYBEM_OK)
            forces[k] = hybem_solution_describe(solution)->force[2];
        hybem_solution_destroy(solution);
    }
    for (int k = 0; k < 2; k++)
        CHECK_NEAR(forces[k] / (-6 * HYBEM_PI * (1 + k)), 1, HYBEM_DEFAULT_TOLERANCE);
}

static void check_counts(void)
{
    assert_int_equal(openblas_get_num_threads(), 3);
    assert_int_equal(omp_get_max_threads(), 2);
}

static bool cancel(void *user, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    *(int *)user = openblas_get_num_threads();
    return false;
}

TEST(calls_leave_the_thread_counts_as_they_were)
{
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        skip(); /* this OpenBLAS has no count of its own */
    openblas_set_num_threads(3);
    hybem_set_threads(2);
    check_counts();
    hybem_problem problem = problem_of(0);
    hybem_solution *solution = NULL;
    FILE *file = tmpfile();
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    check_counts();
    CHECK_OK(hybem_solution_write_field(solution, &(hybem_flow_grid){{0}, {2, 2, 2}, {2, 2, 2}},
                                        NULL, (hybem_picture_files){.vtu = file}, &err));
    check_counts();
    fclose(file);
    hybem_solution_destroy(solution);

    hybem_assessment *assessment = NULL;
    CHECK_OK(hybem_assess(&problem.geometry, &problem.scheme, NULL, &assessment, &err));
    check_counts();
    hybem_assessment_destroy(assessment);

    int during = 0;
    assert_int_equal(
        hybem_solve(&problem, &(hybem_context){cancel, .user = &during}, &solution, NULL),
        HYBEM_ERR_CANCELLED);
    assert_int_equal(during, 1);
    check_counts();
    problem.viscosity = -1;
    assert_int_equal(hybem_solve(&problem, NULL, &solution, NULL), HYBEM_ERR_ARGUMENT);
    check_counts();
}

/* The size is no multiple of the block. A x = b is formed from a known x, in both orientations. */
TEST(the_parallel_lu_solves_and_finds_a_zero_pivot)
{
    enum { N = 1031 };
    static double matrix[N * N], factors[N * N], x[N], b[N];
    uint64_t seed = 1;
    openblas_set_num_threads(1);
    hybem_set_threads(3);
    for (int k = 0; k < N * N; k++)
        matrix[k] = random_between(&seed, -1, 1);
    for (int k = 0; k < N; k++)
        x[k] = random_between(&seed, -1, 1);
    for (int transposed = 0; transposed < 2; transposed++) {
        hybem_dense_apply(N, matrix, transposed, 1, x, b);
        memcpy(factors, matrix, sizeof factors);
        CHECK_OK(hybem_lu_solve(N, factors, transposed, 1, b, &err));
        for (int k = 0; k < N; k++)
            CHECK_NEAR(b[k], x[k], 1e-9);
    }
    hybem_error err;
    memset(matrix + (size_t)699 * N, 0, sizeof x);
    assert_int_equal(hybem_lu_solve(N, matrix, false, 1, b, &err), HYBEM_ERR_SINGULAR);
    assert_non_null(strstr(err.message, "pivot 700 of 1031"));
}

RUN_TESTS(CASE(two_solves_at_once_give_the_same_bits_as_alone),
          CASE(solves_run_inside_a_parallel_loop), CASE(calls_leave_the_thread_counts_as_they_were),
          CASE(the_parallel_lu_solves_and_finds_a_zero_pivot))
