/* The flows that are known exactly: that of a point force, and that of an ellipsoid in rigid
 * motion. Forces and tractions are divided by the viscosity. */
#ifndef HYBEM_PHYSICS_STOKES_EXACT_H
#define HYBEM_PHYSICS_STOKES_EXACT_H

#include "physics/exact/ellipsoid.h"
#include "physics/exact/true_errors.h"

/* The solution's whole record. */
typedef struct {
    hybem_exact_solution solution;
    vec3 force, torque;
    hybem_ellipsoid ellipsoid;
    vec3 pull, twist; /* the two parts of its traction */
} hybem_exact_flow;

/* The strength is the force over 8 pi eta. */
vec3 hybem_point_force_velocity(vec3 r, vec3 strength);
/* The diagonal resistances of an ellipsoid at viscosity 1 (Oberbeck 1876, Jeffery 1922). */
void hybem_ellipsoid_resistance(vec3 axes, vec3 *translation, vec3 *rotation);
/* Fills in the record, and the errors in the summary. */
hybem_status hybem_stokes_true_errors(hybem_solution *solution, hybem_error *err);

#endif
