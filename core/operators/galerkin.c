#include "operators/galerkin.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"

/* The points' own rows take several times the room of their means, so they are made in batches. */
enum { BATCH = 4096, MOST_POINTS = HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES };

typedef struct {
    const hybem_operator *op;
    const int *elements;
    int count, first[BATCH + 1]; /* of each element's points */
    hybem_target targets[BATCH + MOST_POINTS];
    hybem_operator points;
} batch;

typedef struct {
    int *slots; /* by node: its place among `nodes`, from 1 */
    hybem_ints nodes;
    double *values;
    size_t capacity;
} merged_rows;

static void free_merged_rows(void *scratch)
{
    merged_rows *own = scratch;
    free(own->slots);
    free(own->nodes.items);
    free(own->values);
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
    const batch *b = shared;
    merged_rows *own = scratch;
    const hybem_sampling *sampling = b->op->sampling;
    const int e = b->elements[index], entries = b->op->kernel->entries;
    const hybem_shapes *shapes = &sampling->space->shapes[e];
    const int points = b->first[index + 1] - b->first[index], nodes = hybem_shapes_count(shapes);
    const hybem_row *rows = b->points.rows + b->first[index];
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
                &b->op->rows[shapes->first + k],
                &(hybem_row){own->nodes.count, own->nodes.items, projected + k * length}, entries))
            return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_galerkin_rows_fill(hybem_operator *op, hybem_stage stage, hybem_error *err)
{
    const hybem_sampling *sampling = op->sampling;
    const hybem_mesh *mesh = sampling->space->mesh;
    batch *b = NULL;
    if (!HYBEM_NEW(b, 1))
        return HYBEM_NO_MEMORY(err);
    b->op = op;
    hybem_status status = HYBEM_OK;
    for (int done = 0; status == HYBEM_OK && done < mesh->count; done += b->count) {
        b->elements = mesh->tree.order + done;
        for (b->count = 0; done + b->count < mesh->count && b->first[b->count] < BATCH;
             b->count++) {
            const int *first = sampling->first + b->elements[b->count];
            memcpy(b->targets + b->first[b->count], sampling->targets + *first,
                   (size_t)(first[1] - first[0]) * sizeof *b->targets);
            b->first[b->count + 1] = b->first[b->count] + first[1] - first[0];
        }
        status =
            hybem_operator_init(&b->points, op->far, op->kernel, b->targets, b->first[b->count],
                                hybem_stage_part(stage, NULL, 1.0 * done / mesh->count,
                                                 1.0 * (done + b->count) / mesh->count),
                                err);
        if (status == HYBEM_OK)
            status = hybem_loop_run(
                &(hybem_loop){b->count, b, sizeof(merged_rows), project_rows, free_merged_rows},
                (hybem_stage){0}, err);
        op->points += b->points.points;
        hybem_operator_free(&b->points);
    }
    free(b);
    return status;
}
