/* Geometries and seeded random problems, for the tests and the benchmarks. */
#ifndef TESTS_CORE_SAMPLES_H
#define TESTS_CORE_SAMPLES_H

#include <stdint.h>

#include "base/vec3.h"
#include "hybem/stokes.h"

/* Uniform in [low, high), the same on every machine. */
static inline double random_between(uint64_t *seed, double low, double high)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

static inline vec3 random_vector(uint64_t *seed)
{
    vec3 v;
    for (int c = 0; c < 3; c++)
        v.at[c] = random_between(seed, -1, 1);
    return v;
}

static inline hybem_geometry ellipsoid(double a, double b, double c, int patches, int level)
{
    hybem_geometry geometry = hybem_geometry_default();
    geometry.shape = HYBEM_SHAPE_ELLIPSOID;
    v3_store(geometry.size, v3(a, b, c));
    geometry.patches = patches;
    geometry.level = level;
    return geometry;
}

static inline hybem_geometry torus(double major, double minor, int level)
{
    hybem_geometry geometry = ellipsoid(major, minor, 0, 0, level);
    geometry.shape = HYBEM_SHAPE_TORUS;
    return geometry;
}

/* Axis ratios to 10; any rotation, scale and viscosity; a tolerance from 1e-2 to 10^-digits. One in
 * three asks for the resistance, the others for one motion. */
static inline hybem_problem random_ellipsoid_problem(uint64_t *seed, double digits)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry = ellipsoid(1, 1, 1, 0, -1);
    for (int c = 0; c < 3; c++)
        problem.geometry.size[c] = pow(10, clamp(random_between(seed, -1.2, 0.2), -1, 0));
    v3_store(problem.geometry.axis, random_vector(seed));
    problem.geometry.degrees = random_between(seed, 0, 360);
    problem.geometry.scale = pow(10, random_between(seed, -6, 6));
    problem.viscosity = pow(10, random_between(seed, -3, 3));
    problem.tolerance = pow(10, -random_between(seed, 2, digits));
    const double kind = random_between(seed, 0, 3);
    problem.resistance = kind < 1;
    if (kind >= 1 && kind < 2.5)
        v3_store(problem.boundary.velocity, random_vector(seed));
    if (kind >= 1.8)
        v3_store(problem.boundary.angular_velocity,
                 v3_scale(1 / problem.geometry.scale, random_vector(seed)));
    return problem;
}

/* The error that the tolerance refers to, for an ellipsoid. */
static inline double true_error(const hybem_problem *problem, const hybem_solution_summary *summary)
{
    if (problem->resistance)
        return summary->errors.resistance;
    const hybem_geometry *geometry = &problem->geometry;
    const double size =
        geometry->scale * max2(geometry->size[0], max2(geometry->size[1], geometry->size[2]));
    const double force = v3_norm(v3_load(summary->force)),
                 torque = v3_norm(v3_load(summary->torque)) / size;
    /* The error of a load that is exactly zero is given against the other one. */
    const bool moves = v3_norm(v3_load(problem->boundary.velocity)) > 0;
    const bool turns = v3_norm(v3_load(problem->boundary.angular_velocity)) > 0;
    return hypot(summary->errors.force * (moves ? force : torque),
                 summary->errors.torque * (turns ? torque : force)) /
           hypot(force, torque);
}

#endif
