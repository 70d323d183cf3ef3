#include "geometry/spots.h"

#include <math.h>

double spots_excess(const hybem_surface *mesh, const hybem_demands *demands)
{
    double greatest = 0, width = 0;
    for (int k = 0; k < demands->count; k++)
        greatest = fmax(greatest, hybem_surface_excess(mesh, &demands->items[k], &width));
    return greatest;
}

/* Among the spots from `first` to `end` that hold a point. */
static double least_span(const spot *first, const spot *end, const double x[3])
{
    double least = INFINITY;
    for (const spot *place = first; place < end; place++) {
        const double *middle = place->middle;
        if (hypot(hypot(x[0] - middle[0], x[1] - middle[1]), x[2] - middle[2]) <= place->radius)
            least = fmin(least, place->span);
    }
    return least;
}

bool spots_add(spot_list *spots, const hybem_surface *mesh, int per_circle,
               const hybem_demands *demands)
{
    /* The error falls with this power of the elements' size. Each new mesh moves all the nodes, and
     * so the deviations by a factor of a few; hence the low aim. */
    const double power = hybem_surface_describe(mesh)->degree + 1, aim = 0.3;
    const double least = 0.2, most = 0.8; /* of the factor on the size */
    int count = spots->count;
    for (const hybem_demand *demand = demands->items; demand < demands->items + demands->count;
         demand++) {
        double width = 0;
        const double excess = hybem_surface_excess(mesh, demand, &width) / aim;
        if (excess <= 1)
            continue;
        const spot *old_end = spots->items + spots->count;
        const double span =
            fmax(least, fmin(most, pow(excess, -1 / power))) *
            fmin(width * per_circle, least_span(spots->items, old_end, demand->middle));
        if (least_span(old_end, spots->items + count, demand->middle) <= 1.1 * span)
            continue;
        if (count == MOST_SPOTS)
            return false;
        spots->items[count++] =
            (spot){{demand->middle[0], demand->middle[1], demand->middle[2]}, demand->radius, span};
    }
    const bool added = count > spots->count;
    spots->count = count;
    return added;
}
