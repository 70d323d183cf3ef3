/* The result on one mesh, in the order in which the stages of a step write it. */
#ifndef HYBEM_RESULTS_SOLUTION_H
#define HYBEM_RESULTS_SOLUTION_H

#include "results/results.h"

struct hybem_solution {
    hybem_setup setup;
    hybem_fields fields;
    hybem_results results;
    hybem_solution_summary summary;
    hybem_notes warnings;
    double picture_tolerance; /* for the integrals of a grid */
    /* The setup's; only the solution that is returned owns them. */
    hybem_model *model;
    hybem_agglomeration *agglomeration;
};

/* With the setup, and the fields as far as they are given. On failure too, *out is the caller's. */
hybem_status hybem_solution_create(const hybem_model *model, const hybem_mesh_plan *plan,
                                   double data_tolerance, hybem_solution **out, hybem_error *err);
/* Finds the results from the fields, apart from the probes. It may be called again. */
hybem_status hybem_solution_report(hybem_solution *solution, hybem_error *err);

/* The greatest |q|. A body that moves with the medium has none but rounding, so this is at least a
 * tenth of what u suggests. */
static inline double hybem_flux_scale(const hybem_solution *solution)
{
    return max2(solution->results.peak_flux,
                0.1 * solution->results.peak_change / solution->setup.mesh->size);
}

/* The physics' own records. NULL for an index out of range, for a load matrix, or if the solution
 * is of another physics. */
void *hybem_body_record(const hybem_solution *solution, const hybem_physics *physics, int body);
void *hybem_region_record(const hybem_solution *solution, const hybem_physics *physics, int body,
                          int region);
void *hybem_probe_record(const hybem_solution *solution, const hybem_physics *physics, int probe);

#endif
