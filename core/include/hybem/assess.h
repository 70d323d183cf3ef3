/* How well a scheme integrates on a surface, open or closed. For each collocation point y:
 *
 *   inverse_distance = |I_h - I| / I,  I = int 1/r        on open surfaces
 *   single_layer     = |int G n|                          on closed ones; a length
 *   double_layer     = |1/(4 pi) pv int T n + 2 C|        on closed ones; Frobenius norm */
#ifndef HYBEM_ASSESS_H
#define HYBEM_ASSESS_H

#include "hybem/context.h"
#include "hybem/geometry.h"
#include "hybem/picture.h"
#include "hybem/scheme.h"

HYBEM_BEGIN_DECLS

typedef struct hybem_assessment hybem_assessment;

/* NaN where an error does not apply. */
typedef struct {
    double inverse_distance, single_layer, double_layer;
} hybem_quadrature_errors;

typedef struct {
    hybem_mesh_summary mesh;
    hybem_point_count quadrature;
    hybem_quadrature_errors mean, max; /* over the collocation points */
    /* Spheres: the root mean square of (|x| - R) / R over the surface. Otherwise NaN. */
    double radius_error;
} hybem_assessment_summary;

/* Refuses at once what cannot be run, and gives the peak memory expected. */
hybem_status hybem_assess_check(const hybem_geometry *geometry, const hybem_scheme *scheme,
                                double memory_limit, double *bytes, hybem_error *err);
hybem_status hybem_assess(const hybem_geometry *geometry, const hybem_scheme *scheme,
                          const hybem_context *context, hybem_assessment **out, hybem_error *err);
/* Accepts NULL. */
void hybem_assessment_destroy(hybem_assessment *assessment);
const hybem_assessment_summary *hybem_assessment_describe(const hybem_assessment *assessment);
/* The surface with the errors as point data; in the binary format also the collocation points. */
hybem_status hybem_assessment_write_surface(const hybem_assessment *assessment,
                                            hybem_picture_files files, hybem_error *err);

typedef struct {
    double position[3];
    double points;
    hybem_quadrature_errors errors;
} hybem_node_report;

/* One collocation point, from 0 to mesh.nodes - 1. All is NaN for any other. */
hybem_node_report hybem_assessment_node(const hybem_assessment *assessment, int node);
int hybem_assessment_nearest_node(const hybem_assessment *assessment, const double position[3]);

typedef enum { HYBEM_ROLE_REGULAR, HYBEM_ROLE_NEAR, HYBEM_ROLE_SINGULAR } hybem_role;

/* How one element is integrated for one collocation point. */
typedef struct {
    int element;
    hybem_role role;
    const char *rule; /* "gauss", "modified-gauss", "duffy", "adjusted" or "adaptive" */
    int n;            /* the rule's order, or 0 where it has no single one */
    int type;         /* of adjusted weights: the paper's 1 to 7, or 0 for any other place */
    int count;
    const double *points;      /* xi, eta of each */
    const double *positions;   /* x, y, z of each */
    const double *weights;     /* on the master element */
    const double *adjustments; /* the weights less Gauss's, or NULL unless they are adjusted */
    double value, reference;   /* of int 1/r over the element: by the rule, and converged */
    int outline_count;
    const double *outline; /* x, y, z of points round the element's sides, anticlockwise */
} hybem_element_report;

/* Visits every element in order, on the caller's thread; the arrays last for the call. Returning
 * false ends it with HYBEM_ERR_CANCELLED. A node that does not exist has the field "/node". */
hybem_status hybem_assessment_inspect(const hybem_assessment *assessment, int node,
                                      const hybem_context *context,
                                      bool (*visit)(void *user, const hybem_element_report *report),
                                      void *user, hybem_error *err);

HYBEM_END_DECLS

#endif
