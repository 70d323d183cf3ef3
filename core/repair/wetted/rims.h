/* The openings of a wetted surface. Their rims are chains of free sides, other than those that are
 * merely the outline of a plane sheet, a fin or a small flap. */
#ifndef HYBEM_REPAIR_WETTED_RIMS_H
#define HYBEM_REPAIR_WETTED_RIMS_H

#include "repair/wetted/arrangement.h"

typedef struct {
    hybem_openings openings;
    hybem_facets lids;  /* a fan of triangles over each opening, with the labels at its rim */
    double curved_area; /* of the sheets that are not plane */
} hybem_rims;

/* The arrangement is flooded. False when out of memory. */
bool hybem_rims_find(hybem_rims *rims, const hybem_arrangement *arrangement);

#endif
