/* Whether tolerances are met and estimates are honest, where that takes too long for a test. */
#include "bench.h"

static int compare(const void *a, const void *b)
{
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static void random_ellipsoids(void)
{
    enum { COUNT = 200 };
    double ratios[COUNT];
    int covered = 0, met = 0;
    uint64_t seed = 2023;
    for (int k = 0; k < COUNT; k++) {
        const hybem_problem problem = random_ellipsoid_problem(&seed, 10);
        hybem_solution_summary summary;
        solve_seconds(&problem, 1, &summary);
        ratios[k] = summary.estimate.error / true_error(&problem, &summary);
        covered += ratios[k] >= 1;
        met += summary.estimate.converged;
    }
    qsort(ratios, COUNT, sizeof *ratios, compare);
    report("200 random ellipsoids: tolerance met, %", 100.0 * met / COUNT, ">=", 100);
    report("  true error below the estimate, %", 100.0 * covered / COUNT, ">=", 98);
    report("  worst true error over its estimate", 1 / ratios[0], "<=", 3);
    report("  median estimate over the true error", ratios[COUNT / 2], "<=", 100);
}

static double over_tolerance(const hybem_solution_summary *summary, double error, double tolerance)
{
    return summary->estimate.converged ? error / tolerance : INFINITY;
}

/* The tori's drags are from rings of point forces, and from Mitchell and others, arXiv:2102.01791.
 */
static void known_bodies(double tolerance)
{
    static const double axes[][3] = {{3, 2, 1}, {1, 1, 2}, {1, 1, 10}, {1, 1, 0.1}};
    static const double tori[][3] = {{2, 0.5, 40.745774293045},
                                     {2, 1, 51.298955508169},
                                     {1, 0.1, 0.7843079118776118 * 6 * HYBEM_PI * 1.1},
                                     {1, 0.01, 0.5773112010340116 * 6 * HYBEM_PI * 1.01}};
    double worst = 0;
    for (int k = 0; k < 4; k++) {
        hybem_problem problem = hybem_problem_default();
        hybem_solution_summary s;
        problem.tolerance = tolerance;
        problem.resistance = true;
        problem.geometry = ellipsoid(axes[k][0], axes[k][1], axes[k][2], 0, -1);
        solve_seconds(&problem, 1, &s);
        worst = max2(worst, over_tolerance(&s, s.errors.resistance, tolerance));
        problem.geometry = torus(tori[k][0], tori[k][1], -1);
        solve_seconds(&problem, 1, &s);
        worst =
            max2(worst, over_tolerance(&s, fabs(s.resistance[2][2] / tori[k][2] - 1), tolerance));
    }
    char what[80];
    snprintf(what, sizeof what, "four ellipsoids and four tori at %g: worst error over it",
             tolerance);
    report(what, worst, "<=", 1);
}

static void probes(void)
{
    enum { DIRECTIONS = 8, HEIGHTS = 10 };
    double points[3 * DIRECTIONS * HEIGHTS];
    uint64_t seed = 4;
    for (int d = 0; d < DIRECTIONS; d++) {
        const vec3 unit = v3_unit(d < 3 ? v3(d > 0, d > 1, 1) : random_vector(&seed));
        for (int h = 0; h < HEIGHTS; h++)
            v3_store(points + 3 * (d * HEIGHTS + h), v3_scale(1 + (h < 9 ? pow(10, -h) : 0), unit));
    }
    hybem_problem problem = hybem_problem_default();
    problem.tolerance = 1e-9;
    problem.boundary.velocity[2] = 1;
    problem.probes = points;
    problem.probe_count = DIRECTIONS * HEIGHTS;
    hybem_solution_summary summary;
    const double seconds = solve_seconds(&problem, 1, &summary);
    printf("sphere, probes from 1 to 1e-8 radii off it and on it: %.1f s, estimate %.2g\n", seconds,
           summary.estimate.error);
    report("  worst velocity error", summary.errors.velocity, "<=", 1e-8);
    report("  worst pressure error", summary.errors.pressure, "<=", 1e-6);
}

int main(void)
{
    hybem_prepare_process();
    random_ellipsoids();
    for (int digits = 3; digits <= 9; digits += 3)
        known_bodies(pow(10, -digits));
    probes();
    return 0;
}
