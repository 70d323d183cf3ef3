#include "adapt/tolerances.h"

#include "mesh/gaps.h"

/* The numbers here were chosen for the least time in `./dev bench truth`, and then tightened where
 * `./dev bench hunt` found an error that was not covered. */

/* The shares of the outputs' tolerance that may be taken by each part other than the mesh, by the
 * residual's integrals, and by what the first solve leaves in the residual. */
static const double allowance = 0.03, integral_allowance = 0.02, noise_share = 0.15;
/* The first tolerance of the data's integrals, and the loosest of the probes', over the outputs'.
 * The auxiliary field close to the surface loses more digits than the weights show. */
static const double data_share = 1e-4, probe_share = 1e-4;
/* The matrix's tolerance over the root of the outputs': at most, and times the condition. */
static const double matrix_share = 0.003, conditioned_share = 0.3;
/* Before the condition is known, it is taken as `gap_condition` over the narrowest relative gap, or
 * as `soft_condition` times the softness. */
static const double gap_condition = 30, soft_condition = 100;
static const double loosest_matrix = 1e-3, loosest_integrals = 1.25e-4;
/* The residual's coarse rule serves only tolerances and relative gaps above these. */
static const double coarse_tolerance = 8e-5, coarse_gap = 0.05;
/* Collocation needs 3 volume / (area size), which is 1 for a sphere, to be at least this. */
static const double least_roundness = 0.45;
enum { MANY_PANELS = 100, SOFT_GRADING = 3 };
/* The least that double precision allows. */
static const double least_matrix = 1e-13, least_solver = 1e-14, least_integrals = 1e-14,
                    least_data = 1e-14;
/* The correction makes up for a first solve, and for adjoint solves, that stop here. */
static const double tightest_first_solve = 1e-11, tightest_adjoint = 1e-10;
/* On a mesh as given, these leave the mesh's error alone to be seen. */
static const double given_mesh_data = 1e-10, given_mesh_probes = 1e-11;

/* The correction squares the matrix's error, so that needs only the root of the tolerance. */
static double matrix_tolerance(double outputs, double condition)
{
    return clamp(sqrt(outputs) * min2(matrix_share, conditioned_share / condition), least_matrix,
                 loosest_matrix);
}

hybem_tolerances hybem_tolerances_first(const hybem_model *model, const hybem_mesh_plan *plan)
{
    const double outputs = model->tolerance;
    const bool coarse = outputs >= coarse_tolerance && plan->narrowest > coarse_gap;
    return (hybem_tolerances){.outputs = outputs,
                              .matrix = matrix_tolerance(outputs, gap_condition / plan->narrowest),
                              .solver = 1,
                              .data = outputs > 0 ? max2(data_share * outputs, least_data)
                                                  : given_mesh_data,
                              .grade = coarse ? HYBEM_SAMPLE_COARSE : HYBEM_SAMPLE_FINE,
                              .matrix_grade = HYBEM_SAMPLE_LEAN};
}

/* Collocation is cheaper than Galerkin's equations, but only stable on a smooth body with no thin
 * parts. */
static bool is_well_rounded(const hybem_mesh *mesh)
{
    for (int e = 0; e < mesh->count; e++)
        if (mesh->elements[e].flat)
            return false;

    const double roundness = 3 * mesh->bodies->volume / (mesh->bodies->area * mesh->bodies->size);
    return !hybem_mesh_has_gaps(mesh) && roundness >= least_roundness &&
           !hybem_mesh_has_creases(mesh);
}

static int steepest(hybem_grading grading)
{
    return max_int(grading.along[0], grading.along[1]);
}

void hybem_tolerances_suit_mesh(hybem_tolerances *tolerances, const hybem_setup *setup)
{
    const hybem_mesh *mesh = setup->mesh;
    bool smooth = !setup->model->varies;
    for (int e = 0; e < mesh->count; e++)
        smooth &= !mesh->elements[e].graded;
    tolerances->galerkin |= setup->any_neumann || !is_well_rounded(mesh);
    for (int e = 0; setup->data && e < mesh->count; e++)
        tolerances->galerkin |=
            setup->has_dipoles[e] && (!setup->data[e].smooth || setup->regions[e] >= 0);
    /* The coarse rule pays only where there is next to nothing else to do, or very many panels. */
    if (!smooth || (tolerances->galerkin && mesh->count < MANY_PANELS))
        tolerances->grade = HYBEM_SAMPLE_FINE;
    /* A very thin solid with a given flux is so soft that the lean rule's error outweighs the
     * mesh's, and grows with the degree. */
    for (int e = 0; setup->gradings && e < mesh->count; e++)
        if (setup->neumann[e] && steepest(setup->gradings[e]) >= SOFT_GRADING)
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
    const double noise = noise_share * tolerances->outputs / estimate->worst.tail_condition;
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
    /* The coarse rule's error hardly falls with the mesh's. */
    const double most = before.grade == HYBEM_SAMPLE_COARSE ? tolerances->outputs / 2 : INFINITY;
    if (parts->sampling > min2(max2(allowed, parts->mesh), most))
        tolerances->grade = finer(before.grade);
    if (tolerances->grade < tolerances->matrix_grade)
        tolerances->grade = tolerances->matrix_grade;
    return tolerances->matrix < before.matrix / 2 || tolerances->data < before.data / 2 ||
           tolerances->grade > before.grade || tolerances->galerkin > before.galerkin ||
           tolerances->matrix_grade > before.matrix_grade;
}

bool hybem_tolerances_are_overruled(const hybem_tolerances *tolerances, const hybem_model *model)
{
    return max2(model->scheme.tolerance, model->solver.tolerance) > 10 * tolerances->matrix;
}

/* Where a panel is long against the thickness, what acts across that is weaker by the square of
 * that ratio. Each step of grading stands for a ratio of 4. */
static double softness_of(const hybem_setup *setup)
{
    int grading = 0;
    for (int e = 0; setup->gradings && e < setup->mesh->count; e++)
        grading = max_int(grading, steepest(setup->gradings[e]));
    return pow(16, grading);
}

hybem_settings hybem_settings_for(const hybem_tolerances *tolerances, const hybem_setup *setup)
{
    const hybem_model *model = setup->model;
    if (tolerances->outputs == 0)
        return hybem_settings_as_given(setup);
    const double matrix =
        min2(tolerances->matrix,
             matrix_tolerance(tolerances->outputs, soft_condition * softness_of(setup)));
    hybem_settings settings = {model->scheme, .solver = model->solver};
    if (settings.scheme.tolerance == 0)
        settings.scheme.tolerance = matrix;
    if (settings.solver.tolerance == 0)
        settings.solver.tolerance =
            clamp(tolerances->solver, least_solver, max2(2 * matrix, tightest_first_solve));
    settings.adjoint_tolerance = max2(2 * matrix, tightest_adjoint);
    settings.grade = tolerances->matrix_grade;
    settings.adjoint_count = hybem_adjoint_count(model);
    settings.fast_tolerance = 5 * min2(2 * matrix, settings.solver.tolerance);
    settings.galerkin = setup->space->panels && tolerances->galerkin;
    return settings;
}

double hybem_integral_tolerance(const hybem_tolerances *tolerances, double condition)
{
    const double wanted =
        integral_allowance * tolerances->outputs / (HYBEM_INTEGRAL_SHARE * condition);
    return isnan(wanted) ? least_integrals : clamp(wanted, least_integrals, loosest_integrals);
}

double hybem_probe_tolerance(const hybem_tolerances *tolerances, double integrals)
{
    return tolerances->outputs > 0
               ? max2(least_integrals, min2(integrals, probe_share * tolerances->outputs))
               : given_mesh_probes;
}
