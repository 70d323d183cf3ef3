#include "quadrature/rule.h"

#include <stdio.h>

#include "base/fail.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "quadrature/adjusted.h"
#include "quadrature/gauss.h"

hybem_rule *hybem_rule_allocate(size_t capacity)
{
    hybem_rule *rule = NULL;
    if (HYBEM_NEW(rule, 1) && HYBEM_NEW(rule->points, 2 * capacity) &&
        HYBEM_NEW(rule->weights, capacity))
        return rule;
    hybem_rule_destroy(rule);
    return NULL;
}

void hybem_rule_destroy(hybem_rule *rule)
{
    if (!rule)
        return;
    HYBEM_FREE_ALL(rule->points, rule->weights, rule);
}

static hybem_status check_count(const char *field, int value, int most, hybem_error *err)
{
    if (value >= 1 && value <= most)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "%s is %d; give a whole number from 1 to %d", field + 1, value, most);
}

static hybem_status check_coordinate(const char *field, double value, double most, hybem_error *err)
{
    if (fabs(value) <= most)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field, "%s is %g; give a number from %g to %g",
                        field + 1, value, -most, most);
}

hybem_status hybem_rule_check(const hybem_rule_spec *spec, hybem_error *err)
{
    const bool adjusted = spec->kind == HYBEM_RULE_ADJUSTED;
    if (!adjusted)
        HYBEM_TRY(check_count("/n", spec->n, HYBEM_MAX_RULE_ORDER, err));
    if (adjusted || spec->kind == HYBEM_RULE_MODIFIED_GAUSS) {
        HYBEM_TRY(check_count("/p", spec->p, HYBEM_MAX_DEGREE, err));
        HYBEM_TRY(check_count("/q", spec->q, HYBEM_MAX_DEGREE, err));
    }
    if (spec->kind == HYBEM_RULE_GAUSS)
        return HYBEM_OK;
    HYBEM_TRY(check_coordinate("/xi", spec->xi, adjusted ? 1e6 : 1, err));
    HYBEM_TRY(check_coordinate("/eta", spec->eta, adjusted ? 1e6 : 1, err));
    if (adjusted && max2(fabs(spec->xi), fabs(spec->eta)) < 1 + 1e-10)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/xi",
                            "adjusted weights are for a point outside the element, but (%g, %g) "
                            "lies on it; make |xi| or |eta| greater than 1, or use a Duffy rule",
                            spec->xi, spec->eta);
    return HYBEM_OK;
}

static bool on_cell_corner(double coordinate, int cells)
{
    const double place = (coordinate + 1) / 2 * cells;
    return fabs(place - round(place)) < 1e-12;
}

static bool keeps_cells(const hybem_rule_spec *spec)
{
    return on_cell_corner(spec->xi, spec->p) && on_cell_corner(spec->eta, spec->q);
}

hybem_rule_spec hybem_rule_canonical(const hybem_rule_spec *spec)
{
    hybem_rule_spec same = *spec;
    same.xi += 0.0; /* -0 becomes 0 */
    same.eta += 0.0;
    if (same.kind == HYBEM_RULE_GAUSS || same.kind == HYBEM_RULE_DUFFY)
        same.p = same.q = 0;
    if (same.kind == HYBEM_RULE_GAUSS ||
        (same.kind == HYBEM_RULE_MODIFIED_GAUSS && keeps_cells(spec)))
        same.xi = same.eta = -1;
    if (same.kind == HYBEM_RULE_ADJUSTED)
        same.n = 0;
    return same;
}

void hybem_rule_key(const hybem_rule_spec *spec, char key[HYBEM_RULE_KEY_SIZE])
{
    const hybem_rule_spec s = hybem_rule_canonical(spec);
    if (s.kind == HYBEM_RULE_GAUSS)
        snprintf(key, HYBEM_RULE_KEY_SIZE, "gauss n=%d", s.n);
    else if (s.kind == HYBEM_RULE_DUFFY)
        snprintf(key, HYBEM_RULE_KEY_SIZE, "duffy n=%d xi=%.17g eta=%.17g", s.n, s.xi, s.eta);
    else if (s.kind == HYBEM_RULE_ADJUSTED)
        snprintf(key, HYBEM_RULE_KEY_SIZE, "adjusted p=%hhu q=%hhu xi=%.17g eta=%.17g",
                 (unsigned char)s.p, (unsigned char)s.q, s.xi, s.eta);
    else
        snprintf(key, HYBEM_RULE_KEY_SIZE, "modified-gauss n=%hu p=%hhu q=%hhu xi=%.17g eta=%.17g",
                 (unsigned short)s.n, (unsigned char)s.p, (unsigned char)s.q, s.xi, s.eta);
}

/* One direction of a tensor rule: cells between cuts, each with the same Gauss rule. */
typedef struct {
    int cells, order;
    double cuts[HYBEM_MAX_DEGREE + 1];
    double nodes[HYBEM_MAX_RULE_ORDER], weights[HYBEM_MAX_RULE_ORDER];
} axis;

static void axis_even(axis *a, int cells, int order)
{
    a->cells = cells;
    a->order = order;
    for (int k = 0; k <= cells; k++)
        a->cuts[k] = (2.0 * k - cells) / cells;
    hybem_gauss_compute(order, a->nodes, a->weights);
}

static void axis_cut_at(axis *a, double point, int order)
{
    axis_even(a, fabs(point) < 1 ? 2 : 1, order);
    if (a->cells == 2)
        a->cuts[1] = point;
}

static void add_point(hybem_rule *rule, double xi, double eta, double weight)
{
    rule->points[2 * (size_t)rule->count] = xi;
    rule->points[2 * (size_t)rule->count + 1] = eta;
    rule->weights[rule->count++] = weight;
}

static void add_cell(hybem_rule *rule, const axis axes[2], int cell_u, int cell_v)
{
    const double *u = axes[0].cuts + cell_u, *v = axes[1].cuts + cell_v;
    const double half_u = (u[1] - u[0]) / 2, half_v = (v[1] - v[0]) / 2;
    for (int j = 0; j < axes[1].order; j++)
        for (int i = 0; i < axes[0].order; i++)
            add_point(rule, (u[0] + u[1]) / 2 + half_u * axes[0].nodes[i],
                      (v[0] + v[1]) / 2 + half_v * axes[1].nodes[j],
                      half_u * half_v * axes[0].weights[i] * axes[1].weights[j]);
}

/* The rectangle from the point to (xi + du, eta + dv), as (s, s t) and (s t, s) on [0, 1]^2. */
static void add_triangles(hybem_rule *rule, const axis *gauss, double xi, double eta, double du,
                          double dv)
{
    for (int upper = 0; upper < 2; upper++)
        for (int j = 0; j < gauss->order; j++)
            for (int i = 0; i < gauss->order; i++) {
                const double s = (1 + gauss->nodes[j]) / 2, st = s * (1 + gauss->nodes[i]) / 2;
                add_point(rule, xi + du * (upper ? st : s), eta + dv * (upper ? s : st),
                          fabs(du * dv) * s * gauss->weights[i] * gauss->weights[j] / 4);
            }
}

static void choose_axes(const hybem_rule_spec *spec, axis axes[2])
{
    for (int d = 0; d < 2; d++) {
        const int degree = d ? spec->q : spec->p;
        const double point = d ? spec->eta : spec->xi;
        if (spec->kind == HYBEM_RULE_GAUSS)
            axis_even(&axes[d], 1, spec->n);
        else if (spec->kind == HYBEM_RULE_ADJUSTED)
            axis_even(&axes[d], 1, degree + 1);
        else if (spec->kind == HYBEM_RULE_DUFFY)
            axis_cut_at(&axes[d], point, spec->n);
        else if (keeps_cells(spec))
            axis_even(&axes[d], degree, (spec->n + degree - 1) / degree);
        else
            axis_cut_at(&axes[d], point, (spec->n + 1) / 2);
    }
}

hybem_status hybem_rule_create(const hybem_rule_spec *spec, hybem_rule **out, hybem_error *err)
{
    *out = NULL;
    HYBEM_TRY(hybem_rule_check(spec, err));
    axis axes[2];
    choose_axes(spec, axes);
    const bool duffy = spec->kind == HYBEM_RULE_DUFFY;
    hybem_rule *rule = hybem_rule_allocate((size_t)(1 + duffy) * axes[0].cells * axes[0].order *
                                           axes[1].cells * axes[1].order);
    if (!rule)
        return HYBEM_NO_MEMORY(err);
    for (int j = 0; j < axes[1].cells; j++)
        for (int i = 0; i < axes[0].cells; i++) {
            const double *u = axes[0].cuts + i, *v = axes[1].cuts + j;
            if (duffy)
                add_triangles(rule, axes, spec->xi, spec->eta, u[u[0] == spec->xi] - spec->xi,
                              v[v[0] == spec->eta] - spec->eta);
            else
                add_cell(rule, axes, i, j);
        }
    if (spec->kind == HYBEM_RULE_ADJUSTED)
        hybem_adjust_weights(spec, rule);
    *out = rule;
    return HYBEM_OK;
}
