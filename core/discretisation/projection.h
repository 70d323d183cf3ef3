/* The given value or flux g on each panel, as the field g_h that has the same moments
 * against the panel's polynomials. An output is then wrong only by the product of two small things:
 * g - g_h, and the part of its adjoint solution that those polynomials miss. So jumps and narrow
 * peaks in g need no mesh of their own to give the right loads. */
#ifndef HYBEM_DISCRETISATION_PROJECTION_H
#define HYBEM_DISCRETISATION_PROJECTION_H

#include "discretisation/features.h"
#include "discretisation/spectrum.h"

typedef struct {
    /* Of g itself: int g . f dS for each mode f, and for a value int g . n dS. */
    double moments[HYBEM_MAX_MODES], outflow;
    double area, peak;
    /* The norm of the next Legendre terms of g - g_h, for a flux times the area element. */
    hybem_directed oscillation;
    hybem_next_terms next; /* the first of those */
    double error;          /* of the integrals, as a mean value of g */
    bool smooth;           /* those terms fall quickly */
} hybem_panel_data;

typedef struct {
    const hybem_conditions *conditions;
    const hybem_features *features;
    const hybem_space *space; /* of panels */
    const int *regions;       /* by element */
    double tolerance;         /* of the integrals, against the data's magnitude */
    /* The results: by element, and the fields, which stay as they are where nothing is given. */
    hybem_panel_data *panels;
    double *fluxes, *dipoles;
} hybem_projection;

/* Refuses data that are not finite. */
hybem_status hybem_project_data(const hybem_projection *projection, hybem_error *err);

#endif
