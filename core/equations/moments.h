/* Integrals of the shape functions, and the loads that follow from them. */
#ifndef HYBEM_EQUATIONS_MOMENTS_H
#define HYBEM_EQUATIONS_MOMENTS_H

#include "equations/fields.h"

/* Of one node's shape function N: int N dS, int N (x - middle) / size dS and int N n dS. */
typedef struct {
    double area;
    vec3 arm, normal;
} hybem_node_moments;

hybem_status hybem_node_moments_find(const hybem_space *space, hybem_node_moments **moments,
                                     hybem_error *err);

/* int N f dS, for a function f of the arm. */
static inline vec3 hybem_node_weight(const hybem_node_moments *moments, const hybem_linear_field *f)
{
    return hybem_linear_integral(f, moments->area, moments->arm);
}

/* Sets the loads for all right-hand sides. Fails if they are not finite. */
hybem_status hybem_loads_integrate(hybem_fields *fields, const hybem_node_moments *moments,
                                   hybem_error *err);

#endif
