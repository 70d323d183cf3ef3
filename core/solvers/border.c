#include "solvers/border.h"

#include <cblas.h>

double hybem_strip_dot(const hybem_strip *strip, int nodes, const double *field)
{
    const hybem_range range = strip->nodes;
    double sum = 0;
    for (size_t c = 0; c < (size_t)strip->components; c++)
        sum += cblas_ddot(range.count, strip->values + c * range.count, 1,
                          field + c * nodes + range.first, 1);
    return sum;
}

double hybem_strips_dot(const hybem_strip *a, const hybem_strip *b)
{
    const int first = max_int(a->nodes.first, b->nodes.first);
    const int end = min_int(a->nodes.first + a->nodes.count, b->nodes.first + b->nodes.count);
    double sum = 0;
    for (int c = 0; c < a->components && first < end; c++)
        sum += cblas_ddot(end - first, a->values + c * a->nodes.count + first - a->nodes.first, 1,
                          b->values + c * b->nodes.count + first - b->nodes.first, 1);
    return sum;
}

void hybem_strip_add(const hybem_strip *strip, double factor, int nodes, double *field)
{
    const hybem_range range = strip->nodes;
    for (size_t c = 0; c < (size_t)strip->components; c++)
        cblas_daxpy(range.count, factor, strip->values + c * range.count, 1,
                    field + c * nodes + range.first, 1);
}

hybem_border *hybem_borders_add(hybem_borders *borders, int body, hybem_range column,
                                hybem_range row)
{
    if (!HYBEM_RESERVE(borders->items, borders->capacity, borders->count + 1))
        return NULL;
    const int components = borders->components;
    hybem_border *border = &borders->items[borders->count++];
    *border = (hybem_border){body, {column, NULL, components}, {row, NULL, components}, false};
    return HYBEM_NEW(border->column.values, (size_t)components * column.count) &&
                   HYBEM_NEW(border->row.values, (size_t)components * row.count)
               ? border
               : NULL;
}

void hybem_borders_free(hybem_borders *borders)
{
    for (int k = 0; k < borders->count; k++) {
        free(borders->items[k].column.values);
        free(borders->items[k].row.values);
    }
    free(borders->items);
    *borders = (hybem_borders){0};
}
