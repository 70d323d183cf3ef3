/* Where the plates of an arrangement cross, touch or coincide. */
#ifndef HYBEM_REPAIR_WETTED_TRACES_H
#define HYBEM_REPAIR_WETTED_TRACES_H

#include "repair/wetted/arrangement.h"

/* Lists the traces and the pairs that coincide, and marks the plates. False when out of memory. */
bool hybem_find_traces(hybem_arrangement *arrangement);

#endif
