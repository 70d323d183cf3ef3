/* From a hybem_geometry to a surface and its place. */
#ifndef HYBEM_BODIES_PLACEMENT_H
#define HYBEM_BODIES_PLACEMENT_H

#include "mesh/mesh.h"

/* The size of a discretisation, without making it. `nodes` errs upward. */
typedef struct {
    double elements, nodes;
    int degree;
    const char *defect; /* why the surface is not closed, or NULL */
    bool closed;        /* it may be, and still cross itself */
} hybem_forecast;

/* Checks every member. */
hybem_status hybem_geometry_forecast(const hybem_geometry *geometry, hybem_forecast *forecast,
                                     hybem_error *err);

/* A geometry's surface, and where it stands. */
typedef struct {
    const hybem_surface *surface;
    hybem_surface *owned; /* if it is a built-in shape */
    hybem_placement placement;
} hybem_placed;

/* `known` is the geometry's surface if another body has made it already, and is borrowed; or NULL.
 */
hybem_status hybem_placed_init(hybem_placed *placed, const hybem_geometry *geometry,
                               const hybem_surface *known, hybem_error *err);
void hybem_placed_free(hybem_placed *placed);
/* The centroid, scaled and turned, and measured from the surface's middle. */
vec3 hybem_placed_centroid(const hybem_placed *placed);
/* Into how many parts the level cuts each side of the surface's elements. */
int hybem_geometry_parts(const hybem_geometry *geometry);

#endif
