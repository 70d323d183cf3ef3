/* How the equations on one mesh are imposed and solved. */
#ifndef HYBEM_EQUATIONS_SETTINGS_H
#define HYBEM_EQUATIONS_SETTINGS_H

#include <string.h>

#include "discretisation/setup.h"
#include "schemes/planner.h"

/* Of the integrals that must be accurate whatever the scheme is. */
#define HYBEM_ACCURATE 1e-9

/* Nothing is left open but the solver's method. */
typedef struct {
    hybem_scheme scheme;
    hybem_solver solver;
    double memory; /* bytes free for a dense matrix */
    double fast_tolerance;
    bool galerkin;            /* on panels: Galerkin's equations in the place of collocation */
    hybem_sample_grade grade; /* of their rule */
    double adjoint_tolerance; /* of the solver, for the adjoint problems that will follow */
    int adjoint_count;
} hybem_settings;

/* For a mesh as given. It leaves `memory` open. */
static inline hybem_settings hybem_settings_as_given(const hybem_setup *setup)
{
    const hybem_model *model = setup->model;
    const double solver = model->solver.tolerance;
    return (hybem_settings){model->scheme, model->solver,
                            .fast_tolerance = solver > 0 ? solver : HYBEM_DEFAULT_SOLVER_TOLERANCE,
                            .galerkin =
                                setup->space->panels && hybem_scheme_is_adaptive(&model->scheme),
                            .grade = HYBEM_SAMPLE_LEAN};
}

/* Where the equations are imposed: at the nodes, or at the sample points of Galerkin's rule. */
typedef struct {
    const hybem_target *targets;
    int count;
    const hybem_sampling *sampling; /* NULL for collocation */
} hybem_test_points;

/* From values at those points to one equation for each node. */
static inline void hybem_impose(const hybem_test_points *points, int components,
                                const double *values, double *field)
{
    if (points->sampling)
        hybem_sampling_project(points->sampling, components, values, field);
    else
        memcpy(field, values, sizeof *field * components * points->count);
}

#endif
