/* Several bodies, walls, containers, free bodies and mixed conditions against their known values.
 */
#include <string.h>
#include <sys/resource.h>

#include "../core/flows.h"
#include "bench.h"

static void show(const char *name, const trial *result, double target)
{
    const hybem_solution_summary *summary = &result->summary;
    char what[96];
    snprintf(what, sizeof what, "%s: %.1f s, estimate %.1e%s; error", name, summary->seconds.total,
             summary->estimate.error,
             summary->estimate.converged && result->error <= summary->estimate.error + 1e-11
                 ? ""
                 : " FAILED");
    report(what, result->error, "<=", target);
}

static void gaps(void)
{
    static const char *const kinds[] = {"together", "approaching", "to a wall", "along a wall",
                                        "spin at a wall"};
    for (int k = 4 * GAP_KINDS - 1; k >= 0; k--) {
        const double tolerance = k < GAP_KINDS ? 1e-4 : 1e-6;
        const trial result = gap_trial(k / GAP_KINDS, k % GAP_KINDS, v3(0, 0, 1), tolerance);
        char name[48];
        snprintf(name, sizeof name, "h = %g, %s", known_gaps[k / GAP_KINDS].h,
                 kinds[k % GAP_KINDS]);
        show(name, &result, tolerance);
        if (k % GAP_KINDS > APPROACHING)
            continue;
        const trial pushed = free_pair_trial(k / GAP_KINDS, k % GAP_KINDS, tolerance);
        show("  the same, free", &pushed, tolerance);
    }
}

static void classics(void)
{
    trial result = container_trial(1e-7);
    show("container", &result, 1e-7);
    result = squirmer_trial(1e-7);
    show("squirmer", &result, 1e-7);
    result = stresslet_trial(1e-7);
    show("stresslet", &result, 1e-7);
    result = viscosity_trial(1e-7);
    show("intrinsic viscosity", &result, 1e-7);
    for (int k = 0; k < 4; k++) {
        result = jeffery_trial(30.0 * k, 1e-7);
        show("spheroid in shear", &result, 1e-7);
    }
    result = traction_trial(false, 1e-7);
    show("given traction", &result, 1e-7);
    result = traction_trial(true, 1e-5);
    show("half traction", &result, 1e-5);
}

static void settling(void)
{
    static hybem_problem_body bodies[100];
    hybem_solution_summary summary;
    for (int count = 11; count < 101; count = 3 * count + (count > 11)) {
        scatter_spheres(bodies, count, 1);
        summary = run_trial(hybem_problem_default(), bodies, count, 1e-4).summary;
        printf("%d spheres to 1e-4: %.1f s, %d unknowns, %d iterations, estimate %.1e\n", count,
               summary.seconds.total, summary.unknowns, summary.solver.iterations,
               summary.estimate.error);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    report("100 spheres: seconds", summary.estimate.converged ? summary.seconds.total : INFINITY,
           "<=", 120);
    report("100 spheres: peak memory, GB", 1.024e-6 * (double)usage.ru_maxrss, "<=", 2);
}

/* Against a solve that is a hundred times finer, as the estimate measures it. */
static double cloud_error(hybem_problem problem, double *estimate)
{
    hybem_solution *solutions[2];
    MUST(hybem_solve(&problem, NULL, &solutions[0], &err));
    problem.tolerance /= 100;
    MUST(hybem_solve(&problem, NULL, &solutions[1], &err));
    double worst = 0, fastest = 0;
    for (int b = 0; b < problem.body_count; b++)
        fastest = max2(fastest, v3_norm(v3_load(hybem_solution_body(solutions[1], b)->velocity)));
    for (int b = 0; b < problem.body_count; b++) {
        const hybem_body_result *rough = hybem_solution_body(solutions[0], b),
                                *fine = hybem_solution_body(solutions[1], b);
        const double size = problem.bodies[b].geometry.scale;
        const vec3 velocity = v3_load(fine->velocity), spin = v3_load(fine->angular_velocity);
        worst = max2(worst, hypot(v3_distance(v3_load(rough->velocity), velocity),
                                  size * v3_distance(v3_load(rough->angular_velocity), spin)) /
                                max2(hypot(v3_norm(velocity), size * v3_norm(spin)), fastest / 10));
    }
    *estimate = hybem_solution_describe(solutions[0])->estimate.error;
    hybem_solution_destroy(solutions[0]);
    hybem_solution_destroy(solutions[1]);
    return worst;
}

/* Unlike free ellipsoids: all pushed at random, one pushed among idle ones, or all idle in a shear.
 */
static void clouds(void)
{
    enum { COUNT = 10, CLOUDS = 9 };
    double worst = 0;
    for (uint64_t k = 0, seed = 5; k < CLOUDS; k++) {
        hybem_problem_body bodies[COUNT];
        scatter_spheres(bodies, COUNT, k + 1);
        for (int b = 0; b < COUNT; b++) {
            hybem_geometry *geometry = &bodies[b].geometry;
            geometry->shape = HYBEM_SHAPE_ELLIPSOID;
            geometry->size[1] = random_between(&seed, 0.4, 1);
            geometry->scale = random_between(&seed, 0.3, 1);
            geometry->degrees = random_between(&seed, 0, 180);
            v3_store(bodies[b].boundary.force,
                     v3_scale(k % 3 == 0 || (k % 3 == 1 && b == 0), random_vector(&seed)));
        }
        hybem_problem problem = hybem_problem_default();
        problem.bodies = bodies;
        problem.body_count = COUNT;
        problem.tolerance = k < 3 ? 1e-3 : 1e-2;
        problem.ambient.gradient[0][1] = k % 3 == 2;
        double estimate = 0;
        const double error = cloud_error(problem, &estimate);
        worst = max2(worst, error / estimate);
    }
    report("nine clouds of ten free ellipsoids: worst error over its estimate", worst, "<=", 1);
}

/* An argument picks one part. */
int main(int count, char **arguments)
{
    hybem_prepare_process();
    if (count < 2 || strcmp(arguments[1], "settling") == 0)
        settling();
    if (count < 2 || strcmp(arguments[1], "clouds") == 0)
        clouds();
    if (count < 2 || strcmp(arguments[1], "classics") == 0)
        classics();
    if (count < 2 || strcmp(arguments[1], "gaps") == 0)
        gaps();
    return 0;
}
