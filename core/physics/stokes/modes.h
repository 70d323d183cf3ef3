/* A body's rigid modes are the three unit translations, and the three rotations about its middle at
 * the rate 1 / size. Five orthonormal strains at that rate follow. So the loads on the first six
 * are (F, L / size) / eta. */
#ifndef HYBEM_PHYSICS_STOKES_MODES_H
#define HYBEM_PHYSICS_STOKES_MODES_H

#include "problem/linear_field.h"

enum { HYBEM_MODES = 6, HYBEM_STRAINS = 5 };

extern const hybem_linear_field hybem_stokes_basis[HYBEM_MODES + HYBEM_STRAINS];

static inline const mat3 *hybem_strain(int k)
{
    return &hybem_stokes_basis[HYBEM_MODES + k].gradient;
}

/* x -> velocity + spin cross x */
static inline hybem_linear_field hybem_rigid_motion(vec3 velocity, vec3 spin)
{
    return (hybem_linear_field){
        velocity, {{v3(0, -spin.z, spin.y), v3(spin.z, 0, -spin.x), v3(-spin.y, spin.x, 0)}}};
}

static inline vec3 hybem_spin_of(const hybem_linear_field *motion)
{
    return v3(motion->gradient.row[2].y, motion->gradient.row[0].z, motion->gradient.row[1].x);
}

#endif
