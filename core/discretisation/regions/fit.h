/* The borders in a window as graphs. The window is cut across wherever a border meets a side or has
 * a corner. Between two such cuts, each line along the window passes the same regions in the same
 * order, and the places where they change are fitted by polynomials. */
#ifndef HYBEM_DISCRETISATION_REGIONS_FIT_H
#define HYBEM_DISCRETISATION_REGIONS_FIT_H

#include "discretisation/regions/partition.h"

/* Replaces the pieces, and says whether the borders are smooth graphs over the direction across
 * `along`. The cell may gain witnesses. */
bool hybem_cell_fit(hybem_sampler *sampler, const hybem_border_precision *precision,
                    hybem_region_cell *cell, int along, hybem_partition *partition);

#endif
