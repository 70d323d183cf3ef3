#ifndef HYBEM_PHYSICS_STOKES_FREE_TERM_H
#define HYBEM_PHYSICS_STOKES_FREE_TERM_H

#include "mesh/wedges.h"

/* C = -1/(8 pi) pv int T n, which is I/2 only where the surface is smooth. */
static inline mat3 hybem_free_term(const hybem_cone *cone)
{
    mat3 c;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            c.row[i].at[j] =
                ((i == j) * cone->solid_angle - cone->moment.row[i].at[j]) / (4 * HYBEM_PI);
    return c;
}

#endif
