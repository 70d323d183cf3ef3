/* Both fields at any point, by the formula of problem/physics.h. The integrals adapt to each
 * point's distance, whatever scheme gave the solution. */
#ifndef HYBEM_RESULTS_POINTS_H
#define HYBEM_RESULTS_POINTS_H

#include "base/work.h"
#include "equations/fields.h"
#include "results/point_values.h"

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
