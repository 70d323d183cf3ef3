#include "quadrature/lines.h"

#include "base/memory.h"
#include "quadrature/gauss.h"

hybem_line *hybem_lines_extend(hybem_lines *lines, int count)
{
    if (!HYBEM_RESERVE(lines->items, lines->capacity, lines->count + count))
        return NULL;
    lines->count += count;
    return lines->items + lines->count - count;
}

bool hybem_lines_add_rule(hybem_lines *lines, const hybem_rule *rule)
{
    for (int first = 0, count = 0; first < rule->count; first += count) {
        const double *point = rule->points + 2 * (size_t)first;
        const int left = rule->count - first;
        const int along = left > 1 && point[3] != point[1] && point[2] == point[0];
        for (count = 1; count < left && point[2 * count + 1 - along] == point[1 - along];)
            count++;
        hybem_line *line = hybem_lines_extend(lines, 1);
        if (!line)
            return false;
        *line = (hybem_line){.nodes = point + along,
                             .weights = rule->weights + first,
                             .count = count,
                             .stride = 2,
                             .along = (short)along,
                             .fixed = point[1 - along],
                             .half = 1,
                             .scale = 1};
    }
    return true;
}

bool hybem_lines_add_gauss(hybem_lines *lines, const int order[2])
{
    const hybem_gauss along = hybem_gauss_kept(order[0]), across = hybem_gauss_kept(order[1]);
    hybem_line *line = hybem_lines_extend(lines, across.count);
    for (int j = 0; line && j < across.count; j++)
        line[j] = (hybem_line){.nodes = along.nodes,
                               .weights = along.weights,
                               .count = along.count,
                               .stride = 1,
                               .fixed = across.nodes[j],
                               .half = 1,
                               .scale = across.weights[j]};
    return line != NULL;
}

int hybem_lines_points(const hybem_lines *lines)
{
    int points = 0;
    for (int i = 0; i < lines->count; i++)
        points += lines->items[i].count;
    return points;
}
