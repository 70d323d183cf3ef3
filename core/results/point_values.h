/* What is reported at a point. */
#ifndef HYBEM_RESULTS_POINT_VALUES_H
#define HYBEM_RESULTS_POINT_VALUES_H

#include "hybem/solution.h"
#include "mesh/mesh.h"

/* By hybem_field_kind, and in the user's units. */
typedef struct {
    hybem_location location;
    vec3 values[2]; /* NaN in a body */
    double errors[2];
    hybem_host host; /* on the surface; otherwise its element is -1 */
    /* It lies on a sharp edge, where the auxiliary field is in general infinite; on a sheet, where
     * that has two values; or on an agglomerate, which does not tell its sides apart. */
    bool on_edge;
} hybem_point_values;

#endif
