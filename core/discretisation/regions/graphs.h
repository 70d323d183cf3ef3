/* The borders over one interval of a cell, where none begins, ends or has a corner. */
#ifndef HYBEM_DISCRETISATION_REGIONS_GRAPHS_H
#define HYBEM_DISCRETISATION_REGIONS_GRAPHS_H

#include "discretisation/regions/partition.h"

typedef struct {
    int along;
    double ends[2];
    double doubts[2]; /* how far from each end the cuts were that it stands for */
} hybem_interval;

/* Appends the strips between the borders; or nothing, and is false, if no polynomials fit them. */
bool hybem_interval_fit(hybem_sampler *sampler, const hybem_border_precision *precision,
                        const hybem_region_cell *cell, hybem_interval interval,
                        hybem_partition *partition);

#endif
