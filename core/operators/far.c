#include "operators/far.h"

#include <string.h>

#include "base/fail.h"

static void free_lines(void *lines)
{
    free(((hybem_lines *)lines)->items);
}

static hybem_status place_sources(void *shared, void *scratch, int e, hybem_error *err)
{
    const hybem_far *far = shared;
    hybem_lines *lines = scratch;
    lines->count = 0;
    if (!hybem_planner_far_lines(&far->planner, e, lines))
        return HYBEM_NO_MEMORY(err);
    size_t s = far->first[e];
    for (const hybem_line *line = lines->items; line < lines->items + lines->count; line++)
        for (int k = 0; k < line->count; k++, s++) {
            double at[2];
            const double weight = hybem_line_point(line, k, at);
            const hybem_frame frame =
                hybem_element_frame(&far->planner.space->mesh->elements[e], at);
            const vec3 area = hybem_frame_area(&frame);
            hybem_source *source = &far->sources[s];
            v3_store(source->x, frame.x);
            v3_store(source->normal, v3_unit(area));
            source->floor2 = line->floor2;
            source->area = weight * v3_norm(area);
            far->weights[s] =
                weight *
                hybem_space_measure(far->planner.space, &(hybem_host){e, {at[0], at[1]}}, &frame);
        }
    return HYBEM_OK;
}

hybem_status hybem_far_init(hybem_far *far, const hybem_space *space, const hybem_scheme *scheme,
                            hybem_integrand integrand, hybem_stage stage, hybem_error *err)
{
    *far = (hybem_far){0};
    HYBEM_TRY(hybem_planner_init(&far->planner, space, scheme, integrand, stage, err));
    const int count = space->mesh->count;
    if (!HYBEM_NEW(far->first, count + 1))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < count; e++)
        far->first[e + 1] =
            far->first[e] + (size_t)far->planner.far[e].order[0] * far->planner.far[e].order[1];
    if (!HYBEM_NEW(far->sources, far->first[count]) || !HYBEM_NEW(far->weights, far->first[count]))
        return HYBEM_NO_MEMORY(err);
    return hybem_loop_run(&(hybem_loop){count, far, sizeof(hybem_lines), place_sources, free_lines},
                          (hybem_stage){0}, err);
}

void hybem_far_free(hybem_far *far)
{
    hybem_planner_free(&far->planner);
    free(far->first);
    free(far->sources);
    free(far->weights);
    *far = (hybem_far){0};
}

size_t hybem_far_count(const hybem_far *far)
{
    return far->first[far->planner.space->mesh->count];
}

void hybem_far_shapes(const hybem_far *far, int element, int direction, double values[][HYBEM_SIDE])
{
    const hybem_planner *planner = &far->planner;
    const int order = planner->far[element].order[direction];
    const double *nodes =
        planner->far_table ? planner->far_table->points : hybem_gauss_kept(order).nodes;
    for (int k = 0; k < order; k++)
        hybem_shapes_along(&planner->space->shapes[element], direction,
                           nodes[planner->far_table ? 2 * k : k], values[k]);
}

typedef struct {
    const hybem_far *far;
    const hybem_kernel *kernel;
    hybem_density density;
    int width;         /* sets times columns */
    double *strengths; /* `width` for each source */
    const hybem_target *targets;
    int count, tile;
    double *out;
} summation;

/* a_i and b_j at the points of one element's far rule. */
typedef struct {
    double at[2][HYBEM_GAUSS_KEPT][HYBEM_SIDE];
    double local[HYBEM_SIDE * HYBEM_SIDE]; /* the coefficients */
} shape_table;

static void field_strengths(const summation *job, int e, shape_table *table)
{
    const hybem_space *space = job->far->planner.space;
    const hybem_shapes *shapes = &space->shapes[e];
    const int *order = job->far->planner.far[e].order, *degree = shapes->degree;
    double(*a)[HYBEM_SIDE] = table->at[0], (*b)[HYBEM_SIDE] = table->at[1];
    hybem_far_shapes(job->far, e, 0, a);
    hybem_far_shapes(job->far, e, 1, b);
    for (int c = 0; c < job->width; c++) {
        const double *field = job->density.fields + (size_t)c * space->count;
        double *local = table->local;
        for (int k = 0; k < hybem_shapes_count(shapes); k++)
            local[k] = field[space->nodes[shapes->first + k]] * space->scales[shapes->first + k];
        size_t s = job->far->first[e];
        for (int l = 0; l < order[1]; l++) {
            double line[HYBEM_SIDE] = {0};
            for (int j = 0; j <= degree[1]; j++)
                for (int i = 0; i <= degree[0]; i++)
                    line[i] += b[l][j] * local[j * (degree[0] + 1) + i];
            for (int k = 0; k < order[0]; k++, s++) {
                double value = 0;
                for (int i = 0; i <= degree[0]; i++)
                    value += a[k][i] * line[i];
                job->strengths[s * job->width + c] = value * job->far->weights[s];
            }
        }
    }
}

static hybem_status find_strengths(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const summation *job = shared;
    const hybem_function *function = job->density.function;
    if (!function)
        field_strengths(job, e, scratch);
    for (size_t s = job->far->first[e]; function && s < job->far->first[e + 1]; s++) {
        const hybem_source *source = &job->far->sources[s];
        double *strength = job->strengths + s * job->width;
        function->evaluate(function->user, v3_load(source->x), v3_load(source->normal), strength);
        for (int c = 0; c < job->width; c++)
            strength[c] *= source->area;
    }
    return HYBEM_OK;
}

/* A tile of targets meets the sources in batches that stay in the cache. */
enum { MOST_TILE = 256, BATCH = 1024 };

static hybem_status sum_tile(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const summation *job = shared;
    const int first = index * job->tile, count = min_int(job->tile, job->count - first);
    const int outputs = job->density.sets * job->kernel->rows;
    double *y = scratch, *out = y + 3 * MOST_TILE;
    hybem_sum sum = {.density_step = job->width,
                     .sets = job->density.sets,
                     .target = {y, y + MOST_TILE, y + 2 * MOST_TILE},
                     .target_count = hybem_padded(count),
                     .out = out,
                     .out_step = MOST_TILE};
    for (int t = 0; t < sum.target_count; t++)
        for (int c = 0; c < 3; c++)
            y[c * MOST_TILE + t] = job->targets[first + min_int(t, count - 1)].x.at[c];
    memset(out, 0, (size_t)outputs * MOST_TILE * sizeof *out);
    const size_t sources = hybem_far_count(job->far);
    for (size_t s = 0; s < sources; s += BATCH) {
        sum.sources = job->far->sources + s;
        sum.source_count = sources - s < BATCH ? (int)(sources - s) : BATCH;
        sum.density = job->strengths + s * job->width;
        HYBEM_SIMD_PICK(hybem_kernel_table, hybem_isa_chosen())->kernel[job->kernel->id].sum(&sum);
    }
    for (int c = 0; c < outputs; c++)
        memcpy(job->out + (size_t)c * job->count + first, out + (size_t)c * MOST_TILE,
               (size_t)count * sizeof *out);
    return HYBEM_OK;
}

hybem_status hybem_far_sum(const hybem_far *far, const hybem_kernel *kernel, hybem_density density,
                           const hybem_target *targets, int count, double *out, hybem_stage stage,
                           hybem_error *err)
{
    /* Enough tiles for the threads to finish together. */
    const int tile = min_int(MOST_TILE, hybem_padded(1 + count / (32 * hybem_threads())));
    summation job = {.far = far,
                     .kernel = kernel,
                     .density = density,
                     .width = density.sets * kernel->columns,
                     .targets = targets,
                     .count = count,
                     .tile = tile};
    job.out = out;
    if (!HYBEM_NEW(job.strengths, hybem_far_count(far) * job.width))
        return HYBEM_NO_MEMORY(err);
    const hybem_loop elements = {far->planner.space->mesh->count, &job, sizeof(shape_table),
                                 find_strengths, NULL};
    const size_t scratch = (size_t)(3 + density.sets * kernel->rows) * MOST_TILE * sizeof(double);
    hybem_status status = hybem_loop_run(&elements, (hybem_stage){0}, err);
    if (status == HYBEM_OK)
        status = hybem_loop_run(
            &(hybem_loop){(count + tile - 1) / tile, &job, scratch, sum_tile, NULL}, stage, err);
    free(job.strengths);
    return status;
}
