/* Where a surface crosses or touches itself. Pairs of pieces whose boxes meet are candidates. Flat
 * faces are then tested exactly, and curved ones count only if a point is found that lies on both.
 *
 * Most candidates are neighbours whose normals nearly agree, which cannot cross. */
#include <stdatomic.h>

#include "base/fail.h"
#include "repair/pieces.h"

/* All these are heuristic, so that sound meshes pass whose coordinates were rounded or welded. */
/* Neighbours cannot cross if the cosine between their normals exceeds this (35 degrees). */
static const double agreeing_cosine = 0.82;
/* A triangle is a sliver if it is narrower than this many noises plus this many tolerances. */
static const double sliver_noises = 4, sliver_tolerances = 300;
/* Coplanar neighbours must overlap by this many noises, and curved ones meet this many noises from
 * their sides. */
static const double overlap_noises = 1000, inner_noises = 30;
/* Within one component, triangles and squares touch only at these shares of the usual distance. */
static const double triangle_touch = 1e-3, square_touch = 0.01;
/* Within one component, a point keeps its coordinates below `inset`, and two points of one element
 * that are closer than `one_point` in them are the same. */
static const double inset = 0.98, one_point = 0.05;
/* The rounding of coordinates counts as noise up to this share of the extent. */
static const double most_rounding = 1e-6;

enum { BRANCHES = 32, FEWEST_IN_A_BRANCH = 5000 };

typedef struct {
    const hybem_pieces *pieces;
    bool *on_sliver; /* by node of a mesh: it is on a face as thin as the noise */
    double touch;    /* points this close are in contact */
    double noise;    /* a crossing this deep may come from rounding or welding */
    hybem_flaw contact;
    int last_pair[2]; /* the two pieces of the last test */
} search;

/* How far one must move along the axis to clear the other; negative if they are clear. */
static double overlap_along(const hybem_triangle t[2], vec3 axis)
{
    const double length = v3_norm(axis);
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int i = 0; i < 2; i++)
        for (int k = 0; k < 3; k++) {
            const double height = v3_dot(axis, v3_sub(t[i].x[k], t[0].x[0]));
            low[i] = min2(low[i], height);
            high[i] = max2(high[i], height);
        }
    return length > 0 ? min2(high[0] - low[1], high[1] - low[0]) / length : INFINITY;
}

static vec3 side_of(const hybem_triangle *t, int side)
{
    return v3_sub(t->x[(side + 1) % 3], t->x[side]);
}

/* Whether they overlap by more than `depth` on every axis that could separate them. `planar` keeps
 * to the axes in their planes. */
static bool overlap(const hybem_triangle t[2], const vec3 normals[2], bool planar, double depth)
{
    for (int i = 0; i < 2 && !planar; i++)
        if (overlap_along(t, normals[i]) <= depth)
            return false;
    for (int k = 0; k < 6; k++) {
        const vec3 side = side_of(&t[k / 3], k % 3);
        if (overlap_along(t, v3_cross(normals[k / 3], side)) <= depth ||
            overlap_along(t, side) <= depth)
            return false;
    }
    for (int k = 0; k < 9 && !planar; k++)
        if (overlap_along(t, v3_cross(side_of(&t[0], k / 3), side_of(&t[1], k % 3))) <= depth)
            return false;
    return true;
}

static bool coplanar(const hybem_triangle t[2], const vec3 normals[2], double tolerance)
{
    double height[2] = {0, 0};
    for (int i = 0; i < 2; i++)
        for (int k = 0; k < 3; k++)
            height[i] = max2(height[i], fabs(v3_dot(normals[i], v3_sub(t[1 - i].x[k], t[i].x[0]))));
    return min2(height[0], height[1]) <= tolerance;
}

/* So thin that its normal means little. */
static bool is_sliver(const search *s, const hybem_triangle *t)
{
    const vec3 a = side_of(t, 0), b = side_of(t, 1);
    const double width =
        sliver_noises * s->noise + sliver_tolerances * s->pieces->state->surface->tolerance;
    return v3_norm(v3_cross(a, b)) <= width * max2(v3_norm(a), v3_norm(b));
}

/* The middle of what is left of one triangle within the prism of the other, and in its plane. */
static vec3 common_point(const hybem_triangle t[2], vec3 normal, double margin)
{
    vec3 ring[96] = {t[0].x[0], t[0].x[1], t[0].x[2]}, kept[96], sum = v3(0, 0, 0);
    int count = 3;
    for (int k = 0; k < 5; k++) {
        const vec3 inward = k < 3 ? v3_unit(v3_cross(normal, side_of(&t[1], k)))
                                  : v3_scale(k == 3 ? 1 : -1, normal);
        int left = 0;
        for (int i = 0; i < count; i++) {
            const vec3 from = ring[i], step = v3_sub(ring[(i + 1) % count], from);
            const double a = v3_dot(inward, v3_sub(from, t[1].x[k % 3])) + margin;
            const double b = a + v3_dot(inward, step);
            if (a >= 0)
                kept[left++] = from;
            if (a * b < 0)
                kept[left++] = v3_step(from, a / (a - b), step);
        }
        count = left ? left : count;
        for (int i = 0; i < left; i++)
            ring[i] = kept[i];
    }
    for (int i = 0; i < count; i++)
        sum = v3_step(sum, 1.0 / count, ring[i]);
    return sum;
}

static bool normals_agree(const hybem_piece *pair[2])
{
    return v3_dot(pair[0]->normal, pair[1]->normal) > agreeing_cosine;
}

static bool triangles_meet(const search *s, const hybem_piece *pair[2], bool same_component,
                           vec3 *place)
{
    const int *one = pair[0]->node, *other = pair[1]->node;
    bool may_touch = false;
    for (int k = 0; k < 3; k++)
        may_touch |= (one[k] == other[0]) | (one[k] == other[1]) | (one[k] == other[2]);
    for (int k = 0; k < 3 && !may_touch; k++)
        may_touch = s->on_sliver[one[k]] || s->on_sliver[other[k]];
    may_touch &= same_component;
    if (may_touch && normals_agree(pair))
        return false;
    const hybem_triangle t[2] = {hybem_piece_triangle(s->pieces, pair[0]),
                                 hybem_piece_triangle(s->pieces, pair[1])};
    const vec3 normals[2] = {pair[0]->normal, pair[1]->normal};
    const bool planar = may_touch && coplanar(t, normals, s->noise);
    const double depth = !may_touch ? -(same_component ? triangle_touch : 1) * s->touch
                                    : (planar ? overlap_noises : 1) * s->noise;
    if (!overlap(t, normals, planar, depth) ||
        (may_touch && (is_sliver(s, &t[0]) || is_sliver(s, &t[1]))))
        return false;
    *place = common_point(t, v3_unit(v3_cross(side_of(&t[1], 0), side_of(&t[1], 1))), s->noise);
    return true;
}

static vec3 corner_of(const search *s, const hybem_piece *piece, int k)
{
    const double at[2] = {piece->at[0] + (k & 1 ? piece->half : -piece->half),
                          piece->at[1] + (k & 2 ? piece->half : -piece->half)};
    return hybem_element_point(&s->pieces->state->mesh.elements[piece->part], at);
}

/* Whether two squares share a corner. */
static bool are_neighbours(const search *s, const hybem_piece *pair[2])
{
    vec3 corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = corner_of(s, pair[0], k);
    for (int other = 0; other < 4; other++) {
        const vec3 x = corner_of(s, pair[1], other);
        for (int k = 0; k < 4; k++)
            if (v3_distance(x, corners[k]) <= s->noise)
                return true;
    }
    return false;
}

/* Whether x is clear of the element's sides. There neighbours meet anyway, and may overlap by the
 * width of a welded gap. */
static bool is_inner(const search *s, const hybem_moving_point *point, vec3 x)
{
    double at[2];
    for (int side = 0; side < 4; side++)
        if (hybem_element_nearest(point->element, side, x, at) <= inner_noises * s->noise)
            return false;
    return true;
}

static bool squares_meet(const search *s, const hybem_piece *pair[2], bool same_component,
                         vec3 *place)
{
    if (same_component && normals_agree(pair) && are_neighbours(s, pair))
        return false;
    for (int first = 0; first <= same_component; first++) {
        hybem_moving_point points[2] = {
            hybem_piece_moving_point(s->pieces, pair[first], same_component ? inset : 1),
            hybem_piece_moving_point(s->pieces, pair[1 - first], 1)};
        if (!hybem_moving_points_meet(points, (same_component ? square_touch : 1) * s->touch))
            continue;
        *place = hybem_element_point(points[0].element, points[0].at);
        const bool same_point =
            points[0].element == points[1].element &&
            hypot(points[0].at[0] - points[1].at[0], points[0].at[1] - points[1].at[1]) < one_point;
        if (!same_component || (!same_point && is_inner(s, points, *place)))
            return true;
    }
    return false;
}

/* False once they meet. */
static bool compare(void *user, int p, int q)
{
    search *s = user;
    const hybem_piece *pair[2] = {&s->pieces->items[p], &s->pieces->items[q]};
    s->last_pair[0] = p;
    s->last_pair[1] = q;
    s->contact.count = (s->pieces->state->mesh.count ? squares_meet : triangles_meet)(
        s, pair, pair[0]->component == pair[1]->component, &s->contact.place);
    return !s->contact.count;
}

/* Each branch of a large tree is compared with itself and the later ones. The first branch with a
 * contact gives the result, whatever the threads do. */
static bool compare_all(search *s)
{
    const hybem_tree *tree = &s->pieces->tree;
    const int count = s->pieces->count;
    hybem_ints branches = {0};
    const bool ok =
        hybem_tree_branches(tree, max_int(FEWEST_IN_A_BRANCH, count / BRANCHES), &branches);
    const search start = *s;
    atomic_int first = branches.count;
#pragma omp parallel for schedule(dynamic) num_threads(hybem_tree_threads(count))
    for (int i = 0; i < branches.count; i++) {
        search own = start;
        for (int j = i; j < branches.count && i < first && !own.contact.count; j++)
            hybem_tree_pairs(tree, branches.items[i], branches.items[j], own.touch, compare, &own);
#pragma omp critical(hybem_contact)
        if (own.contact.count && i < first) {
            first = i;
            *s = own;
        }
    }
    free(branches.items);
    return ok;
}

static void mark_slivers(search *s)
{
    const hybem_pieces *pieces = s->pieces;
    for (int p = 0; pieces->state->mesh.count == 0 && p < pieces->count; p++) {
        const hybem_triangle t = hybem_piece_triangle(pieces, &pieces->items[p]);
        if (is_sliver(s, &t))
            s->on_sliver[t.node[0]] = s->on_sliver[t.node[1]] = s->on_sliver[t.node[2]] = true;
    }
}

/* Curved elements of one component may cross only because they are coarse, so they are listed for a
 * mesher to refine. */
static bool list_crossing_elements(const hybem_pieces *pieces, const int pair[2])
{
    const hybem_repair_state *state = pieces->state;
    if (!state->mesh.count || pieces->items[pair[0]].component != pieces->items[pair[1]].component)
        return true;
    for (int k = 0; k < 2; k++)
        if (!hybem_list_fold(state->surface, &state->mesh.elements[pieces->items[pair[k]].part]))
            return false;
    return true;
}

hybem_status hybem_find_contact(const hybem_pieces *pieces, hybem_flaw *contact, hybem_error *err)
{
    const hybem_repair_state *state = pieces->state;
    const hybem_surface *surface = state->surface;
    const double stored = min2(state->rounding, most_rounding * state->extent);
    search s = {.pieces = pieces,
                .touch = hybem_gap_shares[0] * state->extent,
                .noise = max2(surface->tolerance, max2(stored, surface->gap * state->extent))};
    if (!HYBEM_NEW(s.on_sliver, surface->facets.node_count))
        return HYBEM_NO_MEMORY(err);
    mark_slivers(&s);
    const bool ok = compare_all(&s);
    free(s.on_sliver);
    *contact = s.contact;
    return ok && (!contact->count || list_crossing_elements(pieces, s.last_pair))
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}
