/* Two sides of pieces lie in the same cell of space if a path joins them that passes through no
 * piece. A path that passes close to an edge proves nothing and is not used, so that rounding
 * cannot open a leak. */
#ifndef HYBEM_REPAIR_WETTED_PATH_H
#define HYBEM_REPAIR_WETTED_PATH_H

#include "repair/wetted/arrangement.h"

/* How many tolerances a path must keep from the edges. */
enum { HYBEM_CLEARANCE = 2 };
/* Where a path ends that meets no side. */
enum { HYBEM_FAR_AWAY = 0, HYBEM_UNCERTAIN = -1 };

static inline int hybem_side_number(int piece, bool back)
{
    return 1 + 2 * piece + back;
}

/* The first side that a path has met so far. */
typedef struct {
    double distance;
    int side;
} hybem_hit;

/* A path meets the plane of a plate at x. */
void hybem_path_meet(const hybem_arrangement *arrangement, int plate, vec3 x, double distance,
                     bool from_back, hybem_hit *first);

#endif
