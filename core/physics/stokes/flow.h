/* Velocity and pressure anywhere, from a solution on the surface:
 *
 *   v(y) = background - 1/(8 pi) int G q + 1/(8 pi) int (T n) w
 *   p(y) = eta/(8 pi) (int P . q + int w . Pi n),        q = t / eta
 *
 * The integrals adapt to each point's distance, whatever scheme gave the solution. */
#ifndef HYBEM_PHYSICS_STOKES_FLOW_H
#define HYBEM_PHYSICS_STOKES_FLOW_H

#include "physics/stokes/solution.h"

/* `points` holds x, y, z of each, in the user's coordinates. */
hybem_status hybem_flow_at(const hybem_solution *solution, double tolerance, const double *points,
                           size_t count, hybem_probe *probes, hybem_stage stage, hybem_error *err);

/* Sets only the locations of the solution's probes. */
hybem_status hybem_flow_locate(const hybem_solution *solution, const double *points,
                               hybem_error *err);
/* A point of the fluid, in the mesh's coordinates, whose flow stands for that at a probe. */
vec3 hybem_flow_point(const hybem_mesh *mesh, const double point[3], hybem_location location);

/* Rounding in r spoils the pressure as 1/distance. So within this distance of an element, the flow
 * is interpolated between the surface and that distance, which balances the two errors. */
double hybem_flow_skin(const hybem_mesh *mesh, int element);

/* p = -t . n + 2 eta n . grad v . n */
double hybem_surface_pressure(const hybem_solution *solution, const hybem_host *point,
                              const hybem_frame *frame);

#endif
