/* How accurately each part of a step must work, for the outputs to meet their tolerance. The first
 * step goes by the geometry; after that, the adjoint solutions say how much each error matters. */
#ifndef HYBEM_ADAPT_TOLERANCES_H
#define HYBEM_ADAPT_TOLERANCES_H

#include "adapt/estimate.h"

typedef struct {
    double outputs;           /* 0 on a mesh as given */
    double matrix;            /* its integrals; the adjoint solves follow it */
    double solver;            /* of the first solve */
    double data;              /* the integrals of what is given */
    hybem_sample_grade grade; /* of the residual */
    bool galerkin;
    hybem_sample_grade matrix_grade; /* of Galerkin's equations */
} hybem_tolerances;

hybem_tolerances hybem_tolerances_first(const hybem_model *model, const hybem_mesh_plan *plan);
/* Takes the sample rule and the equations that the first mesh needs. */
void hybem_tolerances_suit_mesh(hybem_tolerances *tolerances, const hybem_setup *setup);
/* Tightens what the last step has shown to be too loose. Gives whether anything was. */
bool hybem_tolerances_revise(hybem_tolerances *tolerances, const hybem_estimate *estimate);

/* Whether the problem fixes the scheme's or the solver's tolerance far above what is needed. */
bool hybem_tolerances_are_overruled(const hybem_tolerances *tolerances, const hybem_model *model);

/* Leaves `memory` open. */
hybem_settings hybem_settings_for(const hybem_tolerances *tolerances, const hybem_setup *setup);
/* Of the residual's integrals. */
double hybem_integral_tolerance(const hybem_tolerances *tolerances, double condition);

/* Of the probes' integrals, from that. */
double hybem_probe_tolerance(const hybem_tolerances *tolerances, double integrals);

#endif
