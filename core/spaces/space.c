#include "spaces/space.h"

#include "base/fail.h"
#include "quadrature/gauss.h"

hybem_status hybem_space_finish(hybem_space *space, hybem_error *err)
{
    const hybem_shapes *last = &space->shapes[space->mesh->count - 1];
    const size_t total = last->first + (size_t)hybem_shapes_count(last);
    int *owners = NULL;
    if (!HYBEM_NEW(owners, total))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < space->mesh->count; e++) {
        const hybem_shapes *shapes = &space->shapes[e];
        space->degree = max_int(space->degree, max_int(shapes->degree[0], shapes->degree[1]));
        for (int k = 0; k < hybem_shapes_count(shapes); k++)
            owners[shapes->first + k] = e;
    }
    const bool done = hybem_groups_init(&space->support, space->count, total, space->nodes, owners);
    free(owners);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_space_free(hybem_space *space)
{
    HYBEM_FREE_ALL(space->shapes, space->nodes, space->scales, space->extractions, space->targets,
                   space->hosts);
    hybem_groups_free(&space->support);
    *space = (hybem_space){0};
}

void hybem_shapes_along(const hybem_shapes *shapes, int direction, double s, double *values)
{
    const int count = shapes->degree[direction] + 1;
    const double *row = shapes->extraction[direction];
    double lagrange[HYBEM_SIDE] = {0};
    hybem_lagrange(count - 1, s, row ? lagrange : values);
    for (int i = 0; row && i < count; i++, row += count) {
        values[i] = 0;
        for (int k = 0; k < count; k++)
            values[i] += row[k] * lagrange[k];
    }
}

double hybem_space_factor(const hybem_space *space, const hybem_host *point,
                          const hybem_frame *frame)
{
    if (space->measure == HYBEM_PER_MASTER_AREA)
        return hybem_space_measure(space, point, frame) / v3_norm(hybem_frame_area(frame));
    return space->measure == HYBEM_PLAIN ? 1 : 1 / frame->weight;
}

double hybem_space_measure(const hybem_space *space, const hybem_host *point,
                           const hybem_frame *frame)
{
    if (space->measure == HYBEM_PER_MASTER_AREA)
        return hybem_element_taper(&space->mesh->elements[point->element], point->at);
    return v3_norm(hybem_frame_area(frame)) / (space->measure == HYBEM_PLAIN ? 1 : frame->weight);
}

void hybem_space_evaluate(const hybem_space *space, const hybem_host *point,
                          const hybem_frame *frame, const double *field, int components,
                          double *values)
{
    const hybem_shapes *shapes = &space->shapes[point->element];
    double a[HYBEM_SIDE] = {0}, b[HYBEM_SIDE] = {0};
    hybem_shapes_along(shapes, 0, point->at[0], a);
    hybem_shapes_along(shapes, 1, point->at[1], b);
    const double m = hybem_space_factor(space, point, frame);
    for (int c = 0; c < components; c++)
        values[c] = 0;
    size_t k = shapes->first;
    for (int j = 0; j <= shapes->degree[1]; j++)
        for (int i = 0; i <= shapes->degree[0]; i++, k++) {
            const double shape = m * space->scales[k] * a[i] * b[j],
                         *from = field + space->nodes[k];
            for (int c = 0; c < components; c++)
                values[c] += shape * from[(size_t)c * space->count];
        }
}

hybem_mesh_summary hybem_space_summary(const hybem_space *space)
{
    const hybem_mesh *mesh = space->mesh;
    return (hybem_mesh_summary){mesh->count, space->count, space->degree, mesh->area, mesh->volume};
}
