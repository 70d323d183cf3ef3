/* Integrals of the fields over the bodies and their regions, of which a physics makes its results.
 */
#ifndef HYBEM_RESULTS_RESULTS_H
#define HYBEM_RESULTS_RESULTS_H

#include "results/points.h"

/* The arrays are by mode f. Of a body whose conditions do not vary, only the first three members
 * are found. */
typedef struct {
    double loads[HYBEM_MAX_MODES]; /* int q . f */
    double area;
    double values[HYBEM_MAX_MODES];                /* int w . f */
    double normals[HYBEM_MAX_MODES];               /* int n . f */
    double gram[HYBEM_MAX_MODES][HYBEM_MAX_MODES]; /* int f . f' */
    mat3 dyad;                                     /* int w n^T */
    double outflow;                                /* int w . n */
    double gross_load;                             /* int |q| */
    /* All of the above are sums over the elements. */
    double peak_dipole; /* the greatest |w| */
    bool unbounded;     /* a region: the given u jumps at its border, so q has no integral */
} hybem_integrals;

/* Starts zeroed. */
typedef struct {
    hybem_integrals *bodies, *regions;
    size_t *first_region; /* by body */
    /* The greatest |u| or |u - background|, and the greatest |q|, on the surfaces. */
    double peak_value, peak_flux;
    /* The size of u that drives fluxes: peak_value, unless the physics knows of less. */
    double peak_change;
    hybem_point_values *probes;
    /* The physics' own, of the sizes that it names. It allocates `matrices` itself. */
    void *body_records, *region_records, *probe_records, *whole_record;
    double *matrices;
} hybem_results;

hybem_status hybem_results_init(hybem_results *results, const hybem_model *model, hybem_error *err);
/* Sets the integrals and the peaks. */
hybem_status hybem_results_integrate(hybem_results *results, const hybem_fields *fields,
                                     hybem_error *err);
void hybem_results_free(hybem_results *results);

/* With HYBEM_NO_REGION, of the whole body. */
static inline hybem_integrals *hybem_integrals_of(const hybem_results *results, int body,
                                                  int region)
{
    return region < 0 ? &results->bodies[body]
                      : &results->regions[results->first_region[body] + region];
}

#endif
