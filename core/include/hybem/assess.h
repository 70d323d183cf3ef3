/* How well a scheme integrates on a surface, open or closed. For each collocation point y:
 *
 *   inverse_distance = |I_h - I| / I,  I = int 1/r        on open surfaces
 *   single_layer     = |int G n|                          on closed ones; a length
 *   double_layer     = |1/(4 pi) pv int T n + 2 C|        on closed ones; Frobenius norm */
#ifndef HYBEM_ASSESS_H
#define HYBEM_ASSESS_H

#include <stdio.h>

#include "hybem/context.h"
#include "hybem/geometry.h"
#include "hybem/scheme.h"

typedef struct hybem_assessment hybem_assessment;

/* NaN where an error does not apply. */
typedef struct {
    double inverse_distance, single_layer, double_layer;
} hybem_quadrature_errors;

typedef struct {
    hybem_mesh_summary mesh;
    hybem_point_count quadrature;
    hybem_quadrature_errors mean, max; /* over the collocation points */
} hybem_assessment_summary;

/* Refuses at once what cannot be run, and gives the peak memory expected. */
hybem_status hybem_assess_check(const hybem_geometry *geometry, const hybem_scheme *scheme,
                                double memory_limit, double *bytes, hybem_error *err);
hybem_status hybem_assess(const hybem_geometry *geometry, const hybem_scheme *scheme,
                          const hybem_context *context, hybem_assessment **out, hybem_error *err);
/* Accepts NULL. */
void hybem_assessment_destroy(hybem_assessment *assessment);
const hybem_assessment_summary *hybem_assessment_describe(const hybem_assessment *assessment);
/* The surface as a VTK XML unstructured grid, with the errors as point data. */
hybem_status hybem_assessment_write_vtu(const hybem_assessment *assessment, FILE *file,
                                        hybem_error *err);

#endif
