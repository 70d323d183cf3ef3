#include "repair/wetted/path.h"

/* Whether x lies more than `margin` outside a side. Most do, and this needs no square root. */
static bool misses(const hybem_arrangement *a, const hybem_plate *plate, vec3 x, double margin)
{
    vec3 from = a->facets->nodes[plate->node[plate->corners - 1]];
    for (int k = 0; k < plate->corners; k++) {
        const vec3 to = a->facets->nodes[plate->node[k]], along = v3_sub(to, from);
        const double out = v3_dot(v3_cross(along, plate->normal), v3_sub(x, from));
        if (out > 0 && out * out > margin * margin * v3_dot(along, along))
            return true;
        from = to;
    }
    return false;
}

void hybem_path_meet(const hybem_arrangement *arrangement, int plate, vec3 x, double distance,
                     bool from_back, hybem_hit *first)
{
    const double least = HYBEM_CLEARANCE * arrangement->tolerance;
    if (distance >= first->distance || misses(arrangement, &arrangement->plates[plate], x, least))
        return;
    const int leaf = hybem_leaf_at(arrangement, plate, x);
    if (arrangement->pieces[leaf].covered)
        return;
    hybem_polygon polygon;
    hybem_piece_polygon(arrangement, leaf, &polygon);
    *first = (hybem_hit){distance, hybem_polygon_depth(&polygon, x) > least
                                       ? hybem_side_number(leaf, from_back)
                                       : HYBEM_UNCERTAIN};
}
