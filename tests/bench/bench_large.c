/* The paper's largest six-patch solve, against bare far sums of the same size. */
#include <sys/resource.h>

#include "bench.h"

int main(void)
{
    hybem_set_threads(2);
    const hybem_problem problem = rising_sphere(6);
    hybem_solution_summary summary;
    const double solve = solve_seconds(&problem, 1, &summary);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    hybem_body body;
    hybem_far far;
    MUST(hybem_body_init(&body, &problem.geometry, &err));
    MUST(hybem_far_init(&far, &body.space, &problem.scheme, (hybem_integrand){.power = 3},
                        (hybem_stage){0}, &err));
    const double sum = far_sum_seconds(&far, 3);
    printf("level 6, %d unknowns: solve %.1f s in %d iterations, traction error %.2g; far sum %.2f "
           "s\n",
           summary.unknowns, solve, summary.solver.iterations, summary.errors.traction_l2, sum);
    report("whole level 6 solve, in far sums", solve / sum, "<=", 40);
    report("its peak memory, in GB", 1024e-9 * (double)usage.ru_maxrss, "<=", 2);
    hybem_far_free(&far);
    hybem_body_free(&body);
    return 0;
}
