/* Both fields at any point, by the formula of problem/physics.h. The integrals adapt to each
 * point's distance, whatever scheme gave the solution. */
#ifndef HYBEM_RESULTS_POINTS_H
#define HYBEM_RESULTS_POINTS_H

#include "base/work.h"
#include "equations/fields.h"

/* By hybem_field_kind, and in the user's units. */
typedef struct {
    hybem_location location;
    vec3 values[2]; /* NaN in a body */
    double errors[2];
    hybem_host host; /* on the surface; otherwise its element is -1 */
    /* It lies on a sharp edge, where the auxiliary field is in general infinite, or on a sheet,
     * where that has two values. */
    bool on_edge;
} hybem_point_values;

/* `points` holds x, y, z of each, in the user's coordinates. The errors are set to NaN. */
hybem_status hybem_points_evaluate(const hybem_fields *fields, double tolerance,
                                   const double *points, size_t count, hybem_point_values *out,
                                   hybem_stage stage, hybem_error *err);
/* Places the model's probes, and leaves their values NaN. */
hybem_status hybem_probes_locate(const hybem_setup *setup, hybem_point_values *probes,
                                 hybem_error *err);
/* A point of the medium, in the mesh's coordinates, whose fields stand for those at a probe. */
vec3 hybem_probe_stand_in(const hybem_mesh *mesh, const double point[3], hybem_location location);

#endif
