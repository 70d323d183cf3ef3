/* The auto scheme against DGr, at sizes that take too long for a test. */
#include "bench.h"

static hybem_assessment_summary assess(int level, hybem_scheme scheme)
{
    const hybem_geometry geometry = ellipsoid(1, 1, 1, 1, level);
    hybem_assessment *assessment = NULL;
    MUST(hybem_assess(&geometry, &scheme, NULL, &assessment, &err));
    const hybem_assessment_summary summary = *hybem_assessment_describe(assessment);
    hybem_assessment_destroy(assessment);
    return summary;
}

/* The points of the cheapest setting whose mean identity errors are both at most 1e-8. */
static double points_needed(int level, bool adaptive)
{
    for (int setting = 1;; setting++) {
        const hybem_assessment_summary s = assess(
            level, adaptive ? (hybem_scheme){HYBEM_SCHEME_AUTO, .tolerance = pow(10, -setting)}
                            : (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = setting});
        if (max2(s.mean.single_layer, s.mean.double_layer) <= 1e-8)
            return s.quadrature.mean_points;
    }
}

int main(void)
{
    hybem_prepare_process();
    double worst = 0;
    static const double tolerances[] = {1e-4, 1e-6, 1e-9};
    for (int t = 0; t < 3; t++) {
        const hybem_assessment_summary s =
            assess(4, (hybem_scheme){HYBEM_SCHEME_AUTO, .tolerance = tolerances[t]});
        worst = max2(worst, max2(s.max.single_layer, s.max.double_layer) / tolerances[t]);
    }
    report("single patch, level 4: worst identity error over the tolerance", worst, "<=", 1);
    char what[80];
    for (int level = 1; level <= 3; level++) {
        snprintf(what, sizeof what, "single patch, level %d: points for 1e-8, auto over DGr",
                 level);
        report(what, points_needed(level, true) / points_needed(level, false), "<=", 0.333);
    }
    hybem_solution_summary before = {0}, now;
    for (int level = 3; level <= 6; level++, before = now) {
        hybem_problem problem = rising_sphere(level);
        problem.scheme = (hybem_scheme){.name = HYBEM_SCHEME_AUTO};
        solve_seconds(&problem, 1, &now);
        snprintf(what, sizeof what, "six patches, level %d: rate in the nodes, to the error %.2g",
                 level, now.errors.traction_l2);
        if (level > 3)
            report(what,
                   log(before.errors.traction_l2 / now.errors.traction_l2) /
                       log((double)now.mesh.nodes / before.mesh.nodes),
                   ">=", 1.2);
    }
    return 0;
}
