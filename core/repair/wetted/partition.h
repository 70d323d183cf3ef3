/* Cuts the plates of an arrangement into pieces that no trace runs through. */
#ifndef HYBEM_REPAIR_WETTED_PARTITION_H
#define HYBEM_REPAIR_WETTED_PARTITION_H

#include "repair/wetted/arrangement.h"

/* Also marks the pieces that are covered. False when out of memory. */
bool hybem_partition_plates(hybem_arrangement *arrangement);

#endif
