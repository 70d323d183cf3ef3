/* The drag of a (3, 2, 1) ellipsoid that moves along z, through libhybem.
 *
 *   cc drag.c $(pkg-config --cflags --libs hybem) -o drag */
#include <stdio.h>

#include <hybem/stokes.h>

int main(void)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = HYBEM_SHAPE_ELLIPSOID;
    problem.geometry.size[0] = 3;
    problem.geometry.size[1] = 2;
    problem.geometry.size[2] = 1;
    problem.boundary.velocity[2] = 1;
    problem.tolerance = 1e-6;

    hybem_solution *solution = NULL;
    hybem_error err;
    if (hybem_solve(&problem, NULL, &solution, &err) != HYBEM_OK) {
        fprintf(stderr, "drag: %s\n", err.message);
        return 1;
    }
    /* Missing the tolerance is no failure, so look at the warnings and at `converged`. */
    for (int k = 0; hybem_solution_warning(solution, k); k++)
        fprintf(stderr, "drag: %s\n", hybem_solution_warning(solution, k));
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    printf("force %.9g\nestimated error %.1e\n", summary->force[2], summary->estimate.error);
    const bool converged = summary->estimate.converged;
    hybem_solution_destroy(solution);
    return converged ? 0 : 1;
}
