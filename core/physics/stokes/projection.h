/* The given velocity or traction g on each panel, as the field g_h that has the same moments
 * against the panel's polynomials. An output is then wrong only by the product of two small things:
 * g - g_h, and the part of its adjoint solution that those polynomials miss. So jumps and narrow
 * peaks in g need no mesh of their own to give the right loads. */
#ifndef HYBEM_PHYSICS_STOKES_PROJECTION_H
#define HYBEM_PHYSICS_STOKES_PROJECTION_H

#include "physics/stokes/features.h"
#include "physics/stokes/spectrum.h"

typedef struct {
    /* int g dS, int (x - middle) x g dS / size and a velocity's int g . n dS, of g itself. */
    vec3 integral, moment;
    double flux;
    double area, peak;
    /* The norm of the next Legendre terms of g - g_h, for a traction times the area element. */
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
    double *tractions, *slips;
} hybem_projection;

/* Refuses data that are not finite. */
hybem_status hybem_project_data(const hybem_projection *projection, hybem_error *err);

#endif
