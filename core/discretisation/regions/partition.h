/* A window of an element in strips that each lie in one region, and how closely they must fit. */
#ifndef HYBEM_DISCRETISATION_REGIONS_PARTITION_H
#define HYBEM_DISCRETISATION_REGIONS_PARTITION_H

#include "discretisation/regions/scan.h"
#include "spaces/strips.h"

/* What may be given to the wrong region, on account of one region. */
typedef struct {
    double offset; /* by which its border may be moved */
    double area;   /* of a part that may be dropped */
} hybem_allowance;

/* How closely the borders of one body are followed. The lengths are on the surface. */
typedef struct {
    double size;
    double step, fine_step; /* between the samples of most lines, and of those that must see all */
    double thinnest;        /* of a panel */
    /* By the region + 1. NULL asks for a fit that is close against the window's own size. */
    const hybem_allowance *allowances;
} hybem_border_precision;

/* A window with what is known of it. */
typedef struct {
    hybem_window window;
    double inset[2];             /* of all lines from the sides */
    hybem_scan_line sides[2][2]; /* along each direction: the low one and the high one */
    hybem_witnesses witnesses;
    const hybem_witnesses *corners; /* of the regions, anywhere on the element */
} hybem_region_cell;

typedef struct {
    hybem_panel_strip strip;
    int region;
} hybem_region_strip;

/* An area that lies on the wrong side of the border between two regions. */
typedef struct {
    double area;
    int regions[2];
} hybem_misfit;

typedef struct {
    hybem_region_strip *pieces;
    hybem_misfit *misfits;
    int piece_count, misfit_count;
    size_t piece_capacity, misfit_capacity;
} hybem_partition;

void hybem_partition_add(hybem_sampler *sampler, hybem_partition *partition,
                         hybem_region_strip piece);
void hybem_partition_add_misfit(hybem_sampler *sampler, hybem_partition *partition,
                                hybem_misfit misfit);
void hybem_partition_free(hybem_partition *partition);

#endif
