/* The far sum against the pair-rate limit, and a whole solve against one LU of its size. */
#include "bench.h"
#include "pair_limit.h"
#include "solvers/lu.h"

static double lu_seconds(int n)
{
    HYBEM_SERIAL_BLAS();
    double *b = doubles((size_t)n);
    double best = INFINITY;
    for (int turn = 0; turn < 3; turn++) {
        double *matrix = doubles((size_t)n * n);
        const double start = hybem_seconds();
        MUST(hybem_lu_solve(n, matrix, false, 1, b, &err));
        best = min2(best, hybem_seconds() - start);
        free(matrix);
    }
    free(b);
    return best;
}

/* With an argument, prints only the scalar loop's rate, for other benchmarks to scale by. */
int main(int argc, char **argv)
{
    hybem_prepare_process();
    hybem_problem problem = rising_sphere(5);
    hybem_discretisation discretisation;
    hybem_far far;
    MUST(hybem_discretisation_init(&discretisation, &problem.geometry, &err));
    MUST(hybem_far_init(&far, &discretisation.space, &problem.scheme, (hybem_integrand){.power = 3},
                        (hybem_stage){0}, &err));
    const double pairs = (double)hybem_far_count(&far) * discretisation.space.count;
    if (argc > 1) {
        printf("%.4f (%s)\n", 1e-9 / scalar_loop(&far), argv[1]);
        exit(0);
    }
    hybem_set_threads(1);
    double limit = 0, one = INFINITY;
    for (int turn = 0; turn < 7; turn++) {
        limit = max2(limit, pair_rate_limit());
        one = min2(one, far_sum_seconds(&far, 1));
    }
    hybem_set_threads(2);
    const double two = far_sum_seconds(&far, 7);
    printf("%s; 1e9 pairs a second: scalar loop %.2f, limit %.2f, one thread %.2f, two %.2f\n",
           hybem_simd_name(), 1e-9 / scalar_loop(&far), 1e-9 * limit, 1e-9 * pairs / one,
           1e-9 * pairs / two);
    if (limit > 0)
        report("far sum on one core, over the pair-rate limit", pairs / one / limit, ">=", 0.85);
    report("far sum on two threads, speed over one thread's", one / two, ">=", 1.8);
    hybem_far_free(&far);
    hybem_discretisation_free(&discretisation);

    hybem_solution_summary summary;
    problem = rising_sphere(4);
    const double solve = solve_seconds(&problem, 3, &summary), lu = lu_seconds(summary.unknowns);
    printf("level 4, %d unknowns: solve %.3f s in %d iterations, LU %.3f s\n", summary.unknowns,
           solve, summary.solver.iterations, lu);
    report("whole level 4 solve, time over one LU's", solve / lu, "<=", 0.5);
    return 0;
}
