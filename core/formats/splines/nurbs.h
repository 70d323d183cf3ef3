/* What all readers of splines share: a NURBS surface or solid as a file holds it, and its checks.
 * Their messages name no place; the reader adds it. */
#ifndef HYBEM_FORMATS_SPLINES_NURBS_H
#define HYBEM_FORMATS_SPLINES_NURBS_H

#include "mesh/surface.h"

/* The first direction runs fastest in `net`. */
typedef struct {
    int directions; /* 2 or 3 */
    hybem_basis basis[3];
    hybem_weighted *net;
    size_t points;
} hybem_block;

/* Allocates for the directions, degrees and counts that are filled in, with weights of 1, unless
 * that makes more than `room` points. */
hybem_status hybem_block_allocate(hybem_block *block, size_t room, hybem_error *err);
void hybem_block_free(hybem_block *block);

static inline int hybem_knot_count(const hybem_basis *basis)
{
    return basis->count + basis->degree + 1;
}

/* Also makes one of knots that differ by rounding only. */
hybem_status hybem_knots_check(const hybem_basis *basis, hybem_error *err);
hybem_status hybem_weight_check(double weight, size_t index, hybem_error *err);
/* Checks the net, and first multiplies its points by their weights if they are `plain`. */
hybem_status hybem_block_check(hybem_block *block, bool plain, hybem_error *err);
/* Adds the surface, or the six faces of the solid. */
hybem_status hybem_block_add(const hybem_block *block, const char *name, hybem_patches *patches,
                             hybem_error *err);

/* Puts the line before the message of a failure. */
void hybem_error_locate(hybem_error *err, int line);
static inline hybem_status hybem_at_line(int line, hybem_status status, hybem_error *err)
{
    if (status != HYBEM_OK)
        hybem_error_locate(err, line);
    return status;
}

#endif
