/* The solutions that are known exactly: a point source, and an ellipsoid at a constant value. */
#ifndef HYBEM_PHYSICS_LAPLACE_EXACT_H
#define HYBEM_PHYSICS_LAPLACE_EXACT_H

#include "hybem/laplace.h"
#include "physics/exact/ellipsoid.h"
#include "physics/exact/true_errors.h"

/* The solution's whole record. */
typedef struct {
    hybem_capacitance capacitance;
    hybem_laplace_errors errors;
    hybem_exact_solution exact;
    hybem_ellipsoid ellipsoid;
    double flux; /* the exact int q dS */
} hybem_laplace_record;

/* strength / r */
vec3 hybem_point_source_value(vec3 r, vec3 strength);
/* Fills in all of the record but its first member. */
hybem_status hybem_laplace_compare(hybem_solution *solution, hybem_error *err);

#endif
