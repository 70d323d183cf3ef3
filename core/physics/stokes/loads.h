/* Integrals of a solution over each body, and the results that follow from them. */
#ifndef HYBEM_PHYSICS_STOKES_LOADS_H
#define HYBEM_PHYSICS_STOKES_LOADS_H

#include "physics/stokes/layers.h"

/* Of one node's shape function N: int N dS, int N (x - middle) / size dS and int N n dS. */
typedef struct {
    double area;
    vec3 arm, normal;
} hybem_node_moments;

hybem_status hybem_node_moments_find(const hybem_space *space, hybem_node_moments **moments,
                                     hybem_error *err);
/* int N w dS for mode or strain m. */
vec3 hybem_node_weight(const hybem_node_moments *moments, int m);

/* Sets the loads of all sets. Fails if they are not finite. */
hybem_status hybem_loads_integrate(hybem_solution *solution, const hybem_node_moments *moments,
                                   hybem_error *err);
/* The pressure inside each component, for the first sets; 0 for a container. */
hybem_status hybem_pressures_inside(const hybem_layers *layers, const vec3 *inside, int rhs_count,
                                    double *pressures, hybem_error *err);

#endif
