/* An element as strips that each lie in one region. Where the borders are no graphs in either
 * direction, as around a closed one, it is divided into cells until they are. */
#ifndef HYBEM_DISCRETISATION_REGIONS_CELLS_H
#define HYBEM_DISCRETISATION_REGIONS_CELLS_H

#include "discretisation/regions/fit.h"

/* Of the sampler's element. The pieces agree with the witnesses. */
void hybem_element_partition(hybem_sampler *sampler, const hybem_border_precision *precision,
                             const hybem_witnesses *witnesses, hybem_partition *partition);

#endif
