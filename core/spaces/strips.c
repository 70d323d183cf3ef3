#include "spaces/strips.h"

#include "base/fail.h"

enum { SAMPLES = 32, MOST_HALVINGS = 6 };
/* Heuristic. A strip is cut where it narrows to `narrowing` of its width on both sides, and in
 * the middle if both its ends are thinner than `pointed` times the middle. */
static const double narrowing = 0.05, pointed = 1e-6;
/* A parent is flat within this share of the accuracy, so flattening its strips costs none. */
static const double flatness = 1e-3;

double hybem_graph_at(const hybem_graph *graph, double s)
{
    double next = 0, after = 0;
    for (int k = graph->degree; k > 0; k--) {
        const double sum = graph->terms[k] + 2 * s * next - after;
        after = next;
        next = sum;
    }
    return graph->terms[0] + s * next - after;
}

typedef struct {
    const hybem_patch *parent;
    const hybem_panel_strip *strip;
    vec3 origin; /* of the weighted points, so that their rounding scales with the panel */
    double accuracy;
} source;

/* The Bezier points of one line along the strip. */
typedef struct {
    hybem_weighted points[HYBEM_SIDE];
} row;

static void add_scaled(hybem_weighted *sum, double share, hybem_weighted point)
{
    for (int c = 0; c < 4; c++)
        sum->at[c] += share * point.at[c];
}

static hybem_weighted shifted(hybem_weighted point, double sign, vec3 by)
{
    v3_store(point.at, v3_step(v3_load(point.at), sign * point.at[3], by));
    return point;
}

/* The blossom at `low` arguments a, and b for the rest. Both are from -1 to 1. */
static void shares_at(const hybem_basis *basis, int low, double a, double b, double *shares)
{
    double arguments[HYBEM_SIDE];
    for (int k = 0; k < basis->degree; k++)
        arguments[k] = (1 + (k < low ? a : b)) / 2;
    hybem_basis_blossom(basis, basis->degree, arguments, shares);
}

static row row_at(const source *from, double s)
{
    const hybem_panel_strip *strip = from->strip;
    const hybem_basis *along = &from->parent->basis[strip->along],
                      *across = &from->parent->basis[1 - strip->along];
    const int step[2] = {1, from->parent->basis[0].count};
    double shares[HYBEM_SIDE];
    shares_at(across, 0, 0, ((1 - s) * strip->from + (1 + s) * strip->to) / 2, shares);
    row whole = {0}, part = {0};
    for (int i = 0; i <= along->degree; i++)
        for (int j = 0; j <= across->degree; j++)
            add_scaled(
                &whole.points[i], shares[j],
                shifted(from->parent->net[i * step[strip->along] + j * step[1 - strip->along]], -1,
                        from->origin));
    const double low = hybem_graph_at(strip->bounds, s),
                 high = hybem_graph_at(strip->bounds + 1, s);
    for (int k = 0; k <= along->degree; k++) {
        shares_at(along, along->degree - k, low, high, shares);
        for (int i = 0; i <= along->degree; i++)
            add_scaled(&part.points[k], shares[i], whole.points[i]);
    }
    return part;
}

/* Chebyshev-Lobatto point k of n + 1, from 0 to 1. */
static double lobatto(int k, int n)
{
    return (1 - cos(HYBEM_PI * k / n)) / 2;
}

/* The least degree across whose interpolant is accurate: twice the Chebyshev series' tail bounds
 * its error. */
static int degree_for(const source *from, double a, double b)
{
    const int count = from->parent->basis[from->strip->along].count;
    row rows[SAMPLES + 1];
    double cosines[2 * SAMPLES], reach = 0, weight = INFINITY, tail = 0;
    for (int k = 0; k < 2 * SAMPLES; k++)
        cosines[k] = cos(HYBEM_PI * k / SAMPLES);
    for (int k = 0; k <= SAMPLES; k++) {
        rows[k] = row_at(from, a + (b - a) * lobatto(k, SAMPLES));
        for (int i = 0; i < count; i++) {
            reach = max2(reach, v3_norm(hybem_unweigh(rows[k].points[i])));
            weight = min2(weight, rows[k].points[i].at[3]);
        }
    }
    int degree = SAMPLES - 1;
    for (; degree > from->parent->basis[1 - from->strip->along].degree; degree--) {
        double largest = 0;
        for (int i = 0; i < count; i++) {
            hybem_weighted term = {{0}};
            for (int k = 0; k <= SAMPLES; k++)
                add_scaled(&term,
                           (k % SAMPLES ? 2.0 : 1.0) / SAMPLES *
                               cosines[k * degree % (2 * SAMPLES)],
                           rows[k].points[i]);
            largest = max2(largest, v3_norm(v3_load(term.at)) + reach * fabs(term.at[3]));
        }
        tail += largest;
        if (2 * tail > from->accuracy * weight)
            break;
    }
    return degree;
}

/* Turns values at the Lobatto points into Bezier points. The Bernstein matrix is totally positive,
 * so elimination needs no pivots. */
static void interpolate(const hybem_basis *basis, int count, row *rows)
{
    const int n = basis->degree;
    double matrix[HYBEM_SIDE][HYBEM_SIDE];
    for (int k = 0; k <= n; k++)
        shares_at(basis, 0, 0, 2 * lobatto(k, n) - 1, matrix[k]);
    for (int k = 0; k < n; k++)
        for (int below = k + 1; below < n; below++) {
            const double factor = matrix[below][k] / matrix[k][k];
            for (int m = k; m <= n; m++)
                matrix[below][m] -= factor * matrix[k][m];
            for (int i = 0; i < count; i++)
                add_scaled(&rows[below].points[i], -factor, rows[k].points[i]);
        }
    for (int k = n - 1; k > 0; k--)
        for (int i = 0; i < count; i++) {
            for (int m = k + 1; m <= n; m++)
                add_scaled(&rows[k].points[i], -matrix[k][m], rows[m].points[i]);
            for (int c = 0; c < 4; c++)
                rows[k].points[i].at[c] /= matrix[k][k];
        }
}

/* The unit normal of the plane through the origin that holds the parent, or zero. */
static vec3 plane_of(const source *from)
{
    const hybem_patch *parent = from->parent;
    const size_t last = hybem_patch_points(parent) - 1, side = (size_t)parent->basis[0].degree;
    const vec3 normal = v3_unit(v3_cross(
        v3_sub(hybem_unweigh(parent->net[last]), from->origin),
        v3_sub(hybem_unweigh(parent->net[last - side]), hybem_unweigh(parent->net[side]))));
    for (size_t k = 0; k <= last; k++)
        if (!(fabs(v3_dot(normal, v3_sub(hybem_unweigh(parent->net[k]), from->origin))) <=
              flatness * from->accuracy))
            return v3(0, 0, 0);
    return normal;
}

static hybem_status add_patch(const source *from, double a, double b, int degree,
                              hybem_patches *out, hybem_error *err)
{
    const int along = from->strip->along, count = from->parent->basis[along].count;
    const int degrees[2] = {along ? degree : count - 1, along ? count - 1 : degree};
    hybem_patch *patch = hybem_patches_add(out);
    if (!patch)
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_patch_init(patch, degrees, (int[]){degrees[0] + 1, degrees[1] + 1}, err));
    row rows[HYBEM_SIDE];
    for (int k = 0; k <= degree; k++)
        rows[k] = row_at(from, a + (b - a) * lobatto(k, degree));
    interpolate(&patch->basis[1 - along], count, rows);
    bool rational = false;
    for (size_t k = 0; k < hybem_patch_points(from->parent); k++)
        rational |= from->parent->net[k].at[3] != 1;
    /* Interpolation magnifies rounding by 2^degree, which must not make a flat panel curved or a
     * polynomial one rational. */
    const vec3 normal = plane_of(from);
    const int step[2] = {1, degrees[0] + 1};
    for (int k = 0; k <= degree; k++)
        for (int i = 0; i < count; i++) {
            hybem_weighted point = rows[k].points[i];
            point.at[3] = rational ? point.at[3] : 1;
            v3_store(point.at,
                     v3_step(v3_load(point.at), -v3_dot(normal, v3_load(point.at)), normal));
            patch->net[i * step[along] + k * step[1 - along]] = shifted(point, 1, from->origin);
        }
    return HYBEM_OK;
}

static double thickness(const hybem_panel_strip *strip, double s)
{
    return hybem_graph_at(strip->bounds + 1, s) - hybem_graph_at(strip->bounds, s);
}

/* Where the strip is far thinner than on both sides of that place, or NAN. */
static double find_waist(const hybem_panel_strip *strip, double a, double b)
{
    enum { STEPS = 64 };
    const double step = (b - a) / STEPS;
    double before = 0, least = INFINITY, place = NAN;
    for (int k = 0; k <= STEPS; k++) {
        const double here = max2(0, thickness(strip, a + k * step));
        if (least < narrowing * here)
            return place;
        before = max2(before, here);
        if (here < min2(least, narrowing * before)) {
            least = here;
            place = a + k * step;
        }
    }
    return NAN;
}

static hybem_status add_range(const source *from, double a, double b, int halvings,
                              hybem_patches *out, hybem_error *err)
{
    const hybem_panel_strip *strip = from->strip;
    const int degree = degree_for(from, a, b);
    const bool lens =
        max2(thickness(strip, a), thickness(strip, b)) < pointed * thickness(strip, (a + b) / 2);
    double cut = find_waist(strip, a, b);
    if (isnan(cut) && (lens || degree > HYBEM_MAX_DEGREE))
        cut = (a + b) / 2;
    if (isnan(cut) || halvings == MOST_HALVINGS)
        return add_patch(from, a, b, min_int(degree, HYBEM_MAX_DEGREE), out, err);
    HYBEM_TRY(add_range(from, a, cut, halvings + 1, out, err));
    return add_range(from, cut, b, halvings + 1, out, err);
}

hybem_status hybem_strip_patches(const hybem_patch *parent, const hybem_panel_strip *strip,
                                 double accuracy, hybem_patches *out, hybem_error *err)
{
    const source from = {parent, strip, hybem_unweigh(parent->net[0]), accuracy};
    return add_range(&from, -1, 1, 0, out, err);
}
