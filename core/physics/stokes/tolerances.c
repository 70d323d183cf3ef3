#include "physics/stokes/tolerances.h"

#include "mesh/gaps.h"

/* The shares of the outputs' tolerance that may be taken by each part other than the mesh, by the
 * residual's integrals, and by what the first solve leaves in the residual. These and the other
 * numbers here were chosen for the least time in `./dev bench truth`. */
static const double allowance = 0.03, integral_allowance = 0.02, noise_share = 0.15;
/* Before the condition is known, it is taken as this over the narrowest relative gap. */
static const double gap_condition = 30;
static const double roughest_integrals = 1.25e-4;
/* The residual's rough rule serves only tolerances and relative gaps above these. */
static const double rough_tolerance = 8e-5, rough_gap = 0.05;
enum { MANY_PANELS = 100, SOFT_GRADING = 3 };
/* The least that double precision allows. */
static const double least_matrix = 1e-13, least_solver = 1e-14, least_integrals = 1e-14,
                    least_data = 1e-14;

/* The correction squares the matrix's error, so that needs only the root of the tolerance. */
static double matrix_tolerance(double outputs, double condition)
{
    return clamp(sqrt(outputs) * min2(0.003, 0.3 / condition), least_matrix, 1e-3);
}

hybem_tolerances hybem_tolerances_first(const hybem_problem *problem, const hybem_layout *layout)
{
    const double outputs = hybem_problem_tolerance(problem);
    return (hybem_tolerances){outputs,
                              matrix_tolerance(outputs, gap_condition / layout->narrowest),
                              1,
                              max2(1e-4 * outputs, least_data),
                              outputs >= rough_tolerance && layout->narrowest > rough_gap
                                  ? HYBEM_SAMPLE_ROUGH
                                  : HYBEM_SAMPLE_FINE,
                              false,
                              HYBEM_SAMPLE_LEAN};
}

/* Collocation is cheaper than Galerkin's equations, but only stable on a smooth body with no thin
 * parts. */
static bool is_plump(const hybem_mesh *mesh)
{
    for (int e = 0; e < mesh->count; e++)
        if (mesh->elements[e].flat)
            return false;
    /* This is 1 for a sphere. */
    const double plumpness = 3 * mesh->bodies->volume / (mesh->bodies->area * mesh->bodies->size);
    return !hybem_mesh_has_gaps(mesh) && plumpness >= 0.45 && !hybem_mesh_has_creases(mesh);
}

static int steepest(hybem_grading grading)
{
    return max_int(grading.along[0], grading.along[1]);
}

void hybem_tolerances_adapt(hybem_tolerances *tolerances, const hybem_solution *solution)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    bool smooth = !solution->conditions.varies;
    for (int e = 0; e < mesh->count; e++)
        smooth &= !mesh->elements[e].graded;
    tolerances->galerkin |= solution->any_neumann || !is_plump(mesh);
    for (int e = 0; solution->data && e < mesh->count; e++)
        tolerances->galerkin |=
            solution->slipping[e] && (!solution->data[e].smooth || solution->regions[e] >= 0);
    /* The rough rule pays only where there is next to nothing else to do, or very many panels. */
    if (!smooth || (tolerances->galerkin && mesh->count < MANY_PANELS))
        tolerances->grade = HYBEM_SAMPLE_FINE;
    /* A very thin solid with a given traction is so soft that the lean rule's error outweighs the
     * mesh's, and grows with the degree. */
    for (int e = 0; solution->gradings && e < mesh->count; e++)
        if (solution->neumann[e] && steepest(solution->gradings[e]) >= SOFT_GRADING)
            tolerances->grade = tolerances->matrix_grade = HYBEM_SAMPLE_FINE;
}

static hybem_sample_grade finer(hybem_sample_grade grade)
{
    return grade < HYBEM_SAMPLE_FINEST ? grade + 1 : grade;
}

bool hybem_tolerances_revise(hybem_tolerances *tolerances, const hybem_estimate *estimate)
{
    const hybem_error_parts *parts = &estimate->worst.parts;
    const hybem_tolerances before = *tolerances;
    const double allowed = allowance * tolerances->outputs;
    if (isfinite(estimate->worst.condition))
        tolerances->matrix = min2(tolerances->matrix,
                                  matrix_tolerance(tolerances->outputs, estimate->worst.condition));
    /* The estimate takes the residual before the correction. What the first solve leaves in it must
     * not pass for an error of the mesh. */
    const double noise = noise_share * tolerances->outputs / estimate->worst.rough_condition;
    if (noise > 0) {
        tolerances->solver = min2(tolerances->solver, noise);
        tolerances->matrix =
            min2(tolerances->matrix, max2(least_matrix, noise / (5 * HYBEM_INTEGRAL_SHARE)));
    }
    /* These parts fall with the mesh's, so they count only once they are about as large. */
    const double notable = max2(allowed, parts->mesh / 2);
    if (max2(parts->matrix, parts->equations) > notable)
        tolerances->matrix = max2(least_matrix, min2(tolerances->matrix, before.matrix / 10));
    if (parts->equations > notable && before.galerkin)
        tolerances->matrix_grade = before.matrix_grade < HYBEM_SAMPLE_FINE
                                       ? HYBEM_SAMPLE_FINE
                                       : finer(before.matrix_grade);
    tolerances->galerkin |= parts->equations > notable;
    if (parts->data > allowed)
        tolerances->data = max2(least_data, tolerances->data * allowed / parts->data / 3);
    /* The rough rule's error hardly falls with the mesh's. */
    const bool rough = before.grade == HYBEM_SAMPLE_ROUGH;
    if (parts->sampling > (rough ? min2(max2(allowed, parts->mesh), tolerances->outputs / 2)
                                 : max2(allowed, parts->mesh)))
        tolerances->grade = finer(before.grade);
    if (tolerances->grade < tolerances->matrix_grade)
        tolerances->grade = tolerances->matrix_grade;
    return tolerances->matrix < before.matrix / 2 || tolerances->data < before.data / 2 ||
           tolerances->grade > before.grade || tolerances->galerkin > before.galerkin ||
           tolerances->matrix_grade > before.matrix_grade;
}

/* Where a panel is long against the thickness, what acts across that is weaker by the square of
 * that ratio. Each step of grading stands for a ratio of 4. */
static double softness_of(const hybem_solution *solution)
{
    int grading = 0;
    for (int e = 0; solution->gradings && e < solution->discretisation.mesh.count; e++)
        grading = max_int(grading, steepest(solution->gradings[e]));
    return pow(16, grading);
}

hybem_settings hybem_settings_for(const hybem_problem *problem, const hybem_tolerances *tolerances,
                                  const hybem_solution *solution)
{
    const double matrix = min2(tolerances->matrix,
                               matrix_tolerance(tolerances->outputs, 100 * softness_of(solution)));
    hybem_settings settings = {problem->scheme, .solver = problem->solver};
    if (settings.scheme.tolerance == 0)
        settings.scheme.tolerance = matrix;
    if (settings.solver.tolerance == 0)
        settings.solver.tolerance =
            clamp(tolerances->solver, least_solver, max2(2 * matrix, 1e-11));
    settings.adjoint_tolerance = max2(2 * matrix, 1e-10);
    settings.grade = tolerances->matrix_grade;
    settings.adjoint_count = hybem_adjoint_count(problem);
    settings.fast_tolerance = 5 * min2(2 * matrix, settings.solver.tolerance);
    settings.galerkin = solution->discretisation.space.panels && tolerances->galerkin;
    return settings;
}

double hybem_integral_tolerance(const hybem_tolerances *tolerances, double condition)
{
    const double wanted =
        integral_allowance * tolerances->outputs / (HYBEM_INTEGRAL_SHARE * condition);
    return isnan(wanted) ? least_integrals : clamp(wanted, least_integrals, roughest_integrals);
}
