/* A lone body's rigid motion or point force, and the exact solution where one is known. All in the
 * mesh's coordinates. */
#ifndef HYBEM_PHYSICS_STOKES_EXACT_H
#define HYBEM_PHYSICS_STOKES_EXACT_H

#include "hybem/stokes.h"
#include "mesh/mesh.h"

typedef struct {
    bool rigid;
    vec3 velocity, spin, pivot;
    vec3 position, strength; /* of the point force; its strength is the force over 8 pi eta */
} hybem_motion;

hybem_motion hybem_motion_of(const hybem_problem *problem, const hybem_placement *placement);
vec3 hybem_motion_velocity(const hybem_motion *motion, vec3 x);

/* Forces and tractions are divided by the viscosity. */
typedef struct {
    bool known;
    hybem_motion motion;
    vec3 force, torque;
    double peak; /* of the traction over the mesh, once that is known */
    /* An ellipsoid: its axes, and the two parts of its traction. */
    mat3 rotation;
    vec3 axes, pull, twist;
} hybem_exact;

hybem_exact hybem_exact_of(const hybem_problem *problem, const hybem_placement *placement);
vec3 hybem_exact_traction(const hybem_exact *exact, vec3 x, vec3 normal);

/* The flow in the fluid, known for a point force and for a sphere. The pressure is over eta. */
bool hybem_exact_flow(const hybem_exact *exact, vec3 x, vec3 *velocity, double *pressure);

/* The diagonal resistances of an ellipsoid at viscosity 1 (Oberbeck 1876, Jeffery 1922). */
void hybem_ellipsoid_resistance(vec3 axes, vec3 *translation, vec3 *rotation);

/* Whether an unturned sphere's or ellipsoid's regions seem to be caps and bands about z, other than
 * its halves; one too thin to be seen counts as a band. Such borders are coordinate lines of the
 * single patch, which therefore needs fewer panels. */
bool hybem_borders_are_parallels(const hybem_geometry *geometry, const hybem_boundary *boundary);

#endif
