/* The surface of a union of spheres. */
#ifndef HYBEM_BODIES_SPHERES_UNION_H
#define HYBEM_BODIES_SPHERES_UNION_H

#include "mesh/surface.h"

/* There is at least one sphere, and all are finite with a positive radius. They are moved, so that
 * they are measured from the surface's middle. A `tolerance` of 0 stands for the default one. On
 * failure *out is NULL. */
hybem_status hybem_union_create(hybem_sphere *spheres, int count, const char *format,
                                double tolerance, hybem_surface **out, hybem_error *err);

#endif
