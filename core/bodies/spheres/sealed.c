/* Floods a grid from outside, and keeps the spheres that have a flooded point nearby. */
#include "bodies/spheres/sealed.h"

#include <string.h>

enum { OPEN, SOLID, FLOODED };
/* These bound the time and the memory. */
enum { MOST_POINTS = 1 << 26, POINTS_A_SPHERE = 500 };
/* Heuristic: spheres stay up to this many spacings deep in a crevice. */
static const double crevice_depth = 2;

typedef struct {
    unsigned char *points; /* x runs fastest */
    int counts[3];
    vec3 low;
    double spacing;
} grid;

/* Marks the points in a ball as solid, or else looks for a flooded one. The grid holds the ball. */
static bool scan_ball(const grid *self, vec3 center, double radius, bool mark)
{
    const vec3 c = v3_scale(1 / self->spacing, v3_sub(center, self->low));
    const double r = radius / self->spacing;
    for (int k = (int)(c.z - r) + 1; k <= (int)(c.z + r); k++)
        for (int j = (int)(c.y - r) + 1; j <= (int)(c.y + r); j++) {
            const double square = r * r - (k - c.z) * (k - c.z) - (j - c.y) * (j - c.y);
            if (square <= 0)
                continue;
            const double half = sqrt(square);
            const int first = (int)(c.x - half) + 1;
            const size_t length = (size_t)((int)(c.x + half) + 1 - first);
            unsigned char *row =
                self->points + ((size_t)k * self->counts[1] + j) * self->counts[0] + first;
            if (mark)
                memset(row, SOLID, length);
            else if (memchr(row, FLOODED, length))
                return true;
        }
    return false;
}

/* Row by row: fills the run about a seed, and seeds each run beside it. The grid's outer layers are
 * all open, so it does no harm that a row goes on in the next. */
static bool flood(const grid *self)
{
    const int row = self->counts[0], layer = row * self->counts[1], all = layer * self->counts[2];
    const int steps[4] = {row, -row, layer, -layer};
    unsigned char *points = self->points;
    hybem_ints seeds = {0};
    bool ok = hybem_ints_add(&seeds, 0);
    while (ok && seeds.count > 0) {
        int first = seeds.items[--seeds.count], end = first;
        if (points[first] != OPEN)
            continue;
        while (first > 0 && points[first - 1] == OPEN)
            first--;
        while (end < all && points[end] == OPEN)
            end++;
        memset(points + first, FLOODED, (size_t)(end - first));
        for (int s = 0; s < 4; s++) {
            const int from = max_int(first + steps[s], 0), to = min_int(end + steps[s], all);
            for (int k = from; ok && k < to; k++)
                if (points[k] == OPEN && (k == from || points[k - 1] != OPEN))
                    ok = hybem_ints_add(&seeds, k);
        }
    }
    free(seeds.items);
    return ok;
}

bool hybem_drop_sealed_spheres(const hybem_sphere_set *set, double spacing, bool *kept)
{
    const double reach = crevice_depth * spacing;
    const hybem_box box = hybem_box_widened(&set->tree.nodes[0].box, reach + spacing);
    const vec3 sides = v3_step(v3(1, 1, 1), 1 / spacing, v3_sub(box.high, box.low));
    if (!(sides.x * sides.y * sides.z <= min2(MOST_POINTS, (double)POINTS_A_SPHERE * set->count)))
        return true;
    grid self = {NULL, {(int)sides.x, (int)sides.y, (int)sides.z}, box.low, spacing};
    if (!HYBEM_NEW(self.points, (size_t)self.counts[0] * self.counts[1] * self.counts[2]))
        return false;
    for (int k = 0; k < set->count; k++) {
        const hybem_sphere *sphere = &set->items[set->tree.order[k]];
        scan_ball(&self, sphere->center, sphere->radius, true);
    }
    const bool flooded = flood(&self);
    for (int k = 0; flooded && k < set->count; k++) {
        const int s = set->tree.order[k];
        kept[s] =
            kept[s] && scan_ball(&self, set->items[s].center, set->items[s].radius + reach, false);
    }
    free(self.points);
    return flooded;
}
