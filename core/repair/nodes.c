/* Welding, through a hash table of the cells of a grid. */
#include <stdint.h>
#include <string.h>

#include "repair/mesh_repairs.h"

typedef struct {
    vec3 *nodes; /* those kept */
    int count;
    int *slots; /* a kept node plus 1, or 0 */
    size_t mask;
    double tolerance;
} welder;

/* Cells are wide, so that most points need only their own. They are offset, so that no border
 * between them lies at a round coordinate. */
static int64_t cell_of(const welder *w, double x)
{
    const double width = 32 * w->tolerance, offset = 0.4142;
    return (int64_t)floor(x / width + offset);
}

static size_t first_slot(const welder *w, const int64_t cell[3])
{
    uint64_t hash = 0;
    for (int c = 0; c < 3; c++) {
        hash = (hash + (uint64_t)cell[c]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return hash & w->mask;
}

static int find_duplicate(const welder *w, vec3 x)
{
    int64_t low[3], high[3], cell[3];
    for (int c = 0; c < 3; c++) {
        low[c] = cell_of(w, x.at[c] - w->tolerance);
        high[c] = cell_of(w, x.at[c] + w->tolerance);
    }
    for (cell[0] = low[0]; cell[0] <= high[0]; cell[0]++)
        for (cell[1] = low[1]; cell[1] <= high[1]; cell[1]++)
            for (cell[2] = low[2]; cell[2] <= high[2]; cell[2]++)
                for (size_t s = first_slot(w, cell); w->slots[s]; s = (s + 1) & w->mask)
                    if (v3_distance(w->nodes[w->slots[s] - 1], x) <= w->tolerance)
                        return w->slots[s] - 1;
    return -1;
}

static int keep(welder *w, vec3 x, bool loose, hybem_repair_counts *done)
{
    const int duplicate = loose ? find_duplicate(w, x) : -1;
    if (duplicate >= 0) {
        const double gap = v3_distance(w->nodes[duplicate], x);
        done->welded += gap > 0;
        done->widest = max2(done->widest, gap);
        return duplicate;
    }
    if (loose) {
        size_t s = first_slot(w, (int64_t[]){cell_of(w, x.x), cell_of(w, x.y), cell_of(w, x.z)});
        while (w->slots[s])
            s = (s + 1) & w->mask;
        w->slots[s] = w->count + 1;
    }
    w->nodes[w->count] = x;
    return w->count++;
}

/* Heuristic: a grid of 32^3 cells, for meshes that do not fit in the cache. */
enum { GATHER_BITS = 5, FEWEST_TO_GATHER = 50000 };

/* The cell of a coarse grid, numbered along Morton's curve. */
static int place_of(vec3 x, double extent)
{
    int place = 0;
    for (int c = 0; c < 3; c++) {
        const int cell = (int)(clamp(x.at[c] / extent + 0.5, 0, 0.999) * (1 << GATHER_BITS));
        for (int bit = 0; bit < GATHER_BITS; bit++)
            place |= (cell >> bit & 1) << (3 * bit + c);
    }
    return place;
}

static bool reorder(hybem_facets *facets, const int *order)
{
    hybem_face *faces = NULL;
    int *links = NULL;
    if (!HYBEM_NEW(faces, facets->face_count) || !HYBEM_NEW(links, facets->links.count)) {
        free(faces);
        return false;
    }
    size_t first = 0;
    for (int f = 0; f < facets->face_count; f++) {
        const size_t size = (size_t)hybem_face_size(facets, order[f]);
        faces[f] = facets->faces[order[f]];
        memcpy(links + first, hybem_face_links(facets, order[f]), size * sizeof *links);
        faces[f].first = first;
        first += size;
    }
    memcpy(facets->faces, faces, (size_t)facets->face_count * sizeof *faces);
    memcpy(facets->links.items, links, first * sizeof *links);
    free(faces);
    free(links);
    return true;
}

bool hybem_facets_gather(hybem_facets *facets, double extent)
{
    int *places = NULL, jumps = 0;
    if (facets->face_count < FEWEST_TO_GATHER)
        return true;
    if (!HYBEM_NEW(places, facets->face_count))
        return false;
    for (int f = 0; f < facets->face_count; f++) {
        places[f] = place_of(hybem_face_point(facets, f, 0), extent);
        jumps += f > 0 && places[f] != places[f - 1];
    }
    hybem_groups sorted = {0};
    const bool ok = jumps < facets->face_count / 2 ||
                    (hybem_groups_init(&sorted, 1 << 3 * GATHER_BITS, (size_t)facets->face_count,
                                       places, NULL) &&
                     reorder(facets, sorted.items));
    HYBEM_FREE_ALL(places, sorted.start, sorted.items);
    return ok;
}

bool hybem_facets_weld(hybem_facets *facets, const bool *loose, double tolerance,
                       hybem_repair_counts *done)
{
    welder w = {.mask = 15, .tolerance = tolerance};
    while (w.mask < (size_t)facets->node_count + facets->node_count / 4)
        w.mask = 2 * w.mask + 1;
    int *renamed = NULL; /* plus 1 */
    const bool ok = HYBEM_NEW(w.nodes, facets->node_count) && HYBEM_NEW(w.slots, w.mask + 1) &&
                    HYBEM_NEW(renamed, facets->node_count);
    for (int f = 0; ok && f < facets->face_count; f++) {
        int *links = hybem_face_links(facets, f);
        for (int k = 0; k < hybem_face_size(facets, f); k++) {
            const int old = links[k];
            if (!renamed[old])
                renamed[old] = 1 + keep(&w, facets->nodes[old], !loose || loose[old], done);
            links[k] = renamed[old] - 1;
        }
    }
    HYBEM_FREE_ALL(w.slots, renamed, facets->nodes);
    facets->nodes = w.nodes;
    facets->node_capacity = (size_t)w.count;
    facets->node_count = w.count;
    return ok;
}
