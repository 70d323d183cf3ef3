/* Panels that lie side by side along one direction, much closer than they are long: the two faces
 * of a thin part or a gap, or a ring round a rod or a tube. The residual is much the same on all of
 * them, while z may be large and opposed. So their errors are added with their signs, and they are
 * refined alike, which keeps it so. */
#ifndef HYBEM_ADAPT_FACING_H
#define HYBEM_ADAPT_FACING_H

#include "spaces/space.h"

/* Of one element in one direction; such pairs are numbered 2 e + d. */
typedef struct {
    int leader; /* the first of its bundle, perhaps itself */
    int sign;   /* -1 if its coordinate runs against the leader's */
} hybem_facing;

/* Fills in two for each element. */
hybem_status hybem_facing_find(const hybem_space *space, hybem_facing *facing, hybem_error *err);

/* The field jumps at the sides of panels. For each element this gives the least distance at which
 * such a side of another surface lies opposite its interior, or infinity. */
hybem_status hybem_facing_jumps(const hybem_space *space, double *distances, hybem_error *err);

#endif
