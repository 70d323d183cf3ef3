/* Which sides of an arrangement's pieces the medium reaches from far away. */
#ifndef HYBEM_REPAIR_WETTED_FLOOD_H
#define HYBEM_REPAIR_WETTED_FLOOD_H

#include "repair/wetted/arrangement.h"

/* Sets `wet` in each leaf, and lists the free sides. False when out of memory. */
bool hybem_flood(hybem_arrangement *arrangement);

#endif
