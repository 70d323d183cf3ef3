#include "repair/wetted/partition.h"

/* Heuristic. A piece with more than FEW_TRACES is halved across their spread, if neither half keeps
 * more than `good_share` of them. That keeps the lines of short traces from running far. */
enum { FEW_TRACES = 6 };
static const double good_share = 0.8;
/* These bound the time and the memory for a tangle. */
enum { MOST_DEPTH = 400, MOST_PIECES = 1000000, MOST_PIECES_A_PLATE = 4 };

/* A part of a trace, with the normal of its line in the plate. */
typedef struct {
    vec3 ends[2], across;
} segment;

typedef struct {
    hybem_arrangement *arrangement;
    segment *stack; /* the segments in each piece on the way from the root */
    size_t capacity;
} cutter;

static vec3 middle_of(const segment *s)
{
    return v3_scale(0.5, v3_add(s->ends[0], s->ends[1]));
}

static hybem_cut cut_through(vec3 x, vec3 direction)
{
    return (hybem_cut){direction, v3_dot(direction, x), 0};
}

static bool halve_spread(const segment *segments, int count, vec3 normal, hybem_cut *cut)
{
    vec3 mean = v3(0, 0, 0), arm = mean;
    for (int k = 0; k < count; k++)
        mean = v3_step(mean, 1.0 / count, middle_of(&segments[k]));
    for (int k = 0; k < count; k++) {
        vec3 offset = v3_sub(middle_of(&segments[k]), mean);
        offset = v3_step(offset, -v3_dot(offset, normal), normal);
        arm = v3_dot(offset, offset) > v3_dot(arm, arm) ? offset : arm;
    }
    *cut = cut_through(mean, v3_unit(arm));
    int above = 0, below = 0;
    for (int k = 0; k < count; k++) {
        const double first = v3_dot(cut->direction, segments[k].ends[0]);
        const double last = v3_dot(cut->direction, segments[k].ends[1]);
        above += max2(first, last) >= cut->level;
        below += min2(first, last) <= cut->level;
    }
    return max_int(above, below) <= good_share * count;
}

/* A cut along a segment takes that one off the list. */
static hybem_cut choose_cut(const hybem_polygon *polygon, segment *segments, int *count)
{
    const vec3 *x = polygon->x;
    hybem_cut cut;
    if (polygon->count + 4 > HYBEM_MOST_CORNERS)
        return cut_through(x[0],
                           v3_unit(v3_cross(polygon->normal, v3_sub(x[polygon->count / 2], x[0]))));
    if (*count > FEW_TRACES && halve_spread(segments, *count, polygon->normal, &cut))
        return cut;
    int chosen = *count / 2;
    for (int k = 0; k < *count && *count <= FEW_TRACES; k++)
        if (v3_distance(segments[k].ends[0], segments[k].ends[1]) >
            v3_distance(segments[chosen].ends[0], segments[chosen].ends[1]))
            chosen = k;
    cut = cut_through(middle_of(&segments[chosen]), segments[chosen].across);
    segments[chosen] = segments[--*count];
    return cut;
}

static bool add_piece(hybem_arrangement *a, int parent, const hybem_polygon *polygon)
{
    if (!HYBEM_RESERVE(a->pieces, a->piece_capacity, a->piece_count + 1) ||
        !HYBEM_RESERVE(a->corners, a->corner_capacity, a->corner_count + polygon->count))
        return false;
    a->pieces[a->piece_count++] = (hybem_plate_piece){.plate = a->pieces[parent].plate,
                                                      .label = a->pieces[parent].label,
                                                      .first = a->corner_count,
                                                      .cut = -1,
                                                      .count = (unsigned char)polygon->count};
    for (int k = 0; k < polygon->count; k++)
        a->corners[a->corner_count++] = polygon->x[k];
    return true;
}

/* The piece's segments are those of the stack from `first` on. */
static bool split(cutter *c, int piece, size_t first, int count, int depth)
{
    hybem_arrangement *a = c->arrangement;
    a->tangled |=
        depth > MOST_DEPTH || a->piece_count > MOST_PIECES + MOST_PIECES_A_PLATE * a->plate_count;
    if (count == 0 || a->tangled)
        return true;
    hybem_polygon whole, parts[2];
    hybem_piece_polygon(a, piece, &whole);
    hybem_cut cut = choose_cut(&whole, c->stack + first, &count);
    hybem_polygon_clip(&whole, cut.direction, cut.level, a->tolerance / 2, &parts[0]);
    hybem_polygon_clip(&whole, v3_scale(-1, cut.direction), -cut.level, a->tolerance / 2,
                       &parts[1]);
    if (min_int(parts[0].count, parts[1].count) < 3)
        return split(c, piece, first, count, depth + 1);
    cut.above = a->piece_count;
    const size_t top = first + (size_t)count;
    if (!HYBEM_RESERVE(a->cuts, a->cut_capacity, a->cut_count + 1) ||
        !HYBEM_RESERVE(c->stack, c->capacity, top + (size_t)count) ||
        !add_piece(a, piece, &parts[0]) || !add_piece(a, piece, &parts[1]))
        return false;
    a->pieces[piece].cut = a->cut_count;
    a->cuts[a->cut_count++] = cut;
    for (int side = 0; side < 2; side++) {
        int inside = 0;
        for (size_t k = first; k < top; k++) {
            segment *part = &c->stack[top + (size_t)inside];
            *part = c->stack[k];
            inside += hybem_segment_crop(part->ends, &parts[side], a->tolerance);
        }
        if (!split(c, cut.above + side, top, inside, depth + 1))
            return false;
    }
    return true;
}

static bool cut_plate(cutter *c, int plate, const int *traces, size_t trace_count)
{
    const hybem_arrangement *a = c->arrangement;
    if (!HYBEM_RESERVE(c->stack, c->capacity, trace_count))
        return false;
    int count = 0;
    for (size_t k = 0; k < trace_count; k++) {
        const vec3 *ends = a->traces[traces[k]].ends;
        const vec3 across = v3_cross(a->plates[plate].normal, v3_sub(ends[1], ends[0]));
        if (v3_norm(across) > a->tolerance / 2)
            c->stack[count++] = (segment){{ends[0], ends[1]}, v3_unit(across)};
    }
    return split(c, plate, 0, count, 0);
}

static bool cut_plates(hybem_arrangement *a)
{
    int *keys = NULL;
    if (!HYBEM_NEW(keys, a->trace_count))
        return false;
    for (int t = 0; t < a->trace_count; t++)
        keys[t] = a->traces[t].plate;
    hybem_groups on = {0};
    cutter c = {.arrangement = a};
    bool ok = hybem_groups_init(&on, a->plate_count, (size_t)a->trace_count, keys, NULL);
    for (int p = 0; ok && p < a->plate_count; p++)
        ok = cut_plate(&c, p, on.items + on.start[p], on.start[p + 1] - on.start[p]);
    hybem_groups_free(&on);
    HYBEM_FREE_ALL(keys, c.stack);
    return ok;
}

/* Visits the leaves below a piece whose middles lie on another plate. If that one comes first it
 * covers them, and otherwise it gives them its groups. */
static bool overlay(hybem_arrangement *a, int piece, int other, const hybem_polygon *window)
{
    hybem_plate_piece *own = &a->pieces[piece];
    if (own->cut >= 0) {
        const hybem_cut *cut = &a->cuts[own->cut];
        bool reaches[2] = {false, false};
        for (int k = 0; k < window->count; k++)
            reaches[v3_dot(cut->direction, window->x[k]) < cut->level] = true;
        return (!reaches[0] || overlay(a, cut->above, other, window)) &&
               (!reaches[1] || overlay(a, cut->above + 1, other, window));
    }
    hybem_polygon polygon;
    hybem_piece_polygon(a, piece, &polygon);
    if (hybem_polygon_depth(window, hybem_polygon_middle(&polygon)) < -a->tolerance / 2)
        return true;
    own->covered |= other < own->plate;
    return own->covered || hybem_labels_unite(&a->labels, &own->label,
                                              a->facets->faces[a->plates[other].face].label);
}

bool hybem_partition_plates(hybem_arrangement *arrangement)
{
    hybem_arrangement *a = arrangement;
    bool ok = cut_plates(a);
    for (int k = 0; ok && !a->tangled && k < a->covered.count; k++) {
        const int first = a->covering.items[k], second = a->covered.items[k];
        hybem_polygon window;
        hybem_piece_polygon(a, first, &window);
        ok = overlay(a, second, first, &window);
        hybem_piece_polygon(a, second, &window);
        ok = ok && (a->pieces[first].label == a->pieces[second].label ||
                    overlay(a, first, second, &window));
    }
    return ok;
}
