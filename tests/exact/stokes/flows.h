/* Exact Stokes flows, as sums of terms. A harmonic function phi gives two of them (Papkovich and
 * Neuber), where e is a constant vector and x is measured from any point:
 *
 *   v = grad phi, p = 0        and        v = (e . x) grad phi - phi e, p = 2 eta e . grad phi
 */
#ifndef TESTS_EXACT_STOKES_FLOWS_H
#define TESTS_EXACT_STOKES_FLOWS_H

#include "../harmonics.h"

/* v = (offset + e . x) grad phi - phi e, with x from the harmonic's origin */
typedef struct {
    exact_harmonic phi;
    vec3 e;
    double offset;
} exact_term;

/* A translating ellipsoid of semi-axes `half` (Oberbeck 1876). */
typedef struct {
    vec3 center, half;
    mat3 rotation;
    vec3 force; /* on the fluid, over 16 pi eta, in the ellipsoid's frame */
} exact_oberbeck;

enum { EXACT_MAX_TERMS = 48, EXACT_MAX_ELLIPSOIDS = 4 };

typedef struct {
    double viscosity;
    /* v_i = velocity_i + gradient_ij x_j + hessian[i]_jk x_j x_k / 2, with x from the origin. It
     * must have no divergence. */
    vec3 origin, velocity;
    mat3 gradient, hessian[3];
    double pressure; /* added everywhere */
    /* If the normal is not zero, point forces and sources get images that hold this plane still. */
    vec3 wall_point, wall_normal;
    exact_term terms[EXACT_MAX_TERMS];
    exact_oberbeck ellipsoids[EXACT_MAX_ELLIPSOIDS];
    int term_count, ellipsoid_count;
} exact_flow;

typedef struct {
    vec3 velocity;
    mat3 gradient; /* of v_i along x_j */
    double pressure;
} exact_state;

/* At base + offset. The two are kept apart so that rounding is small against a thin body. */
exact_state exact_flow_at(const exact_flow *flow, vec3 base, vec3 offset);
vec3 exact_flow_traction(const exact_flow *flow, const exact_state *state, vec3 normal);

void exact_flow_add_term(exact_flow *flow, exact_term term);
/* v = f / r + (f . r) r / r^3, so the force on the fluid is 8 pi eta f */
void exact_flow_add_force(exact_flow *flow, vec3 position, vec3 f);
/* v = q r / r^3 */
void exact_flow_add_source(exact_flow *flow, vec3 position, double q);
/* The flow round an ellipsoid that moves at `velocity`. It holds outside the focal ellipse. */
void exact_flow_add_ellipsoid(exact_flow *flow, vec3 center, const mat3 *rotation, vec3 half,
                              vec3 velocity);

#endif
