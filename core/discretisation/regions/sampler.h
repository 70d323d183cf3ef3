/* The region at points and along lines of one element. A formula only says whether it holds, so
 * borders are found by bisection between samples. */
#ifndef HYBEM_DISCRETISATION_REGIONS_SAMPLER_H
#define HYBEM_DISCRETISATION_REGIONS_SAMPLER_H

#include "problem/conditions.h"

enum { HYBEM_SAMPLER_SLOTS = 1024, HYBEM_SAMPLER_NEIGHBOURS = 6 };

/* Starts zeroed, and belongs to one thread. After a failure it samples no more, and keeps the
 * status for its user to look at. */
typedef struct {
    const hybem_conditions *conditions;
    const hybem_mesh *mesh;
    int element;
    hybem_status status;
    hybem_error *err;
    /* Of many regions, the last one found is tried first, and then those that have followed it. */
    int last, unchecked;
    int neighbours[HYBEM_SAMPLER_SLOTS][HYBEM_SAMPLER_NEIGHBOURS];
} hybem_sampler;

void hybem_sampler_start(hybem_sampler *sampler, const hybem_conditions *conditions,
                         const hybem_mesh *mesh, int element, hybem_error *err);
int hybem_sample(hybem_sampler *sampler, const double at[2]);
/* The same, with coordinate `along` at s and the other at `across`. */
int hybem_sample_on(hybem_sampler *sampler, int along, double across, double s);
/* Each sets the status. The first is for borders that are too many, or mere rounding noise. */
void hybem_sampler_give_up(hybem_sampler *sampler, const double at[2]);
void hybem_sampler_out_of_memory(hybem_sampler *sampler);

/* A stretch of a line within one region. It ends where the next begins. */
typedef struct {
    double start;
    int region;
} hybem_segment;

/* Coordinate `along` runs from `from` to `to`, and the other is `across`. */
typedef struct {
    int along;
    double across, from, to;
    hybem_segment *segments;
    int count;
    size_t capacity;
} hybem_scan_line;

static inline double hybem_segment_end(const hybem_scan_line *line, int k)
{
    return k + 1 < line->count ? line->segments[k + 1].start : line->to;
}

/* Finds the segments from samples at equal steps, and at some ascending `hints`. */
void hybem_line_scan(hybem_sampler *sampler, hybem_scan_line *line, double steps,
                     const double *hints, int hint_count);

#endif
