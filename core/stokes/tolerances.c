#include "stokes/tolerances.h"

#include "geometry/gaps.h"
#include "stokes/knob.h"

/* The share of the outputs' tolerance that each part other than the mesh may take. */
static const double allowance = 0.03;
/* The least that double precision allows. */
static const double least_matrix = 1e-13, least_integrals = 1e-14, least_data = 1e-14;

/* The correction squares the matrix's error, so that needs only the root of the tolerance. */
static double matrix_tolerance(double outputs, double condition)
{
    return clamp(sqrt(outputs) * min2(KNOB("c0", 0.003), KNOB("cm", 0.3) / condition), least_matrix, 1e-3);
}

hybem_tolerances hybem_tolerances_first(const hybem_problem *problem, const hybem_layout *layout)
{
    const double outputs = hybem_problem_tolerance(problem);
    return (hybem_tolerances){outputs, matrix_tolerance(outputs, KNOB("cn", 30) / layout->narrowest),
                              max2(1e-4 * outputs, least_data),
                              outputs >= 8e-5 && layout->narrowest > 0.05 ? HYBEM_SAMPLE_ROUGH : HYBEM_SAMPLE_FINE, false};
}

/* Collocation is cheaper than Galerkin's equations, but only stable on a smooth body with no thin
 * parts. */
static bool is_plump(const hybem_mesh *mesh)
{
    for (int e = 0; e < mesh->count; e++)
        if (mesh->elements[e].flat)
            return false;
    /* This is 1 for a sphere. */
    const double plumpness = 3 * mesh->parts->volume / (mesh->parts->area * mesh->parts->size);
    return !hybem_mesh_has_gaps(mesh) && plumpness >= 0.45 && !hybem_mesh_has_creases(mesh);
}

void hybem_tolerances_adapt(hybem_tolerances *tolerances, const hybem_solution *solution)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    bool smooth = !solution->conditions.varies;
    for (int e = 0; e < mesh->count; e++)
        smooth &= !mesh->elements[e].squeezed;
    if (!smooth && tolerances->grade < HYBEM_SAMPLE_FINE)
        tolerances->grade = HYBEM_SAMPLE_FINE;
    tolerances->galerkin |= solution->any_loaded || !is_plump(mesh);
}

bool hybem_tolerances_revise(hybem_tolerances *tolerances, const hybem_estimate *estimate)
{
    const hybem_error_parts *parts = &estimate->worst.parts;
    const hybem_tolerances before = *tolerances;
    const double allowed = allowance * tolerances->outputs;
    if (isfinite(estimate->worst.condition))
        tolerances->matrix = min2(tolerances->matrix,
                                  matrix_tolerance(tolerances->outputs, estimate->worst.condition));
    if (parts->solver > max2(allowed, parts->mesh)) {
        tolerances->matrix = max2(least_matrix, min2(tolerances->matrix, before.matrix / 10));
        tolerances->galerkin = true;
    }
    if (parts->data > allowed)
        tolerances->data = max2(least_data, tolerances->data * allowed / parts->data / 3);
    if (parts->sampling > max2(allowed, parts->mesh) && tolerances->grade < HYBEM_SAMPLE_FINEST)
        tolerances->grade++;
    return tolerances->matrix < before.matrix / 2 || tolerances->data < before.data / 2 ||
           tolerances->grade > before.grade || tolerances->galerkin > before.galerkin;
}

/* Where a panel is long against the thickness, what acts across that is so much weaker. */
static double softness_of(const hybem_solution *solution)
{
    int grading = 0;
    for (int e = 0; solution->gradings && e < solution->body.mesh.count; e++)
        grading = max_int(grading,
                          max_int(solution->gradings[e].along[0], solution->gradings[e].along[1]));
    return pow(KNOB("soft", 16), grading);
}

hybem_settings hybem_settings_for(const hybem_problem *problem, const hybem_tolerances *tolerances,
                                  const hybem_solution *solution)
{
    const double matrix =
        min2(tolerances->matrix, matrix_tolerance(tolerances->outputs, 100 * softness_of(solution)));
    hybem_settings settings = {problem->scheme, .solver = problem->solver};
    if (settings.scheme.tolerance == 0)
        settings.scheme.tolerance = matrix;
    if (settings.solver.tolerance == 0)
        settings.solver.tolerance = max2(2 * matrix, 1e-10);
    settings.adjoint_tolerance = max2(2 * matrix, 1e-10);
    settings.adjoint_count = hybem_adjoint_count(problem);
    settings.fast_tolerance = 5 * min2(2 * matrix, settings.solver.tolerance);
    settings.means = solution->body.space.panels && tolerances->galerkin;
    return settings;
}

double hybem_integral_tolerance(const hybem_tolerances *tolerances, double condition)
{
    const double wanted = KNOB("ia", 0.02) * tolerances->outputs / (hybem_integral_share() * condition);
    return isnan(wanted) ? least_integrals : clamp(wanted, least_integrals, KNOB("imax", 2.5e-4));
}
