/* Laplace's equation: the unit cube's capacitance and polarizability, and the cost of a large mesh.
 */
#include <string.h>

#include "forked.h"
#include "hybem/laplace.h"

/* From the literature. */
static const double cube_capacitance = 0.66067815, cube_polarizability = 3.644305;
/* bempp-cl 0.4.2 took 39 s to 1e-4, on one thread of a machine with Y = 6.4 s. */
static const double peer_time = 39 / 6.4;

static void find_yardstick(int pairs, outcome *out)
{
    const hybem_problem problem = rising_sphere(5);
    hybem_discretisation discretisation;
    hybem_far far;
    MUST(hybem_discretisation_init(&discretisation, &problem.geometry, &err));
    MUST(hybem_far_init(&far, &discretisation.space, &problem.scheme, (hybem_integrand){.power = 3},
                        (hybem_stage){0}, &err));
    out->seconds = pairs * scalar_loop(&far);
    hybem_far_free(&far);
    hybem_discretisation_free(&discretisation);
}

static void solve_cube(int digits, outcome *out)
{
    hybem_problem problem = hybem_problem_default();
    hybem_solution *solution = NULL;
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    problem.geometry.shape = HYBEM_SHAPE_BOX;
    problem.capacitance = true;
    problem.tolerance = pow(10, -digits);
    const double start = hybem_seconds();
    MUST(hybem_solve(&problem, NULL, &solution, &err));
    out->seconds = hybem_seconds() - start;
    out->summary = *hybem_solution_describe(solution);
    const hybem_capacitance *found = hybem_solution_capacitance(solution);
    out->errors[0] = fabs(found->matrix[0] / cube_capacitance - 1);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            out->errors[1] = max2(
                out->errors[1], fabs(found->polarizability[i][j] / cube_polarizability - (i == j)));
    hybem_solution_destroy(solution);
}

static void solve_cube_on_one_thread(int digits, outcome *out)
{
    hybem_set_threads(1);
    solve_cube(digits, out);
}

/* A result that has not converged misses its target. */
static double if_converged(const outcome *out, double value)
{
    return out->summary.estimate.converged ? value : INFINITY;
}

static void cube(void)
{
    const double y = measure(find_yardstick, 1000000000, "Y, the time of pairs:").seconds;
    outcome quick = {.seconds = INFINITY};
    for (int turn = 0; turn < 3; turn++) {
        const outcome next =
            measure(solve_cube_on_one_thread, 4, "the cube on one thread, digits:");
        quick = next.seconds < quick.seconds ? next : quick;
    }
    const outcome five = measure(solve_cube, 5, "the cube, digits:"),
                  seven = measure(solve_cube, 7, "the cube, digits:");
    printf("the cube to 1e-4 on one thread takes %.4f Y\n", quick.seconds / y);
    report("the cube to 1e-4, bempp-cl's time over ours, both on one thread",
           peer_time * y / quick.seconds, ">=", 200);
    report("the cube to 1e-4, error of the capacitance", if_converged(&quick, quick.errors[0]),
           "<=", 1e-4);
    report("the cube to 1e-5, error of the polarizability", if_converged(&five, five.errors[1]),
           "<=", 1e-5);
    report("the cube to 1e-7, error of the capacitance", if_converged(&seven, seven.errors[0]),
           "<=", 1e-7);
}

/* A point source inside a torus, whose flux is -1. It has about 16 times 4^level unknowns. */
static void solve_torus(int level, outcome *out)
{
    hybem_problem problem = hybem_problem_default();
    hybem_solution *solution = NULL;
    problem.physics.name = HYBEM_PHYSICS_LAPLACE;
    problem.geometry = torus(1, 0.4, level);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_SOURCE, .position = {0.9, 0.1, 0.05}};
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 3};
    const double start = hybem_seconds();
    MUST(hybem_solve(&problem, NULL, &solution, &err));
    out->seconds = hybem_seconds() - start;
    out->summary = *hybem_solution_describe(solution);
    out->errors[0] = fabs(hybem_laplace_body(solution, 0)->flux + 1);
    hybem_solution_destroy(solution);
}

static void levels(int finest)
{
    outcome solved[3];
    double costs[3];
    for (int k = 0; k < 3; k++) {
        solved[k] = measure(solve_torus, finest - 2 + k, "a torus at level");
        costs[k] = solved[k].seconds / solved[k].summary.unknowns;
        printf("    %.1f microseconds an unknown, error of the flux %.1e\n", 1e6 * costs[k],
               solved[k].errors[0]);
    }
    report("time an unknown, over that with a sixteenth of the unknowns",
           if_converged(&solved[2], costs[2] / costs[0]), "<=", 1.5);
    report("error of the flux, over that with a sixteenth of the unknowns",
           solved[2].errors[0] / solved[0].errors[0], "<=", 1);
}

/* An argument picks one part: cube, levels, or small for levels 4 to 6. */
int main(int count, char **arguments)
{
    if (count < 2 || strcmp(arguments[1], "cube") == 0)
        cube();
    if (count < 2 || strcmp(arguments[1], "levels") == 0)
        levels(8);
    if (count > 1 && strcmp(arguments[1], "small") == 0)
        levels(6);
    return 0;
}
