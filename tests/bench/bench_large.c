/* Large problems on two threads. Each runs in a process of its own, which gives its peak memory. */
#include <string.h>

#include "../core/flows.h"
#include "forked.h"
#include "lumpy.h"

static void solve_sphere(int level, outcome *out)
{
    const hybem_problem problem = rising_sphere(level);
    out->seconds = solve_seconds(&problem, 1, &out->summary);
}

/* A point force off the centre excites all waves, which the rising sphere does not. */
static void solve_point_force(int level, outcome *out)
{
    hybem_problem problem = rising_sphere(level);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_FORCE, .position = {0.5, 0.3, -0.6},
                                        .force = {1, 2, -1}};
    problem.solver.method = HYBEM_METHOD_GMRES;
    out->seconds = solve_seconds(&problem, 1, &out->summary);
}

static void sum_directly(int level, outcome *out)
{
    const hybem_problem problem = rising_sphere(level);
    hybem_discretisation discretisation;
    hybem_far far;
    MUST(hybem_discretisation_init(&discretisation, &problem.geometry, &err));
    MUST(hybem_far_init(&far, &discretisation.space, &problem.scheme, (hybem_integrand){.power = 3},
                        (hybem_stage){0}, &err));
    out->seconds = far_sum_seconds(&far, 3);
    hybem_far_free(&far);
    hybem_discretisation_free(&discretisation);
}

static void levels(void)
{
    outcome solved[9];
    int iterations = 0;
    const double sum = measure(sum_directly, 6, "a direct far sum at level").seconds;
    for (int level = 3; level <= 8; level++) {
        solved[level] = measure(solve_sphere, level, "the rising sphere at level");
        iterations = max_int(iterations, solved[level].summary.solver.converged
                                             ? solved[level].summary.solver.iterations
                                             : 999);
    }
    for (int level = 3; level <= 7; level++)
        iterations = max_int(
            iterations,
            measure(solve_point_force, level, "a point force at level").summary.solver.iterations);
    report("level 6, in direct far sums", solved[6].seconds / sum, "<=", 8);
    report("level 8, in direct far sums (250 times level 6's)", solved[8].seconds / (250 * sum),
           "<=", 3);
    report("level 8, GB", solved[8].gigabytes, "<=", 12);
    report("level 8, traction error over level 6's",
           solved[8].summary.errors.traction_l2 / solved[6].summary.errors.traction_l2, "<=", 1);
    report("level 7 over level 6, time", solved[7].seconds / solved[6].seconds, "<=", 5);
    report("level 7 over level 6, memory", solved[7].gigabytes / solved[6].gigabytes, "<=", 4.5);
    report("most iterations to 1e-10", iterations, "<=", 25);
}

static void settle(int count, outcome *out)
{
    static hybem_problem_body bodies[1000];
    scatter_spheres(bodies, count, 1);
    out->summary = run_trial(hybem_problem_default(), bodies, count, 1e-3).summary;
    out->seconds = out->summary.estimate.converged ? out->summary.seconds.total : INFINITY;
}

static void solve_stl(int side, outcome *out)
{
    size_t size = 0;
    char *bytes = lumpy_stl(side, 1, &size);
    hybem_surface *surface = NULL;
    hybem_problem problem = hybem_problem_default();
    const double start = hybem_seconds();
    MUST(hybem_surface_read(bytes, size, &surface, &err));
    problem.geometry.shape = HYBEM_SHAPE_SURFACE;
    problem.geometry.surface = surface;
    problem.resistance = true;
    solve_seconds(&problem, 1, &out->summary);
    out->seconds = out->summary.estimate.converged ? hybem_seconds() - start : INFINITY;
    hybem_surface_destroy(surface);
    free(bytes);
}

/* An argument picks one part. */
int main(int count, char **arguments)
{
    if (count < 2 || strcmp(arguments[1], "levels") == 0)
        levels();
    if (count < 2 || strcmp(arguments[1], "spheres") == 0) {
        const double few = measure(settle, 100, "spheres settling:").seconds;
        report("1,000 spheres over 100, time",
               measure(settle, 1000, "spheres settling:").seconds / few, "<=", 15);
    }
    if (count < 2 || strcmp(arguments[1], "stl") == 0) {
        const outcome stl = measure(solve_stl, 41, "20,172 triangles, a side");
        report("the STL's resistance to 1e-3, seconds", stl.seconds, "<=", 30);
        report("the STL's resistance to 1e-3, GB", stl.gigabytes, "<=", 2);
    }
    return 0;
}
