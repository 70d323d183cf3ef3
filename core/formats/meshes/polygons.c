/* Polygons and strips as triangles. A polygon loses its best-shaped ear until none is left. */
#include "formats/meshes/cells.h"

enum { MOST_CORNERS = 10000 };
/* Corners in a straight row are out of line by rounding, up to about this angle. */
static const double STRAIGHT = 1e-5;

typedef struct {
    vec3 x; /* from the first corner */
    int node, before, after;
    double quality; /* of the ear here; 0 if this is none */
} corner;

/* Twice the signed area. */
static double turn(vec3 normal, vec3 a, vec3 b, vec3 c)
{
    return v3_dot(normal, v3_cross(v3_sub(b, a), v3_sub(c, a)));
}

static double distance_squared(vec3 a, vec3 b)
{
    return v3_dot(v3_sub(a, b), v3_sub(a, b));
}

/* An ear holds no other corner, nor has one within `margin` of its cut. Corners may come twice,
 * where a slit leads to a hole. */
static double ear_quality(const corner *ring, int tip, vec3 normal, double margin)
{
    const vec3 a = ring[ring[tip].before].x, b = ring[tip].x, c = ring[ring[tip].after].x;
    const double area = turn(normal, a, b, c), cut = distance_squared(a, c);
    if (!(area > 0))
        return 0;
    for (int k = ring[ring[tip].after].after; k != ring[tip].before; k = ring[k].after) {
        const vec3 x = ring[k].x;
        if (turn(normal, c, a, x) >= -margin * cut && turn(normal, a, b, x) >= 0 &&
            turn(normal, b, c, x) >= 0 && distance_squared(x, a) > 0 &&
            distance_squared(x, b) > 0 && distance_squared(x, c) > 0)
            return 0;
    }
    return area / (distance_squared(a, b) + distance_squared(b, c) + cut);
}

/* Cuts off ears while there are any, and returns a corner of what is left. */
static int clip_ears(hybem_cells *cells, corner *ring, int start, vec3 normal, double margin)
{
    int k = start;
    do
        ring[k].quality = ear_quality(ring, k, normal, margin);
    while ((k = ring[k].after) != start);
    while (ring[start].after != ring[start].before) {
        int best = start;
        for (k = ring[start].after; k != start; k = ring[k].after)
            best = ring[k].quality > ring[best].quality ? k : best;
        if (!(ring[best].quality > 0))
            break;
        const int before = ring[best].before, after = ring[best].after;
        hybem_cells_add_triangle(cells, ring[before].node, ring[best].node, ring[after].node);
        ring[before].after = start = after;
        ring[after].before = before;
        ring[before].quality = ear_quality(ring, before, normal, margin);
        ring[after].quality = ear_quality(ring, after, normal, margin);
    }
    return start;
}

static void triangulate(hybem_cells *cells, corner *ring)
{
    const int *nodes = cells->cell.items;
    int count = 0;
    vec3 normal = v3(0, 0, 0);
    for (int k = 0; k < cells->cell.count; k++) {
        const vec3 x = v3_sub(cells->facets.nodes[nodes[k]], cells->facets.nodes[nodes[0]]);
        if (count && distance_squared(x, ring[count - 1].x) == 0)
            continue;
        normal = count ? v3_add(normal, v3_cross(ring[count - 1].x, x)) : normal;
        ring[count] = (corner){x, nodes[k], count - 1, count + 1, 0};
        count++;
    }
    count -= count > 1 && v3_norm(ring[count - 1].x) == 0;
    ring[0].before = count - 1;
    ring[count - 1].after = 0;
    const vec3 unit = v3_unit(normal);
    const int rest = clip_ears(cells, ring, clip_ears(cells, ring, 0, unit, STRAIGHT), unit, 0);
    /* What is left must have no area, and is then dropped among the repairs. */
    for (int k = ring[rest].after; k != rest && ring[k].after != rest; k = ring[k].after) {
        const corner *a = &ring[rest], *b = &ring[k], *c = &ring[b->after];
        const double area = v3_norm(v3_cross(v3_sub(b->x, a->x), v3_sub(c->x, a->x)));
        if (!(area <= STRAIGHT * (distance_squared(a->x, b->x) + distance_squared(a->x, c->x))))
            hybem_scan_fail(&cells->scan, "a polygon crosses itself; correct the order of its "
                                          "corners, or export triangles");
        hybem_cells_add_triangle(cells, a->node, b->node, c->node);
    }
}

void hybem_cells_add_polygon(hybem_cells *cells)
{
    const int count = cells->cell.count;
    if (count < 3 || count > MOST_CORNERS)
        hybem_scan_fail(&cells->scan, "a face has %d corners; give it 3 to %d", count,
                        MOST_CORNERS);
    corner *ring = NULL;
    if (count <= 4)
        hybem_cells_add(
            cells, (hybem_cell_kind){count == 3 ? HYBEM_CELL_TRIANGLE : HYBEM_CELL_QUAD, 1, count});
    else if (!cells->scan.status && HYBEM_NEW(ring, count))
        triangulate(cells, ring);
    else
        hybem_scan_allocated(&cells->scan, false);
    free(ring);
    cells->cell.count = 0;
}

void hybem_cells_add_strip(hybem_cells *cells)
{
    const int *nodes = cells->cell.items;
    for (int k = 0; k + 2 < cells->cell.count && !cells->scan.status; k++) {
        const int a = nodes[k + k % 2], b = nodes[k + 1 - k % 2], c = nodes[k + 2];
        if (a != b && b != c && c != a) /* a strip turns by repeating a node */
            hybem_cells_add_triangle(cells, a, b, c);
    }
    cells->cell.count = 0;
}
