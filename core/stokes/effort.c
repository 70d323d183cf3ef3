#include "stokes/effort.h"

#include "geometry/gaps.h"

double hybem_quadrature_for(const hybem_problem *problem)
{
    return clamp(hybem_problem_tolerance(problem) / (problem->probe_count ? 1e4 : 4), 1e-14, 1e-3);
}

/* The correction repairs a rough solve, so the loads need only the root of the tolerance from the
 * matrix and the solver. Probes get no such help. In a narrow gap, large tractions nearly cancel.
 */
hybem_settings hybem_settings_for(const hybem_problem *problem, double narrowest)
{
    const double enough =
        narrowest * (problem->probe_count
                         ? hybem_quadrature_for(problem)
                         : min2(1e-3, 0.003 * sqrt(hybem_problem_tolerance(problem))));
    hybem_settings settings = {problem->scheme, .solver = problem->solver};
    if (settings.scheme.tolerance == 0)
        settings.scheme.tolerance = max2(enough, 1e-14);
    if (settings.solver.tolerance == 0)
        settings.solver.tolerance = max2(problem->probe_count ? enough / 10 : 2 * enough, 1e-13);
    settings.fast_tolerance = 5 * min2(2 * enough, settings.solver.tolerance);
    return settings;
}

/* 1 for a sphere. */
static double plumpness(const hybem_part *part)
{
    return 3 * part->volume / (part->area * part->size);
}

/* Around a needle too, large tractions nearly cancel. */
hybem_precision hybem_precision_for(const hybem_problem *problem, const hybem_mesh *mesh,
                                    double narrowest)
{
    const double wanted = hybem_quadrature_for(problem) * narrowest;
    double share = 1;
    for (int b = 0; b < mesh->part_count; b++)
        share = min2(share, max2(0.03, 5 * plumpness(&mesh->parts[b])));
    return (hybem_precision){wanted >= 2e-5 ? HYBEM_SAMPLE_ROUGH : HYBEM_SAMPLE_FINE,
                             max2(share * wanted, 1e-14), wanted / 5};
}

bool hybem_mesh_is_plump(const hybem_mesh *mesh)
{
    for (int e = 0; e < mesh->count; e++)
        if (mesh->elements[e].flat)
            return false;
    return !hybem_mesh_has_gaps(mesh) && plumpness(mesh->parts) >= 0.45 &&
           !hybem_mesh_has_creases(mesh);
}

double hybem_untried_excess(const hybem_mesh *mesh, double narrowest)
{
    for (int e = 0; e < mesh->count; e++) {
        const hybem_part *part = hybem_part_of(mesh, e);
        if (mesh->elements[e].radius > 0.2 * part->size * min2(plumpness(part), narrowest))
            return 4;
    }
    return 1.5;
}
