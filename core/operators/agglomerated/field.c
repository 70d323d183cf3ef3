#include "operators/agglomerated/field.h"

#include <string.h>

#include "base/fail.h"
#include "operators/agglomerated/integrals.h"

/* The rules' errors of third order have either sign, and cancel over a surface. Those of fourth
 * order change a load matrix by about `fourth_order` / reach^4, as measured on a protein, a CAD
 * part and a neuron against a reach of 5. */
static const double fourth_order = 0.01, least_reach = 2;

double hybem_node_reach(double tolerance)
{
    return max2(least_reach, pow(fourth_order / tolerance, 0.25));
}

typedef struct {
    const hybem_agglomerated_field *field;
    double reach;
    hybem_tree tree; /* of the balls within which the agglomerates are near */
    hybem_agglomerate_rule rules[2];
    hybem_fmm plans[2]; /* of the kernel, and of its image */
    int terms;
    hybem_stencil *stencils; /* by batch, or NULL */
    size_t far_count;        /* of the sums' targets */
    hybem_range rhs;         /* of the turn at hand */
    double *far[2];
} evaluation;

static void free_list(void *list)
{
    free(((hybem_ints *)list)->items);
}

/* No axis is so short that the batch would lie far outside the four points. */
static void lay_stencil(const hybem_agglomerate *own, const hybem_point_batch *batch,
                        hybem_stencil *stencil)
{
    vec3 arms[HYBEM_BATCH], lengths = own->deviations;
    lengths.z = max2(lengths.z, lengths.y / 10);
    for (int t = 0; t < HYBEM_BATCH; t++) {
        arms[t] = m3_apply(&own->axes, v3_sub(hybem_batch_point(batch, t), own->moments.centroid));
        for (int c = 0; c < 3; c++)
            lengths.at[c] = max2(lengths.at[c], fabs(arms[t].at[c]) / 4);
    }
    for (int k = 0; k < HYBEM_BATCH; k++) {
        const vec3 signs = hybem_tetrahedron_corner(k < HYBEM_NODE_POINTS ? k : 0);
        const vec3 arm = v3(signs.x * lengths.x, signs.y * lengths.y, signs.z * lengths.z);
        hybem_batch_put(&stencil->points, k,
                        v3_add(own->moments.centroid, m3_apply_transposed(&own->axes, arm)));
        for (int t = 0; k < HYBEM_NODE_POINTS && t < HYBEM_BATCH; t++)
            stencil->weights[k][t] =
                (1 + v3_dot(arms[t], v3(1 / arm.x, 1 / arm.y, 1 / arm.z))) / HYBEM_NODE_POINTS;
    }
}

/* The distance of the batch from x; or with a stencil, of a ball about it that the source's own
 * ball must clear too. */
static double clearance(const evaluation *job, int index, vec3 x)
{
    if (job->stencils) {
        const hybem_agglomerate *own = &job->field->all->items[index];
        return v3_distance(x, own->moments.centroid) - (job->reach - 1) * own->radius;
    }
    double least = INFINITY;
    for (int t = 0; t < HYBEM_BATCH; t++) {
        const vec3 r = v3_sub(hybem_batch_point(&job->field->batches[index], t), x);
        least = min2(least, v3_dot(r, r));
    }
    return sqrt(least);
}

static hybem_box box_of(const evaluation *job, int index)
{
    hybem_box box = hybem_box_empty();
    if (job->stencils) {
        const hybem_agglomerate *own = &job->field->all->items[index];
        return hybem_box_around(own->moments.centroid, (job->reach - 1) * own->radius);
    }
    for (int t = 0; t < HYBEM_BATCH; t++)
        hybem_box_add(&box, hybem_box_around(hybem_batch_point(&job->field->batches[index], t), 0));
    return box;
}

static void add_far(const evaluation *job, const double *far, int index, double *out)
{
    for (int t = 0; !job->stencils && t < HYBEM_BATCH; t++)
        out[t] += far[(size_t)index * HYBEM_BATCH + t];
    for (int k = 0; job->stencils && k < HYBEM_NODE_POINTS; k++)
        for (int t = 0; t < HYBEM_BATCH; t++)
            out[t] +=
                job->stencils[index].weights[k][t] * far[(size_t)index * HYBEM_NODE_POINTS + k];
}

static hybem_status complete_batch(void *shared, void *scratch, int index, hybem_error *err)
{
    const evaluation *job = shared;
    const hybem_agglomerated_field *field = job->field;
    const size_t columns = (size_t)field->kernel->columns, rows = (size_t)field->kernel->rows;
    hybem_ints *near = scratch;
    const hybem_box box = box_of(job, index);
    near->count = 0;
    if (!hybem_tree_collect_meeting(&job->tree, &box, near))
        return HYBEM_NO_MEMORY(err);
    double sums[HYBEM_MOST_WIDTH][HYBEM_BATCH] = {{0}};
    for (const int *e = near->items; e < near->items + near->count; e++) {
        const hybem_agglomerate_integral integral = {field->kernel,
                                                     &field->all->items[*e],
                                                     &field->batches[index],
                                                     (float)job->reach,
                                                     true,
                                                     job->stencils ? &job->stencils[index] : NULL};
        if (clearance(job, index, integral.source->moments.centroid) <
            job->reach * integral.source->radius)
            hybem_agglomerate_code_chosen()->add_field(
                &integral, job->rhs.count,
                field->strengths + ((size_t)*e * field->rhs_count + job->rhs.first) * columns,
                sums);
    }
    for (size_t line = 0; line < job->rhs.count * rows; line++) {
        for (int k = 0; k < job->terms; k++)
            add_far(job, job->far[k] + line * job->far_count, index, sums[line]);
        memcpy(field->out +
                   ((job->rhs.first * rows + line) * field->batch_count + index) * HYBEM_BATCH,
               sums[line], sizeof sums[line]);
    }
    return HYBEM_OK;
}

static vec3 far_target(const void *user, int index)
{
    const evaluation *job = user;
    return job->stencils
               ? hybem_batch_point(&job->stencils[index / HYBEM_NODE_POINTS].points,
                                   index % HYBEM_NODE_POINTS)
               : hybem_batch_point(&job->field->batches[index / HYBEM_BATCH], index % HYBEM_BATCH);
}

static hybem_status take_turn(evaluation *job, hybem_stage stage, hybem_error *err)
{
    const hybem_agglomerated_field *field = job->field;
    const size_t columns = (size_t)field->kernel->columns;

    for (int k = 0; k < job->terms; k++)
        HYBEM_TRY(hybem_agglomerate_rule_sum(
            &job->rules[k], &job->plans[k], job->rhs.count,
            field->strengths + job->rhs.first * columns, field->rhs_count * columns, 1, job->far[k],
            hybem_stage_part(stage, NULL, 0.3 * k, 0.3 * (k + 1)), err));
    return hybem_loop_run(
        &(hybem_loop){field->batch_count, job, sizeof(hybem_ints), complete_batch, free_list},
        hybem_stage_part(stage, NULL, 0.6, 1), err);
}

/* The image needs no correction: its rule is fine enough for any point above the wall. */
static hybem_status evaluate(evaluation *job, hybem_stage stage, hybem_error *err)
{
    const hybem_agglomerated_field *field = job->field;

    const int turns = (field->rhs_count + HYBEM_MAX_RHS - 1) / HYBEM_MAX_RHS;
    const int at_once = (field->rhs_count + turns - 1) / turns;
    if (field->linear_far && !HYBEM_NEW(job->stencils, field->batch_count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; job->stencils && k < field->batch_count; k++)
        lay_stencil(&field->all->items[k], &field->batches[k], &job->stencils[k]);
    HYBEM_TRY(hybem_agglomeration_tree(field->all, job->reach, &job->tree, err));
    for (int k = 0; k < job->terms; k++) {
        if (!HYBEM_NEW(job->far[k], job->far_count * at_once * field->kernel->rows) ||
            !hybem_agglomerate_rule_init(&job->rules[k], field->all, job->reach,
                                         k ? &field->wall : NULL))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_agglomerate_rule_plan(
            &job->rules[k], k ? field->kernel->image : field->kernel, field->wall, far_target, job,
            (int)job->far_count, field->tolerance, &job->plans[k], err));
    }
    for (int first = 0, turn = 0; first < field->rhs_count; first += at_once, turn++) {
        job->rhs = (hybem_range){first, min_int(at_once, field->rhs_count - first)};
        HYBEM_TRY(take_turn(
            job, hybem_stage_part(stage, NULL, 1.0 * turn / turns, (turn + 1.0) / turns), err));
    }
    return HYBEM_OK;
}

hybem_status hybem_agglomerated_field_evaluate(const hybem_agglomerated_field *field,
                                               hybem_stage stage, hybem_error *err)
{
    if (field->batch_count == 0)
        return HYBEM_OK;
    evaluation job = {field, hybem_node_reach(field->tolerance),
                      .terms = 1 + hybem_plane_exists(&field->wall),
                      .far_count = (size_t)field->batch_count *
                                   (field->linear_far ? HYBEM_NODE_POINTS : HYBEM_BATCH)};
    const hybem_status status = evaluate(&job, stage, err);
    for (int k = 0; k < 2; k++) {
        hybem_agglomerate_rule_free(&job.rules[k]);
        hybem_fmm_free(&job.plans[k]);
    }
    hybem_tree_free(&job.tree);
    HYBEM_FREE_ALL(job.far[0], job.far[1], job.stencils);
    return status;
}
