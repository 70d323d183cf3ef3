#include "geometry/zones.h"

#include <math.h>

double zones_excess(const hybem_surface *mesh, const hybem_demands *demands)
{
    double greatest = 0, width = 0;
    for (int k = 0; k < demands->count; k++)
        greatest = fmax(greatest, hybem_surface_excess(mesh, &demands->items[k], &width));
    return greatest;
}

/* Among the zones from `first` to `end` that hold a point. */
static double least_span(const zone *first, const zone *end, const double x[3])
{
    double least = INFINITY;
    for (const zone *place = first; place < end; place++) {
        const double *middle = place->middle;
        if (hypot(hypot(x[0] - middle[0], x[1] - middle[1]), x[2] - middle[2]) <= place->radius)
            least = fmin(least, place->span);
    }
    return least;
}

bool zones_add(zone_list *zones, const hybem_surface *mesh, int per_circle,
               const hybem_demands *demands)
{
    /* The deviation falls as size^power. Remeshing moves all nodes, which changes the deviations by
     * a factor of a few, so the new size aims at only `aim` times the deviation allowed. */
    const double power = hybem_surface_describe(mesh)->degree + 1, aim = 0.3;
    const double least = 0.2, most = 0.8; /* of the factor on the size */
    int count = zones->count;
    for (const hybem_demand *demand = demands->items; demand < demands->items + demands->count;
         demand++) {
        double width = 0;
        const double excess = hybem_surface_excess(mesh, demand, &width) / aim;
        if (excess <= 1)
            continue;
        const zone *old_end = zones->items + zones->count;
        const double span =
            fmax(least, fmin(most, pow(excess, -1 / power))) *
            fmin(width * per_circle, least_span(zones->items, old_end, demand->middle));
        if (least_span(old_end, zones->items + count, demand->middle) <= 1.1 * span)
            continue;
        if (count == MOST_ZONES)
            return false;
        zones->items[count++] =
            (zone){{demand->middle[0], demand->middle[1], demand->middle[2]}, demand->radius, span};
    }
    const bool added = count > zones->count;
    zones->count = count;
    return added;
}
