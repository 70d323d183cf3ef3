/* By how much a solution on agglomerates misses its equations, at the samples. */
#ifndef HYBEM_EQUATIONS_AGGLOMERATED_RESIDUALS_H
#define HYBEM_EQUATIONS_AGGLOMERATED_RESIDUALS_H

#include "equations/agglomerated/system.h"

/* Sets the residuals b - S F - B mu and their means, with integrals of this tolerance. */
hybem_status hybem_drives_find_residuals(const hybem_agglomerated_system *system,
                                         hybem_drives *drives, double tolerance, hybem_stage stage,
                                         hybem_error *err);

static inline vec3 hybem_drives_residual(const hybem_agglomerated_system *system,
                                         const hybem_drives *drives, int e, int rhs, int sample)
{
    const int components = system->setup->physics->components;
    const size_t points = (size_t)system->all->count * HYBEM_BATCH;
    return hybem_field_get(drives->residuals + (size_t)rhs * components * points, components,
                           points, (size_t)e * HYBEM_BATCH + sample);
}

#endif
