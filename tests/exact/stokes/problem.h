/* A Stokes problem with its exact answer, made from a seed. problem.c states the distribution. */
#ifndef TESTS_EXACT_STOKES_PROBLEM_H
#define TESTS_EXACT_STOKES_PROBLEM_H

#include "../statement.h"
#include "flows.h"
#include "hybem/stokes.h"

/* About a body's center. */
typedef struct {
    vec3 velocity, spin;
} exact_motion;

static inline vec3 exact_motion_at(const exact_motion *motion, vec3 x)
{
    return v3_add(motion->velocity, v3_cross(motion->spin, x));
}

typedef struct {
    vec3 force, torque;
    double flux, area;
} exact_region_answer;

typedef struct {
    vec3 force, torque;
    mat3 stresslet; /* NaN where the theory does not give it */
    exact_motion motion;
    exact_region_answer regions[EXACT_MAX_REGIONS];
    double normal_traction; /* the mean */
    /* For the scales, to about 1 %. All but the last are the greatest on the surface. */
    double ambient_speed, slip, speed, relative_speed, traction, traction_integral;
} exact_answer;

typedef struct {
    vec3 velocity, traction;
} exact_surface_value;

typedef struct exact_problem exact_problem;
typedef struct exact_body exact_body;

/* What a formula is for: a component of a vector, or a region. */
typedef struct {
    const exact_body *body;
    int index;
} exact_formula_user;

struct exact_body {
    const exact_problem *problem;
    const exact_shape *shape;
    hybem_boundary *boundary;
    exact_partition partition;
    hybem_region regions[EXACT_MAX_REGIONS];
    exact_formula_user users[3];
    char *condition; /* in words, in the statement */
    bool motion_given;
    exact_answer answer;
};

/* On an ellipsoid in a linear flow, with x from the center:
 * v = velocity + gradient x, and t = stress n + drag (x . n). */
typedef struct {
    vec3 velocity, drag;
    mat3 gradient, stress;
} exact_linear_field;

/* A vector on the cap n . axis > 1 - depth of a sphere: a profile of s = (1 - n . axis) / depth,
 * times constant + polar ((n . axis) n - axis) + swirl axis x n. */
typedef enum { EXACT_STEP, EXACT_RAMP, EXACT_BUMP, EXACT_GAUSSIAN } exact_profile;
typedef struct {
    vec3 axis, constant;
    double depth, polar, swirl;
    exact_profile profile;
} exact_cap;

struct exact_problem {
    exact_statement stated;
    exact_scene scene;
    exact_body bodies[EXACT_MAX_BODIES];
    exact_state probes[EXACT_MAX_PROBES];
    double speed; /* a typical one */
    /* The exact fields on a surface, with x from the body's center. NULL where only their
     * integrals are known. */
    exact_surface_value (*field)(const exact_body *body, vec3 x, vec3 normal);
    exact_flow flow;
    exact_linear_field linear;
    exact_cap caps[2];
};

/* On failure *out is NULL. */
hybem_status exact_problem_create(uint64_t seed, exact_problem **out, hybem_error *err);
/* Accepts NULL. */
void exact_problem_destroy(exact_problem *problem);

#endif
