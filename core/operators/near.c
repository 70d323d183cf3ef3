#include "operators/near.h"

#include <string.h>

#include "base/fail.h"

bool hybem_row_reserve(hybem_growing_row *growing, int more, int entries)
{
    const size_t count = (size_t)growing->row.count + more;
    return HYBEM_RESERVE(growing->row.nodes, growing->node_capacity, count) &&
           HYBEM_RESERVE(growing->row.values, growing->value_capacity, count * entries);
}

bool hybem_row_copy(hybem_row *copy, const hybem_row *row, int entries)
{
    const size_t count = (size_t)row->count, values = count * entries;
    if (count == 0)
        return true;
    *copy = (hybem_row){row->count, .values = malloc(values * sizeof(double))};
    if (!HYBEM_NEW(copy->nodes, count) || !copy->values)
        return false;
    memcpy(copy->nodes, row->nodes, count * sizeof(int));
    memcpy(copy->values, row->values, values * sizeof(double));
    return true;
}

void hybem_row_free(hybem_row *row)
{
    free(row->nodes);
    free(row->values);
    *row = (hybem_row){0};
}

void hybem_near_free(void *scratch)
{
    hybem_near *near = scratch;
    hybem_plan_free(&near->plan);
    hybem_row_free(&near->grown.row);
    free(near->slots);
}

/* The special rule with the far rule's weights negated; no lines if there is nothing to correct. */
static hybem_status difference(hybem_near *near, const hybem_planner *planner,
                               const hybem_target *target, const hybem_choice *choice,
                               hybem_integral *integral, hybem_error *err)
{
    hybem_lines *lines = &near->plan.lines;
    const hybem_element *element = &planner->space->mesh->elements[choice->element];
    HYBEM_TRY(hybem_plan_rule(&near->plan, planner, target, choice, err));
    integral->element = element;
    integral->index = choice->element;
    integral->lines = lines;
    integral->y = choice->host ? hybem_element_offset(element, choice->host->at)
                               : v3_sub(target->x, element->anchor);
    if (lines->count == 0)
        return HYBEM_OK;
    const int *order = planner->far[choice->element].order;
    near->points += hybem_lines_points(lines) - order[0] * order[1];
    /* r . n is exactly zero there; computing it would give rounding errors over r^3. */
    if (integral->kernel->zero_in_plane && hybem_element_coplanar(element, target->x))
        lines->count = 0;
    const int first = lines->count;
    if (!hybem_planner_far_lines(planner, choice->element, lines))
        return HYBEM_NO_MEMORY(err);
    for (int i = first; i < lines->count; i++)
        lines->items[i].scale = -lines->items[i].scale;
    return HYBEM_OK;
}

/* Turns moments against Lagrange polynomials into those against a_i or b_j, in place. */
static void extract(const hybem_shapes *shapes, int d, int entries, double *block)
{
    const int count = shapes->degree[d] + 1;
    const int step[2] = {entries, entries * (shapes->degree[0] + 1)};
    for (int j = 0; j <= shapes->degree[1 - d]; j++)
        for (int c = 0; c < entries; c++) {
            double *line = block + j * step[1 - d] + c, before[HYBEM_SIDE];
            for (int k = 0; k < count; k++)
                before[k] = line[k * step[d]];
            for (int i = 0; i < count; i++) {
                double sum = 0;
                for (int k = 0; k < count; k++)
                    sum += shapes->extraction[d][i * count + k] * before[k];
                line[i * step[d]] = sum;
            }
        }
}

static bool add_block(hybem_near *near, const hybem_space *space, const hybem_shapes *shapes,
                      int entries)
{
    hybem_row *row = &near->grown.row;
    const int count = hybem_shapes_count(shapes);
    if (!hybem_row_reserve(&near->grown, count, entries))
        return false;
    for (int k = 0; k < count; k++) {
        const int node = space->nodes[shapes->first + k];
        const bool fresh = !near->slots[node];
        if (fresh) {
            row->nodes[row->count++] = node;
            near->slots[node] = row->count;
        }
        double *values = row->values + (size_t)(near->slots[node] - 1) * entries;
        for (int c = 0; c < entries; c++)
            values[c] = (fresh ? 0 : values[c]) +
                        space->scales[shapes->first + k] * near->block[k * entries + c];
    }
    return true;
}

hybem_status hybem_near_moments(hybem_near *near, const hybem_planner *planner,
                                const hybem_kernel *kernel, const hybem_target *target,
                                const hybem_choice *choice, hybem_error *err)
{
    const hybem_space *space = planner->space;
    const hybem_shapes *shapes = &space->shapes[choice->element];
    hybem_integral integral = {.kernel = kernel, .measure = space->measure};
    HYBEM_TRY(difference(near, planner, target, choice, &integral, err));
    if (integral.lines->count == 0)
        return HYBEM_OK;
    HYBEM_SIMD_PICK(hybem_integrator, hybem_isa_chosen())
        ->moments(&integral, shapes->degree, near->block);
    for (int d = 0; d < 2 && !space->panels; d++)
        extract(shapes, d, kernel->entries, near->block);
    return HYBEM_OK;
}

hybem_status hybem_near_row(hybem_near *near, const hybem_planner *planner,
                            const hybem_kernel *kernel, const hybem_target *target,
                            hybem_error *err)
{
    const hybem_space *space = planner->space;
    if (!near->slots && !HYBEM_NEW(near->slots, space->count))
        return HYBEM_NO_MEMORY(err);
    for (hybem_row *row = &near->grown.row; row->count > 0;)
        near->slots[row->nodes[--row->count]] = 0;
    near->points = 0;
    HYBEM_TRY(hybem_plan_choose(&near->plan, planner, target, err));
    for (int k = 0; k < near->plan.count; k++) {
        const hybem_choice *choice = &near->plan.choices[k];
        HYBEM_TRY(hybem_near_moments(near, planner, kernel, target, choice, err));
        if (near->plan.lines.count > 0 &&
            !add_block(near, space, &space->shapes[choice->element], kernel->entries))
            return HYBEM_NO_MEMORY(err);
    }
    return HYBEM_OK;
}

hybem_status hybem_near_apply_on(hybem_near *near, const hybem_planner *planner,
                                 const hybem_kernel *kernel, const hybem_target *target,
                                 const hybem_choice *choice, const hybem_function *function,
                                 double *out, hybem_error *err)
{
    hybem_integral integral = {.kernel = kernel};
    HYBEM_TRY(difference(near, planner, target, choice, &integral, err));
    HYBEM_SIMD_PICK(hybem_integrator, hybem_isa_chosen())->apply(&integral, function, out);
    return HYBEM_OK;
}

hybem_status hybem_near_apply(hybem_near *near, const hybem_planner *planner,
                              const hybem_kernel *kernel, const hybem_target *target,
                              const hybem_function *function, double *out, hybem_error *err)
{
    near->points = 0;
    HYBEM_TRY(hybem_plan_choose(&near->plan, planner, target, err));
    for (int k = 0; k < near->plan.count; k++)
        HYBEM_TRY(hybem_near_apply_on(near, planner, kernel, target, &near->plan.choices[k],
                                      function, out, err));
    return HYBEM_OK;
}
