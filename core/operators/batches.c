#include "operators/batches.h"

#include <string.h>

#include "base/fail.h"

enum { MOST_POINTS = HYBEM_MOST_CELL_ORDER * HYBEM_MOST_CELL_ORDER };
enum { STEP = HYBEM_BATCH + HYBEM_PADDING };

typedef struct {
    const hybem_batch_job *job;
    hybem_tree tree;
    hybem_ints branches; /* one for each batch */
} batch_list;

/* One thread's work on one batch and one element at a time. */
typedef struct {
    /* First, so that no vector in them straddles two cache lines. */
    double strengths[MOST_POINTS * HYBEM_MOST_WIDTH];
    double coefficients[HYBEM_SIDE * HYBEM_SIDE * HYBEM_MOST_WIDTH];
    double sums[HYBEM_MOST_WIDTH * STEP], totals[HYBEM_BATCH][HYBEM_MOST_WIDTH];
    const hybem_batch_job *job;
    const int *members; /* the batch's targets; a tag is a place among them */
    int count, element, width;
    bool subtract;          /* the cell is the far rule */
    hybem_batch all, batch; /* all its targets, and those near the element */
    hybem_ints elements;
    hybem_near near;
    hybem_far_block block;
    hybem_source sources[MOST_POINTS];
    double weights[MOST_POINTS];
    hybem_growing_row rows[HYBEM_BATCH];
    double *moments[HYBEM_BATCH], *moments_of[HYBEM_BATCH]; /* by place, and by tag */
} batch_scratch;

static void free_scratch(void *scratch)
{
    batch_scratch *own = scratch;
    free(own->elements.items);
    hybem_near_free(&own->near);
    for (int k = 0; k < HYBEM_BATCH; k++)
        hybem_row_free(&own->rows[k].row);
}

static const hybem_tensor_code *tensors(void)
{
    return HYBEM_SIMD_PICK(hybem_tensor_code, hybem_isa_chosen());
}

/* The cell's sources, and the shape functions there. */
static void lay_cell(batch_scratch *own, const hybem_cell *cell, bool function)
{
    const hybem_planner *planner = &own->job->far->planner;
    const hybem_element *element = &planner->space->mesh->elements[own->element];
    const hybem_shapes *shapes = &planner->space->shapes[own->element];
    hybem_cell_rule rule;
    rule.element = element;
    rule.measure = planner->space->measure;
    rule.normals = function || own->job->kernel->uses_normal;
    rule.floor2 = own->subtract ? planner->far[own->element].floor2 : hybem_cell_floor2(element);
    for (int d = 0; d < 2; d++) {
        const hybem_gauss gauss = hybem_gauss_kept(cell->order[d]);
        const double half = (cell->range[d][1] - cell->range[d][0]) / 2;
        rule.order[d] = own->block.order[d] = gauss.count;
        own->block.count[d] = shapes->degree[d] + 1;
        for (int k = 0; k < gauss.count; k++) {
            rule.nodes[d][k] = cell->range[d][0] + half * (1 + gauss.nodes[k]);
            rule.weights[d][k] = (d && own->subtract ? -half : half) * gauss.weights[k];
            if (!function)
                hybem_shapes_along(shapes, d, rule.nodes[d][k], own->block.shapes[d][k]);
        }
    }
    HYBEM_SIMD_PICK(hybem_integrator, hybem_isa_chosen())->lay(&rule, own->sources, own->weights);
    own->block.kernel = own->job->kernel;
    own->block.sources = own->sources;
    own->block.weights = own->weights;
}

static void serve_potential(void *user, const hybem_cell *cell, int first, int count)
{
    batch_scratch *own = user;
    const hybem_density *density = own->job->density;
    const hybem_kernel *kernel = own->job->kernel;
    const int points = cell->order[0] * cell->order[1], outputs = density->rhs_count * kernel->rows;
    lay_cell(own, cell, density->function);
    if (density->function)
        hybem_function_strengths(density->function, own->element,
                                 own->job->far->planner.space->mesh->elements[own->element].anchor,
                                 own->sources, points, own->width, own->strengths);
    else
        tensors()->interpolate(&own->block, own->coefficients, own->width, own->strengths);
    const int step = hybem_padded(count);
    const hybem_batch *batch = &own->batch;
    memset(own->sums, 0, (size_t)outputs * step * sizeof(double));
    const hybem_sum sum = {own->sources,
                           points,
                           own->strengths,
                           own->width,
                           density->rhs_count,
                           {batch->at[0] + first, batch->at[1] + first, batch->at[2] + first},
                           count,
                           own->sums,
                           (size_t)step,
                           own->block.wall};
    hybem_kernel_code_of(kernel)->sum(kernel->parameters, &sum);
    for (int t = 0; t < count; t++)
        for (int c = 0; c < outputs; c++)
            own->totals[batch->tag[first + t]][c] += own->sums[c * step + t];
}

static void serve_rows(void *user, const hybem_cell *cell, int first, int count)
{
    batch_scratch *own = user;
    lay_cell(own, cell, false);
    for (int t = 0; t < count; t++) {
        const int tag = own->batch.tag[first + t];
        own->moments[t] = own->moments_of[tag];
        own->job->points[own->members[tag]] +=
            (own->subtract ? -1 : 1) * cell->order[0] * cell->order[1];
    }
    for (int c = 0; c < 3; c++)
        own->block.target[c] = own->batch.at[c] + first;
    own->block.target_count = count;
    own->block.moments = own->moments;
    tensors()->far_block(&own->block);
}

/* Appends an element's shape functions to a row, and gives the place of their values, which are
 * zero. */
static double *extend_row(batch_scratch *own, int tag)
{
    const hybem_shapes *shapes = &own->job->far->planner.space->shapes[own->element];
    const int count = hybem_shapes_count(shapes), entries = own->job->kernel->entries;
    hybem_row *row = &own->rows[tag].row;
    if (!hybem_row_reserve(&own->rows[tag], count, entries))
        return NULL;
    double *values = row->values + (size_t)row->count * entries;
    for (int k = 0; k < count; k++)
        row->nodes[row->count++] = (int)shapes->first + k;
    return memset(values, 0, (size_t)count * entries * sizeof *values);
}

/* A singular target, which lies on the element, gets a rule of its own. */
static hybem_status correct_singular(batch_scratch *own, int tag, const hybem_host *host,
                                     hybem_error *err)
{
    const hybem_batch_job *job = own->job;
    const hybem_choice choice = {own->element, .host = host};
    const hybem_target *target = &job->targets[own->members[tag]];
    const hybem_density *density = job->density;
    if (density && density->function)
        return hybem_near_apply_on(&own->near, &job->far->planner, job->kernel, target, &choice,
                                   density->function, own->totals[tag], err);
    own->near.points = 0;
    HYBEM_TRY(
        hybem_near_moments(&own->near, &job->far->planner, job->kernel, target, &choice, err));
    const int count = hybem_shapes_count(&job->far->planner.space->shapes[own->element]);
    const hybem_kernel *kernel = job->kernel;
    if (!density) {
        double *values = extend_row(own, tag);
        if (!values)
            return HYBEM_NO_MEMORY(err);
        memcpy(values, own->near.block, (size_t)count * kernel->entries * sizeof *values);
        job->points[own->members[tag]] += own->near.points;
        return HYBEM_OK;
    }
    tensors()->contract(kernel, count, own->near.block, own->coefficients, density->rhs_count,
                        own->totals[tag]);
    return HYBEM_OK;
}

/* r . n is exactly zero in a flat element's plane; computing it would give rounding over r^3. */
static void drop_coplanar(hybem_batch *batch, const hybem_element *element)
{
    const int count = batch->count;
    batch->count = 0;
    for (int t = 0; t < count; t++) {
        const vec3 y = v3(batch->at[0][t], batch->at[1][t], batch->at[2][t]);
        if (!hybem_element_coplanar(element, v3_add(element->anchor, y)))
            hybem_batch_add(batch, y, batch->tag[t]);
    }
}

static hybem_status correct_element(batch_scratch *own, hybem_error *err)
{
    const hybem_batch_job *job = own->job;
    const hybem_planner *planner = &job->far->planner;
    const int e = own->element;
    const hybem_element *element = &planner->space->mesh->elements[e];
    const double reach = hybem_adaptive_reach(planner, e);
    if (job->density && !job->density->function)
        hybem_field_coefficients(planner->space, e, job->density->fields,
                                 job->density->rhs_count * job->kernel->columns, own->width,
                                 own->coefficients);
    own->block.wall = hybem_plane_from(&planner->space->mesh->wall, element->anchor);
    own->batch.count = 0;
    const bool image = job->kernel->is_image;
    const int prototype = hybem_body_of(planner->space->mesh, e)->prototype;
    /* The rows of a congruent body leave out its own elements; see congruent.h. */
    const bool borrows =
        planner->shared && !image && !job->density && prototype >= 0 && prototype != element->body;
    for (int tag = 0; tag < own->count; tag++) {
        const vec3 x = v3(own->all.at[0][tag], own->all.at[1][tag], own->all.at[2][tag]);
        const hybem_target *target = &job->targets[own->members[tag]];
        if (hybem_box_distance2(&element->box, x) > reach * reach ||
            (borrows && target->hosts &&
             planner->space->mesh->elements[target->hosts->element].body == element->body))
            continue;
        const hybem_host *host = image ? NULL : hybem_target_host(target, e);
        if (host)
            HYBEM_TRY(correct_singular(own, tag, host, err));
        else
            hybem_batch_add(&own->batch, v3_sub(x, element->anchor), tag);
    }
    const hybem_sweep sweep = {hybem_adaptive_job(planner, e), &own->batch,
                               job->density ? serve_potential : serve_rows, own};
    const hybem_tiling *tiling = hybem_adaptive_tiling(planner, e);
    const int *order = planner->far[e].order;
    if (tiling->count == 1 && own->batch.count > 0)
        hybem_sweep_thin_out(&sweep, tiling->items, order);
    for (int t = 0; !job->density && t < own->batch.count; t++)
        if (!(own->moments_of[own->batch.tag[t]] = extend_row(own, own->batch.tag[t])))
            return HYBEM_NO_MEMORY(err);
    own->subtract = true;
    if (own->batch.count > 0)
        sweep.serve(own, &(hybem_cell){{{-1, 1}, {-1, 1}}, {order[0], order[1]}}, 0,
                    own->batch.count);
    own->subtract = false;
    if (job->kernel->zero_in_plane && element->flat)
        drop_coplanar(&own->batch, element);
    for (int t = 0; t < tiling->count && own->batch.count > 0; t++)
        hybem_sweep_tile(&sweep, &tiling->items[t]);
    return HYBEM_OK;
}

static hybem_status hand_over(batch_scratch *own, int tag, hybem_error *err)
{
    const hybem_batch_job *job = own->job;

    const int t = own->members[tag], entries = job->kernel->entries;
    for (int c = 0; job->density && c < job->density->rhs_count * job->kernel->rows; c++)
        job->out[(size_t)c * job->count + t] += own->totals[tag][c];
    if (job->density)
        return HYBEM_OK;
    const hybem_row *row = &own->rows[tag].row;
    const hybem_space *space = job->far->planner.space;
    for (int k = 0; k < row->count; k++) {
        for (int c = 0; c < entries; c++)
            row->values[(size_t)k * entries + c] *= space->scales[row->nodes[k]];
        row->nodes[k] = space->nodes[row->nodes[k]];
    }
    return hybem_row_copy(&job->rows[t], row, entries) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status correct_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    batch_scratch *own = scratch;
    const batch_list *list = shared;
    const hybem_batch_job *job = own->job = list->job;
    const hybem_tree_node *branch = &list->tree.nodes[list->branches.items[index]];
    own->members = list->tree.order + branch->first;
    own->count = branch->count;
    const int rhs_count = job->density ? job->density->rhs_count : 0;
    own->width = hybem_width(rhs_count, job->kernel);
    own->all.count = own->elements.count = 0;
    for (int tag = 0; tag < own->count; tag++) {
        hybem_batch_add(&own->all,
                        hybem_far_point(job->far, job->kernel, &job->targets[own->members[tag]]),
                        tag);
        memset(own->totals[tag], 0, sizeof(double) * rhs_count * job->kernel->rows);
        own->rows[tag].row.count = 0;
    }
    if (!hybem_adaptive_collect(&job->far->planner, &branch->box, &own->elements))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < own->elements.count; k++) {
        own->element = own->elements.items[k];
        if (job->far->planner.far[own->element].order[0] > 0)
            HYBEM_TRY(correct_element(own, err));
    }
    for (int tag = 0; tag < own->count; tag++)
        HYBEM_TRY(hand_over(own, tag, err));
    return HYBEM_OK;
}

hybem_status hybem_batches_correct(const hybem_batch_job *job, hybem_stage stage, hybem_error *err)
{
    const int count = job->count;
    batch_list list = {.job = job};
    /* There are enough batches for several threads, but their size depends on the count alone, so
     * that the results do not depend on the threads. Rows take more room than sums. */
    const int most = (int)clamp(count / 8.0, 32, job->density ? HYBEM_BATCH : HYBEM_BATCH / 4.0);
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, count))
        return HYBEM_NO_MEMORY(err);
    for (int t = 0; t < count; t++)
        boxes[t] = hybem_box_around(hybem_far_point(job->far, job->kernel, &job->targets[t]), 0);
    hybem_status status = hybem_tree_init(&list.tree, count, boxes, err);
    free(boxes);
    if (status == HYBEM_OK && !hybem_tree_branches(&list.tree, most, &list.branches))
        status = HYBEM_NO_MEMORY(err);
    const hybem_loop loop = {list.branches.count, &list, sizeof(batch_scratch), correct_batch,
                             free_scratch};
    if (status == HYBEM_OK)
        status = hybem_loop_run(&loop, stage, err);
    hybem_tree_free(&list.tree);
    free(list.branches.items);
    return status;
}
