/* Joins each side of a piece to the side that a small circle about one of its edges meets next. */
#ifndef HYBEM_REPAIR_WETTED_CIRCLES_H
#define HYBEM_REPAIR_WETTED_CIRCLES_H

#include "repair/wetted/arrangement.h"

/* `cells` is a disjoint-set forest of the sides' numbers (path.h). Also lists the free sides. False
 * when out of memory. */
bool hybem_join_round_edges(hybem_arrangement *arrangement, int *cells);

#endif
