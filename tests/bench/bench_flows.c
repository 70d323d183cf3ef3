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

/* An argument picks one part. */
int main(int count, char **arguments)
{
    if (count < 2 || strcmp(arguments[1], "settling") == 0)
        settling();
    if (count < 2 || strcmp(arguments[1], "classics") == 0)
        classics();
    if (count < 2 || strcmp(arguments[1], "gaps") == 0)
        gaps();
    return 0;
}
