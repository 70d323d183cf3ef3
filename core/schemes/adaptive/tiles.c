#include "schemes/adaptive/tiles.h"

#include "schemes/adaptive/roots.h"

/* A tile's singularities are this many half-lengths away, and its sides bend at most this share of
 * their half-lengths. Empirical, with a margin: test_auto.c still passes with either relaxed
 * twofold. */
static const double least_clearance = 1.3, most_bend = 0.55;
/* The share of the distance to a singularity, as estimated from 8 Chebyshev coefficients, that is
 * trusted. A safety margin. */
static const double trusted_decay = 0.85;
/* Cutting ends at a singularity on the element: at this half-side or quarter area, at this many
 * tiles, or once a tile's share of an integral is this share of the tolerance. */
static const double least_half = 1e-4, least_area = 1e-7, most_tiles = 2000, negligible_share = 0.1;

static double coordinate(const hybem_tile *tile, int d, double s)
{
    return (tile->range[d][0] * (1 - s) + tile->range[d][1] * (1 + s)) / 2;
}

/* In one direction and in the tile's own coordinates. */
typedef struct {
    double chord, bend, clearance;
} shape;

static vec3 point_on_line(const hybem_element *element, const hybem_tile *tile, int d, double s,
                          double across)
{
    double at[2];
    at[d] = coordinate(tile, d, s);
    at[1 - d] = coordinate(tile, 1 - d, across);
    return hybem_element_offset(element, at);
}

/* Chebyshev coefficients fall as rho^-k, where rho belongs to the nearest singularity. */
static double decay_on_line(const hybem_element *element, const hybem_tile *tile, int d,
                            double across, double chord)
{
    enum { POINTS = 8 };
    vec3 modes[POINTS] = {{.at = {0}}};
    for (int i = 0; i < POINTS; i++) {
        const double s = cos(HYBEM_PI * (i + 0.5) / POINTS);
        const vec3 x = point_on_line(element, tile, d, s, across);
        double before = 1, now = s;
        for (int k = 2; k < POINTS; k++) {
            const double next = 2 * s * now - before;
            before = now;
            now = next;
            modes[k] = v3_step(modes[k], 2.0 / POINTS * now, x);
        }
    }
    double log_rho = 10;
    for (int k = 3; k < POINTS; k++) {
        const double size = v3_norm(modes[k]) - 1e-14 * element->radius;
        if (size > 0)
            log_rho = min2(log_rho, log(chord / size) / (k - 1));
    }
    return trusted_decay * sinh(max2(log_rho, 0));
}

static shape measure_shape(const hybem_element *element, const hybem_tile *tile, int d)
{
    shape found = {0, 0, 1e4};
    for (int across = -1; across <= 1; across++) {
        const vec3 low = point_on_line(element, tile, d, -1, across);
        const vec3 high = point_on_line(element, tile, d, 1, across);
        const vec3 middle = point_on_line(element, tile, d, 0, across);
        found.chord = max2(found.chord, v3_distance(low, high) / 2);
        found.bend = max2(found.bend, v3_distance(v3_scale(0.5, v3_add(low, high)), middle));
    }
    for (int across = -1; across <= 1 && (element->rational || element->degree[d] > 2); across++)
        found.clearance =
            min2(found.clearance, decay_on_line(element, tile, d, across, found.chord));
    return found;
}

static void clear_of_roots(const hybem_samples *h, shape shapes[2])
{
    double a[2];
    HYBEM_SIMD_PICK(hybem_root_code, hybem_isa_chosen())->ellipses(h, a);
    for (int d = 0; d < 2; d++)
        shapes[d].clearance = min2(shapes[d].clearance, sqrt(max2(a[d] * a[d] - 1, 0)));
}

/* The area element is the root of N . N, N = x_xi cross x_eta. The zero of N on a collapsed side
 * is a harmless polynomial factor, and is divided out. Gives the greatest |N|. */
static double clear_of_area_roots(const hybem_element *element, const hybem_tile *tile,
                                  shape shapes[2])
{
    hybem_samples h = {{{0}}};
    double greatest = 0;
    for (int k = 0; k < 9; k++) {
        const int column = k % 3, row = k / 3;
        double at[2] = {coordinate(tile, 0, column - 1), coordinate(tile, 1, row - 1)};
        for (int side = 0; side < 4; side++)
            if (element->collapsed >> side & 1)
                at[hybem_side_axis(side)] = clamp(at[hybem_side_axis(side)], -1 + 1e-6, 1 - 1e-6);
        const hybem_frame frame = hybem_element_frame(element, at);
        const vec3 area =
            v3_scale(1 / (element->radius * element->radius), hybem_frame_area(&frame));
        greatest = max2(greatest, v3_norm(area));
        for (int c = 0; c < 3; c++)
            h.at[c][k] = area.at[c] / hybem_element_taper(element, at);
    }
    clear_of_roots(&h, shapes);
    return greatest;
}

static void clear_of_source(const hybem_element *element, const hybem_tile *tile, vec3 source,
                            shape shapes[2])
{
    hybem_samples h = {{{0}}};
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++) {
            const vec3 x = v3_add(element->anchor, point_on_line(element, tile, 0, i - 1, j - 1));
            for (int c = 0; c < 3; c++)
                h.at[c][3 * j + i] = x.at[c] - source.at[c];
        }
    clear_of_roots(&h, shapes);
}

typedef struct {
    hybem_tiling *tiling;
    const hybem_element *element;
    bool area;
    const vec3 *source;
    double tolerance;
} cutter;

static bool cut(const cutter *job, hybem_tile tile)
{
    shape shapes[2] = {measure_shape(job->element, &tile, 0),
                       measure_shape(job->element, &tile, 1)};
    const double half[2] = {(tile.range[0][1] - tile.range[0][0]) / 2,
                            (tile.range[1][1] - tile.range[1][0]) / 2};
    if (job->source)
        clear_of_source(job->element, &tile, *job->source, shapes);
    /* Where the area element really vanishes, cutting ends once the tile no longer counts. */
    const double density = job->area ? clear_of_area_roots(job->element, &tile, shapes) : 1;
    const bool negligible = density * max2(half[0], half[1]) < negligible_share * job->tolerance;
    double need[2];
    for (int d = 0; d < 2; d++)
        need[d] = half[d] < least_half || half[0] * half[1] < least_area
                      ? 0
                      : max2(least_clearance / (shapes[d].clearance + 1e-9),
                             shapes[d].bend / (most_bend * shapes[d].chord + 1e-300));
    if (max2(need[0], need[1]) > 1 && !negligible && job->tiling->count < most_tiles) {
        const int d =
            need[1] * sqrt(half[1]) > need[0] * sqrt(half[0]) ? need[1] > 1 : need[0] <= 1;
        hybem_tile upper = tile;
        tile.range[d][1] = upper.range[d][0] = coordinate(&tile, d, 0);
        return cut(job, tile) && cut(job, upper);
    }
    hybem_tiling *tiling = job->tiling;
    for (int d = 0; d < 2; d++) {
        tile.clear[d] = max2(shapes[d].clearance, least_clearance) * half[d];
        tiling->speed[d] = max2(tiling->speed[d], (shapes[d].chord + 2 * shapes[d].bend) / half[d]);
        tiling->bend[d] = max2(tiling->bend[d], shapes[d].bend / (half[d] * half[d]));
    }
    if (!HYBEM_RESERVE(tiling->items, tiling->capacity, tiling->count + 1))
        return false;
    tiling->items[tiling->count++] = tile;
    return true;
}

bool hybem_tiling_init(hybem_tiling *tiling, const hybem_element *element, bool area,
                       const vec3 *source, double tolerance)
{
    *tiling = (hybem_tiling){.capacity = 1};
    return HYBEM_NEW(tiling->items, 1) && cut(&(cutter){tiling, element, area, source, tolerance},
                                              (hybem_tile){.range = {{-1, 1}, {-1, 1}}});
}
