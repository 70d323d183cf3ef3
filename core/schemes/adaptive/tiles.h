/* An element cut into tiles on each of which its own map is mild: nearly quadratic, and analytic
 * well beyond the tile. Most elements are one tile. */
#ifndef HYBEM_SCHEMES_ADAPTIVE_TILES_H
#define HYBEM_SCHEMES_ADAPTIVE_TILES_H

#include "nurbs/element.h"

typedef struct {
    double range[2][2]; /* of xi, and of eta */
    double clear[2];    /* how far from the tile, in each coordinate, the map stays analytic */
} hybem_tile;

typedef struct {
    hybem_tile *items;
    int count;
    size_t capacity;
    /* Bounds, over the whole element and for each direction, of |x'| and |x''| / 2. */
    double speed[2], bend[2];
} hybem_tiling;

/* With `area`, the length of x_xi cross x_eta must be smooth too, and with a `source` the distance
 * from it. False when out of memory. */
bool hybem_tiling_init(hybem_tiling *tiling, const hybem_element *element, bool area,
                       const vec3 *source, double tolerance);

#endif
