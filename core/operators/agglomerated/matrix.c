#include "operators/agglomerated/matrix.h"

#include <string.h>

#include "base/fail.h"

/* Two agglomerates are near within this many times the sum of their radii. The centroids' rule is
 * then off by a few thousandths of the diagonal. */
static const double near_reach = 2;
/* Within this, the mean is sampled on both, and beyond it on the smaller one alone. */
static const double close_reach = 1.3;
static const float node_reach = 1.6F;
/* The fast sum may be off by this share of the results' tolerance, since its error enters them
 * squared; but by no more than its least tolerance times the greatest relaxation. */
static const double fast_share = 1, loosest_fast = 1e-3, most_relaxation = 8, fine_fast_share = 0.1;
/* The true matrix is singular, for instance on the normal of a closed part. This share of the
 * diagonal is added, to keep the approximate one positive. */
static const double shift = 0.01, fine_shift = 0.003;

typedef struct {
    hybem_near_block *items;
    int count;
} half_row;

typedef struct {
    hybem_agglomerated_matrix *matrix;
    const hybem_samples *samples;
    hybem_tree tree;
    int *first_source; /* by agglomerate, in the kernel's far rule */
    half_row *rows;    /* the blocks up to the diagonal */
} assembly;

static void add_mean(const assembly *job, int target, int source, double weight, double *entries)
{
    const hybem_agglomerate_integral integral = {job->matrix->kernel,
                                                 &job->matrix->all->items[source],
                                                 &job->samples[target].points, .reach = node_reach};
    double own[HYBEM_MOST_TERM_ENTRIES];
    hybem_agglomerate_code_chosen()->weighted_mean(&integral, job->samples[target].weights, own);
    for (int k = 0; k < integral.kernel->entries; k++)
        entries[k] += weight * own[k];
}

/* Takes off what the fast sum gives for the pair. */
static void subtract_far(const assembly *job, int target, int source, double *entries)
{
    const hybem_kernel *kernel = job->matrix->kernel;
    const hybem_source *points = job->matrix->rules->sources;
    for (int t = job->first_source[target]; t < job->first_source[target + 1]; t++)
        for (int s = job->first_source[source]; s < job->first_source[source + 1]; s++) {
            const vec3 r = v3_sub(v3_load(points[s].x), v3_load(points[t].x));
            const double inverse = 1 / sqrt(max2(v3_dot(r, r), points[s].floor2));
            const double first = points[s].area * points[t].area * inverse;
            const double third = kernel->terms.dyad * first * inverse * inverse;
            for (int i = 0; i < kernel->rows; i++)
                for (int j = i; j < kernel->rows; j++)
                    entries[kernel->entry[i][j]] -=
                        (i == j) * kernel->terms.inverse * first + third * r.at[i] * r.at[j];
        }
}

/* On a surface, the centroids' rule is too low by (v_a + v_b) / (4 d^3), where v is the trace of
 * the covariance. Beyond the distance D that adds up to a few percent of the diagonal, and would
 * make the matrix indefinite. So the same sum is spread over the near pairs. */
static double far_deficit(const hybem_agglomerate *a, const hybem_agglomerate *b)
{
    const double distance = near_reach * (a->radius + b->radius);
    return (v3_dot(a->deviations, a->deviations) + v3_dot(b->deviations, b->deviations)) /
           (2 * distance * distance * distance);
}

/* Samples on the smaller of two agglomerates give the better mean. */
static void find_entries(const assembly *job, int a, int b, double *entries)
{
    const hybem_agglomerated_matrix *matrix = job->matrix;
    const hybem_agglomerate *first = &matrix->all->items[a], *second = &matrix->all->items[b];
    const bool close = a != b && v3_distance(first->moments.centroid, second->moments.centroid) <
                                     close_reach * (first->radius + second->radius);
    const double ratio = first->radius / second->radius;
    const double share = close ? 1 / (1 + ratio * ratio * ratio) : ratio <= 1;
    if (share > 0)
        add_mean(job, a, b, share, entries);
    if (share < 1)
        add_mean(job, b, a, 1 - share, entries);
    const hybem_kernel *kernel = matrix->kernel;
    const double diagonal_part = (matrix->fine ? 0 : far_deficit(first, second)) *
                                 (kernel->terms.inverse + kernel->terms.dyad / 2);
    for (int i = 0; i < kernel->rows; i++) {
        double *entry = &entries[kernel->entry[i][i]];
        *entry += diagonal_part + (a == b) * (matrix->fine ? fine_shift : shift) * *entry;
    }
}

static bool are_near(const hybem_agglomerate *a, const hybem_agglomerate *b)
{
    return v3_distance(a->moments.centroid, b->moments.centroid) <
           near_reach * (a->radius + b->radius);
}

static void free_list(void *list)
{
    free(((hybem_ints *)list)->items);
}

static hybem_status integrate_row(void *shared, void *scratch, int a, hybem_error *err)
{
    const assembly *job = shared;
    const hybem_agglomerated_matrix *matrix = job->matrix;
    const hybem_agglomerate *items = matrix->all->items;
    const hybem_kernel *kernel = matrix->kernel;
    hybem_ints *near = scratch;
    half_row *row = &job->rows[a];
    near->count = 0;
    const hybem_box box = hybem_box_around(items[a].moments.centroid, near_reach * items[a].radius);
    if (!hybem_tree_collect_meeting(&job->tree, &box, near))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < near->count; k++)
        if (near->items[k] <= a && are_near(&items[a], &items[near->items[k]]))
            near->items[row->count++] = near->items[k];
    if (!HYBEM_NEW(row->items, row->count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < row->count; k++) {
        const int b = row->items[k].column = near->items[k];
        double entries[HYBEM_MOST_TERM_ENTRIES] = {0};
        find_entries(job, a, b, entries);
        for (int c = 0; c < kernel->entries; c++)
            row->items[k].entries[c] = (float)(matrix->unit * entries[c]);
        for (int c = 0; a == b && c < 9; c++) {
            const int i = c / 3, j = c % 3;
            matrix->diagonal[a].row[i].at[j] =
                max_int(i, j) < kernel->rows ? entries[kernel->entry[i][j]] : i == j;
        }
    }
    return HYBEM_OK;
}

static hybem_status correct_row(void *shared, void *scratch, int a, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const assembly *job = shared;
    const hybem_agglomerated_matrix *matrix = job->matrix;
    for (size_t k = matrix->first[a]; k < matrix->first[a + 1]; k++) {
        hybem_near_block *block = &matrix->blocks[k];
        double entries[HYBEM_MOST_TERM_ENTRIES] = {0};
        subtract_far(job, a, block->column, entries);
        for (int c = 0; c < matrix->kernel->entries; c++)
            block->entries[c] += (float)(matrix->unit * entries[c]);
    }
    return HYBEM_OK;
}

/* While the blocks are placed, first[a + 1] is where the next one of row a goes. */
static bool mirror_rows(const assembly *job)
{
    hybem_agglomerated_matrix *matrix = job->matrix;
    const int count = matrix->all->count;
    size_t *first = HYBEM_NEW(matrix->first, count + 2);
    for (int a = 0; first && a < count; a++)
        for (int k = 0; k < job->rows[a].count; k++) {
            first[a + 2]++;
            first[job->rows[a].items[k].column + 2] += job->rows[a].items[k].column != a;
        }
    for (int a = 0; first && a < count; a++)
        first[a + 2] += first[a + 1];
    if (!first || !HYBEM_NEW(matrix->blocks, first[count + 1]))
        return false;
    for (int a = 0; a < count; a++)
        for (int k = 0; k < job->rows[a].count; k++) {
            hybem_near_block block = matrix->blocks[first[a + 1]++] = job->rows[a].items[k];
            const int b = block.column;
            block.column = a;
            if (b != a)
                matrix->blocks[first[b + 1]++] = block;
        }
    return true;
}

static vec3 rule_target(const void *rule, int index)
{
    return v3_load(((const hybem_agglomerate_rule *)rule)->sources[index].x);
}

static double fast_error(const hybem_agglomerated_matrix *matrix)
{
    return max2((matrix->fine ? fine_fast_share : fast_share) * matrix->tolerance, 1e-5);
}

static hybem_status plan_far(hybem_agglomerated_matrix *matrix, hybem_error *err)
{
    for (int k = 0; k <= hybem_plane_exists(&matrix->wall); k++) {
        hybem_agglomerate_rule *rule = &matrix->rules[k];
        if (!hybem_agglomerate_rule_init(rule, matrix->all, matrix->fine ? node_reach : 0,
                                         k ? &matrix->wall : NULL))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_agglomerate_rule_plan(
            rule, k ? matrix->kernel->image : matrix->kernel, matrix->wall, rule_target, rule,
            rule->owners.count, min2(loosest_fast, fast_error(matrix)), &matrix->plans[k], err));
    }
    return HYBEM_OK;
}

static hybem_status assemble(assembly *job, hybem_stage stage, hybem_error *err)
{
    hybem_agglomerated_matrix *matrix = job->matrix;
    const int count = matrix->all->count;
    matrix->unit = matrix->all->items->radius;
    if (!HYBEM_NEW(job->rows, count) || !HYBEM_NEW(job->first_source, count + 1) ||
        !HYBEM_NEW(matrix->diagonal, count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(plan_far(matrix, err));
    for (int s = 0; s < matrix->rules->owners.count; s++)
        job->first_source[matrix->rules->owners.items[s] + 1] = s + 1;
    HYBEM_TRY(hybem_agglomeration_tree(matrix->all, near_reach, &job->tree, err));
    HYBEM_TRY(hybem_loop_run(
        &(hybem_loop){count, job, sizeof(hybem_ints), integrate_row, free_list}, stage, err));
    if (!mirror_rows(job))
        return HYBEM_NO_MEMORY(err);
    return hybem_loop_run(&(hybem_loop){count, job, .step = correct_row}, (hybem_stage){0}, err);
}

hybem_status hybem_agglomerated_matrix_init(hybem_agglomerated_matrix *matrix,
                                            const hybem_samples *samples, hybem_stage stage,
                                            hybem_error *err)
{

    assembly job = {matrix, .samples = samples};
    const hybem_status status = assemble(&job, stage, err);
    for (int a = 0; job.rows && a < matrix->all->count; a++)
        free(job.rows[a].items);
    hybem_tree_free(&job.tree);
    HYBEM_FREE_ALL(job.rows, job.first_source);
    return status;
}

void hybem_agglomerated_matrix_free(hybem_agglomerated_matrix *matrix)
{
    for (int k = 0; k < 2; k++) {
        hybem_agglomerate_rule_free(&matrix->rules[k]);
        hybem_fmm_free(&matrix->plans[k]);
    }
    HYBEM_FREE_ALL(matrix->first, matrix->blocks, matrix->diagonal);
    *matrix = (hybem_agglomerated_matrix){0};
}

/* Each right-hand side is scaled into the range of floats. `rows` has room for x. */
static void apply_near(const hybem_agglomerated_matrix *matrix, int rhs_count, const double *x,
                       hybem_rhs_row *rows, double *y)
{
    const size_t components = (size_t)matrix->kernel->rows, count = (size_t)matrix->all->count;
    double sizes[HYBEM_MAX_RHS] = {0}, scales[HYBEM_MAX_RHS];
#pragma omp parallel for reduction(max : sizes[:HYBEM_MAX_RHS])
    for (size_t a = 0; a < count; a++)
        for (int rhs = 0; rhs < rhs_count; rhs++)
            for (size_t j = 0; j < components; j++)
                sizes[rhs] = max2(sizes[rhs], fabs(x[(a * rhs_count + rhs) * components + j]));
    for (int rhs = 0; rhs < rhs_count; rhs++) {
        scales[rhs] = 1 / max2(sizes[rhs], 1e-300);
        sizes[rhs] /= matrix->unit;
    }
#pragma omp parallel for
    for (size_t a = 0; a < count; a++)
        for (int rhs = 0; rhs < rhs_count; rhs++)
            for (size_t j = 0; j < components; j++)
                rows[a * components + j].at[rhs] =
                    (float)(scales[rhs] * x[(a * rhs_count + rhs) * components + j]);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t a = 0; a < count; a++) {
        hybem_rhs_row sums[HYBEM_MAX_COMPONENTS];
        hybem_agglomerate_code_chosen()->apply_blocks(
            matrix->kernel, matrix->blocks + matrix->first[a],
            (int)(matrix->first[a + 1] - matrix->first[a]), rows, sums);
        for (int rhs = 0; rhs < rhs_count; rhs++)
            for (size_t i = 0; i < components; i++)
                y[(a * rhs_count + rhs) * components + i] = sizes[rhs] * sums[i].at[rhs];
    }
}

static hybem_status add_far(const hybem_agglomerated_matrix *matrix, int term, int rhs_count,
                            const double *x, double *y, hybem_error *err)
{
    const hybem_agglomerate_rule *rule = &matrix->rules[term];
    const size_t width = (size_t)rhs_count * matrix->kernel->rows,
                 count = (size_t)rule->owners.count;
    double *values = NULL;
    if (!HYBEM_NEW(values, width * count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status =
        hybem_agglomerate_rule_sum(rule, &matrix->plans[term], rhs_count, x, width,
                                   clamp(fast_error(matrix) / loosest_fast, 1, most_relaxation),
                                   values, (hybem_stage){0}, err);
    for (size_t t = 0; t < count; t++)
        for (size_t c = 0; c < width; c++)
            y[rule->owners.items[t] * width + c] += rule->sources[t].area * values[c * count + t];
    free(values);
    return status;
}

hybem_status hybem_agglomerated_matrix_apply(const hybem_agglomerated_matrix *matrix, int rhs_count,
                                             const double *x, double *y, hybem_error *err)
{
    hybem_rhs_row *rows = NULL;
    if (!HYBEM_NEW(rows, (size_t)matrix->all->count * matrix->kernel->rows))
        return HYBEM_NO_MEMORY(err);
    apply_near(matrix, rhs_count, x, rows, y);
    free(rows);
    for (int term = 0; term <= hybem_plane_exists(&matrix->wall); term++)
        HYBEM_TRY(add_far(matrix, term, rhs_count, x, y, err));
    return HYBEM_OK;
}
