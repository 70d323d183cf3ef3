#include "schemes/hybrid/fitted.h"

#include <string.h>

#include "base/fail.h"
#include "quadrature/gauss.h"
#include "quadrature/rule.h"
#include "schemes/adaptive/cells.h"

enum { ENTRIES = 1 << 14, MOST_INVARIANTS = 2 * HYBEM_SIDE * HYBEM_SIDE + 4 };

/* The distance and J / W at each Gauss point, then the distance of each corner, all in units of
 * the element. Gives their number. */
static int describe(const hybem_element *element, const int degree[2], vec3 y, double *invariants)
{
    const hybem_gauss u = hybem_gauss_kept(degree[0] + 1), v = hybem_gauss_kept(degree[1] + 1);
    const double unit = element->radius, weight = element->power->at[3];
    int count = 0;
    for (int j = 0; j < v.count; j++)
        for (int i = 0; i < u.count; i++) {
            const hybem_frame frame =
                hybem_element_frame(element, (double[]){u.nodes[i], v.nodes[j]});
            invariants[count++] = v3_distance(frame.x, y) / unit;
            invariants[count++] =
                v3_norm(hybem_frame_area(&frame)) * weight / (frame.weight * unit * unit);
        }
    for (int side = 0; side < 4; side++) {
        double at[2];
        hybem_side_point(side, -1, at);
        invariants[count++] = v3_distance(hybem_element_point(element, at), y) / unit;
    }
    return count;
}

static bool cover(hybem_lines *lines, const hybem_element *element, const int degree[2], vec3 y)
{
    const double tolerance = 1e-13;
    const hybem_cell_job job = {
        element, {degree[0] + 1, degree[1] + 1}, hybem_cell_log_tolerance(tolerance, 1), y, NULL};
    hybem_tiling tiling;
    bool done = hybem_tiling_init(&tiling, element, true, NULL, tolerance);
    lines->count = 0;
    for (int t = 0, cells = 0; done && t < tiling.count; t++)
        done = hybem_cover_tile(&job, &tiling.items[t], lines, &cells);
    free(tiling.items);
    return done;
}

static void fit(hybem_fitted_entry *entry, const hybem_element *element, vec3 y,
                const hybem_lines *lines)
{
    const hybem_gauss u = hybem_gauss_kept(entry->degree[0] + 1),
                      v = hybem_gauss_kept(entry->degree[1] + 1);
    hybem_rule *rule = entry->rule;
    rule->count = u.count * v.count;
    for (const hybem_line *line = lines->items; line < lines->items + lines->count; line++)
        for (int k = 0; k < line->count; k++) {
            double at[2], a[HYBEM_SIDE] = {0}, b[HYBEM_SIDE] = {0};
            const double weight = hybem_line_point(line, k, at);
            const hybem_frame frame = hybem_element_frame(element, at);
            const double term = weight * v3_norm(hybem_frame_area(&frame)) /
                                (frame.weight * v3_distance(frame.x, y));
            hybem_lagrange(entry->degree[0], at[0], a);
            hybem_lagrange(entry->degree[1], at[1], b);
            for (int m = 0; m < rule->count; m++)
                rule->weights[m] += term * a[m % u.count] * b[m / u.count];
        }
    for (int m = 0; m < rule->count; m++) {
        const double *own = entry->invariants + 2 * m;
        rule->weights[m] *= own[0] * element->power->at[3] / (own[1] * element->radius);
        rule->points[2 * m] = u.nodes[m % u.count];
        rule->points[2 * m + 1] = v.nodes[m / u.count];
    }
}

static bool congruent(const hybem_fitted_entry *entry, const int degree[2],
                      const double *invariants, int count)
{
    bool same = entry->rule && entry->degree[0] == degree[0] && entry->degree[1] == degree[1];
    for (int k = 0; same && k < count; k++)
        same = fabs(entry->invariants[k] - invariants[k]) <= 1e-12 * invariants[k];
    return same;
}

static void empty(hybem_fitted_entry *entry)
{
    hybem_rule_destroy(entry->rule);
    free(entry->invariants);
    *entry = (hybem_fitted_entry){0};
}

hybem_status hybem_fitted_rule(hybem_fitted *fitted, const hybem_element *own, const int degree[2],
                               vec3 y, const hybem_rule **rule, hybem_error *err)
{
    if (!fitted->entries && !HYBEM_NEW(fitted->entries, ENTRIES))
        return HYBEM_NO_MEMORY(err);
    double invariants[MOST_INVARIANTS] = {0}, hash = 0;
    const int count = describe(own, degree, y, invariants);
    for (int k = 0; k < count; k++)
        hash += sqrt(k + 2) * invariants[k];
    hybem_fitted_entry *entry =
        &fitted->entries[isfinite(hash) ? (int)fmod(1e6 * hash, ENTRIES) : 0];
    if (!congruent(entry, degree, invariants, count)) {
        hybem_fitted_entry fresh = {
            hybem_rule_allocate((size_t)count / 2), NULL, {degree[0], degree[1]}};
        if (!fresh.rule || !HYBEM_NEW(fresh.invariants, count) ||
            !cover(&fitted->lines, own, degree, y)) {
            empty(&fresh);
            return HYBEM_NO_MEMORY(err);
        }
        empty(entry);
        memcpy(fresh.invariants, invariants, (size_t)count * sizeof *invariants);
        fit(&fresh, own, y, &fitted->lines);
        memcpy(entry, &fresh, sizeof fresh);
        fitted->fits++;
    }
    *rule = entry->rule;
    return HYBEM_OK;
}

void hybem_fitted_free(hybem_fitted *fitted)
{
    for (int k = 0; fitted->entries && k < ENTRIES; k++)
        empty(&fitted->entries[k]);
    free(fitted->entries);
    free(fitted->lines.items);
    *fitted = (hybem_fitted){0};
}
