/* The surface that the medium reaches, of a mesh of first order with a defect. Parts that overlap
 * become their union, what is hidden is dropped, and sheets stay. */
#ifndef HYBEM_REPAIR_WETTED_WETTED_H
#define HYBEM_REPAIR_WETTED_WETTED_H

#include "mesh/surface.h"

static inline bool hybem_can_be_wetted(const hybem_surface_info *info)
{
    return hybem_is_first_order(info) && info->defect[0];
}

/* It is made once, and belongs to `surface`. It has no defect if it is a sound closed manifold.
 * Threads may share a surface. */
hybem_status hybem_surface_wetted(const hybem_surface *surface, hybem_surface_use use,
                                  const hybem_surface **wetted, hybem_error *err);

#endif
