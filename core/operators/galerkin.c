/* The near correction of Galerkin's equations: the rows of the sample points, projected to the
 * nodes. */

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "operators/operator.h"

/* The points' own rows take several times the room of the projected ones, so they are made for
 * groups of elements with about GROUP_POINTS points. */
enum { GROUP_POINTS = 4096, MOST_POINTS = HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES };

typedef struct {
    const hybem_operator *op;
    const int *elements;
    int count, first[GROUP_POINTS + 1]; /* of each element's points */
    hybem_target targets[GROUP_POINTS + MOST_POINTS];
    hybem_operator points;
} element_group;

typedef struct {
    int *slots; /* by node: its place among `nodes`, from 1 */
    hybem_ints nodes;
    double *values;
    size_t capacity;
} merged_rows;

static void free_merged_rows(void *scratch)
{
    merged_rows *own = scratch;
    HYBEM_FREE_ALL(own->slots, own->nodes.items, own->values);
}

static bool list_nodes(merged_rows *own, const hybem_row *rows, int count)
{
    while (own->nodes.count > 0)
        own->slots[own->nodes.items[--own->nodes.count]] = 0;
    for (const hybem_row *row = rows; row < rows + count; row++)
        for (int k = 0; k < row->count; k++)
            if (!own->slots[row->nodes[k]]) {
                if (!hybem_ints_add(&own->nodes, row->nodes[k]))
                    return false;
                own->slots[row->nodes[k]] = own->nodes.count;
            }
    return true;
}

static hybem_status project_rows(void *shared, void *scratch, int index, hybem_error *err)
{
    const element_group *group = shared;
    merged_rows *own = scratch;
    const hybem_sampling *sampling = group->op->sampling;
    const int e = group->elements[index], entries = group->op->kernel->entries;
    const hybem_shapes *shapes = &sampling->space->shapes[e];
    const int points = group->first[index + 1] - group->first[index],
              nodes = hybem_shapes_count(shapes);
    const hybem_row *rows = group->points.rows + group->first[index];
    if ((!own->slots && !HYBEM_NEW(own->slots, sampling->space->count)) ||
        !list_nodes(own, rows, points))
        return HYBEM_NO_MEMORY(err);
    const size_t length = (size_t)own->nodes.count * entries;
    if (!HYBEM_RESERVE(own->values, own->capacity,
                       (points + nodes) * length + (size_t)points * nodes))
        return HYBEM_NO_MEMORY(err);
    double *projected = own->values + points * length, *shares = projected + nodes * length;
    memset(own->values, 0, points * length * sizeof(double));
    for (int t = 0; t < points; t++)
        for (int k = 0; k < rows[t].count; k++) {
            double *to =
                own->values + t * length + (size_t)(own->slots[rows[t].nodes[k]] - 1) * entries;
            for (int c = 0; c < entries; c++)
                to[c] = rows[t].values[(size_t)k * entries + c];
        }
    for (int k = 0; k < nodes; k++)
        hybem_sampling_shares(sampling, e, k, shares + (size_t)k * points);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, nodes, (int)length, points, 1, shares,
                points, own->values, (int)length, 0, projected, (int)length);
    for (int k = 0; k < nodes; k++)
        if (!hybem_row_copy(
                &group->op->rows[shapes->first + k],
                &(hybem_row){own->nodes.count, own->nodes.items, projected + k * length}, entries))
            return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_operator_init_galerkin(hybem_operator *op, const hybem_far *far,
                                          const hybem_kernel *kernel,
                                          const hybem_sampling *sampling, hybem_stage stage,
                                          hybem_error *err)
{
    const hybem_space *space = sampling->space;
    *op = (hybem_operator){far,
                           kernel,
                           space->targets,
                           space->count,
                           .sampling = sampling,
                           .far_targets = sampling->targets,
                           .far_count = sampling->count};
    const hybem_mesh *mesh = space->mesh;
    element_group *group = NULL;
    if (!HYBEM_NEW(op->rows, op->count) || !HYBEM_NEW(group, 1))
        return HYBEM_NO_MEMORY(err);
    group->op = op;
    hybem_status status = HYBEM_OK;
    for (int done = 0; status == HYBEM_OK && done < mesh->count; done += group->count) {
        group->elements = mesh->tree.order + done;
        for (group->count = 0;
             done + group->count < mesh->count && group->first[group->count] < GROUP_POINTS;
             group->count++) {
            const int *first = sampling->first + group->elements[group->count];
            memcpy(group->targets + group->first[group->count], sampling->targets + *first,
                   (size_t)(first[1] - first[0]) * sizeof *group->targets);
            group->first[group->count + 1] = group->first[group->count] + first[1] - first[0];
        }
        status = hybem_operator_init(&group->points, op->far, op->kernel, group->targets,
                                     group->first[group->count],
                                     hybem_stage_part(stage, NULL, 1.0 * done / mesh->count,
                                                      1.0 * (done + group->count) / mesh->count),
                                     err);
        if (status == HYBEM_OK)
            status = hybem_loop_run(&(hybem_loop){group->count, group, sizeof(merged_rows),
                                                  project_rows, free_merged_rows},
                                    (hybem_stage){0}, err);
        op->points += group->points.points;
        hybem_operator_free(&group->points);
    }
    free(group);
    for (int t = 0; t < op->count; t++)
        op->entries += op->rows[t].count;
    return status;
}
