/* Where the regions of a body are: a scan on a grid, and a denser search for one that it misses. */
#ifndef HYBEM_DISCRETISATION_REGIONS_SCAN_H
#define HYBEM_DISCRETISATION_REGIONS_SCAN_H

#include "discretisation/regions/sampler.h"

/* Of the body's size. A grid with this step has a point in every disc of diameter 0.005. */
#define HYBEM_SCAN_STEP 0.0035

/* A point whose region is known. */
typedef struct {
    double at[2];
    int region;
} hybem_witness;

typedef struct {
    hybem_witness *items;
    int count;
    size_t capacity;
} hybem_witnesses;

bool hybem_witnesses_add(hybem_witnesses *list, hybem_witness witness);

/* A rectangle in an element's coordinates. */
typedef struct {
    double low[2], high[2];
    double scale[2]; /* about the greatest length on the surface of a unit of each coordinate */
} hybem_window;

hybem_window hybem_window_of(const hybem_element *element, const double low[2],
                             const double high[2]);

static inline double hybem_window_length(const hybem_window *window, int d)
{
    return window->scale[d] * (window->high[d] - window->low[d]);
}

/* Of a region, as far as a scan can tell. */
typedef struct {
    double area, perimeter;
} hybem_region_size;

/* Adds the points of a grid that have a neighbour in another region. With `sizes`, which is indexed
 * by the region + 1, it adds to them too, and lowers *narrowest to the width of any feature that is
 * typically thinner than a step. */
void hybem_window_scan(hybem_sampler *sampler, const hybem_window *window, const int steps[2],
                       hybem_witnesses *witnesses, hybem_region_size *sizes, double *narrowest);

/* The length of the shorter of the two coordinate lines through a point, within its region; but at
 * most about `reach`. */
double hybem_width_at(hybem_sampler *sampler, const hybem_witness *point, double reach);

/* Tries one region alone at millions of quasi-random points, until `most` lie in it. Gives their
 * number. */
int hybem_region_search(const hybem_conditions *conditions, const hybem_mesh *mesh, int body,
                        int region, hybem_host *found, int most);

#endif
