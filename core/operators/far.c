#include "operators/far.h"

#include <string.h>

#include "base/fail.h"
#include "fmm/passes.h"

static void free_lines(void *lines)
{
    free(((hybem_lines *)lines)->items);
}

static hybem_status place_sources(void *shared, void *scratch, int e, hybem_error *err)
{
    const hybem_far *far = shared;
    hybem_lines *lines = scratch;
    lines->count = 0;
    if (far->first[e + 1] > far->first[e] && !hybem_planner_far_lines(&far->planner, e, lines))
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
    for (int e = 0; e < count; e++) {
        const int points = far->planner.far[e].order[0] * far->planner.far[e].order[1];
        far->first[e + 1] = far->first[e] + (size_t)points;
        far->most_points = max_int(far->most_points, points);
    }
    if (!HYBEM_NEW(far->sources, far->first[count]) || !HYBEM_NEW(far->weights, far->first[count]))
        return HYBEM_NO_MEMORY(err);
    return hybem_loop_run(&(hybem_loop){count, far, sizeof(hybem_lines), place_sources, free_lines},
                          (hybem_stage){0}, err);
}

void hybem_far_free(hybem_far *far)
{
    hybem_planner_free(&far->planner);
    HYBEM_FREE_ALL(far->first, far->sources, far->weights);
    *far = (hybem_far){0};
}

size_t hybem_far_count(const hybem_far *far)
{
    return far->first[far->planner.space->mesh->count];
}

void hybem_far_block_on(hybem_far_block *block, const hybem_far *far, int element)
{
    const hybem_planner *planner = &far->planner;
    const hybem_shapes *shapes = &planner->space->shapes[element];
    block->sources = far->sources + far->first[element];
    block->weights = far->weights + far->first[element];
    for (int d = 0; d < 2; d++) {
        const int order = block->order[d] = planner->far[element].order[d];
        const double *nodes =
            planner->far_table ? planner->far_table->points : hybem_gauss_kept(order).nodes;
        block->count[d] = shapes->degree[d] + 1;
        for (int k = 0; k < order; k++)
            hybem_shapes_along(shapes, d, nodes[planner->far_table ? 2 * k : k],
                               block->shapes[d][k]);
    }
}

void hybem_field_coefficients(const hybem_space *space, int element, const double *fields,
                              int components, int width, double *coefficients)
{
    const hybem_shapes *shapes = &space->shapes[element];
    for (size_t k = shapes->first; k < shapes->first + hybem_shapes_count(shapes); k++)
        for (int c = 0; c < width; c++)
            *coefficients++ = c < components ? fields[(size_t)c * space->count + space->nodes[k]] *
                                                   space->scales[k]
                                             : 0;
}

void hybem_function_strengths(const hybem_function *function, int element, vec3 origin,
                              const hybem_source *sources, int count, int width, double *strengths)
{
    for (const hybem_source *s = sources; s < sources + count; s++, strengths += width) {
        memset(strengths, 0, (size_t)width * sizeof *strengths);
        function->evaluate(function->user, element, v3_add(origin, v3_load(s->x)),
                           v3_load(s->normal), strengths);
        for (int c = 0; c < width; c++)
            strengths[c] *= s->area;
    }
}

typedef struct {
    const hybem_far *far;
    const hybem_kernel *kernel;
    hybem_density density;
    int width; /* of all right-hand sides at one source */
    double *strengths;
    const hybem_target *targets;
    int count, tile;
    double *out;
} summation;

typedef struct {
    hybem_far_block block;
    double coefficients[HYBEM_SIDE * HYBEM_SIDE * HYBEM_MOST_WIDTH];
    double padded[]; /* an element's strengths, in whole vectors */
} interpolation;

static hybem_status find_strengths(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const summation *job = shared;
    interpolation *own = scratch;
    const size_t first = job->far->first[e], count = job->far->first[e + 1] - first;
    const int padded = hybem_width(job->density.rhs_count, job->kernel);
    if (count == 0)
        return HYBEM_OK;
    if (job->density.function) {
        hybem_function_strengths(job->density.function, e, v3(0, 0, 0), job->far->sources + first,
                                 (int)count, padded, own->padded);
    } else {
        hybem_far_block_on(&own->block, job->far, e);
        hybem_field_coefficients(job->far->planner.space, e, job->density.fields, job->width,
                                 padded, own->coefficients);
        HYBEM_SIMD_PICK(hybem_tensor_code, hybem_isa_chosen())
            ->interpolate(&own->block, own->coefficients, padded, own->padded);
    }
    for (size_t s = 0; s < count; s++)
        for (int c = 0; c < job->width; c++)
            job->strengths[(first + s) * job->width + c] = own->padded[s * padded + c];
    return HYBEM_OK;
}

/* A tile of targets meets the sources in chunks that stay in the cache. */
enum { MOST_TILE = 256, CHUNK = 1024 };

static hybem_status sum_tile(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const summation *job = shared;
    const int first = index * job->tile, count = min_int(job->tile, job->count - first);
    const int outputs = job->density.rhs_count * job->kernel->rows;
    double *y = scratch, *out = y + 3 * MOST_TILE;
    hybem_sum sum = {.density_step = job->width,
                     .rhs_count = job->density.rhs_count,
                     .target = {y, y + MOST_TILE, y + 2 * MOST_TILE},
                     .target_count = hybem_padded(count),
                     .out = out,
                     .out_step = MOST_TILE,
                     .wall = job->far->planner.space->mesh->wall};
    for (int t = 0; t < sum.target_count; t++) {
        const vec3 x =
            hybem_far_point(job->far, job->kernel, &job->targets[first + min_int(t, count - 1)]);
        for (int c = 0; c < 3; c++)
            y[c * MOST_TILE + t] = x.at[c];
    }
    memset(out, 0, (size_t)outputs * MOST_TILE * sizeof *out);
    const size_t sources = hybem_far_count(job->far);
    for (size_t s = 0; s < sources; s += CHUNK) {
        sum.sources = job->far->sources + s;
        sum.source_count = sources - s < CHUNK ? (int)(sources - s) : CHUNK;
        sum.density = job->strengths + s * job->width;
        hybem_kernel_code_of(job->kernel)->sum(job->kernel->parameters, &sum);
    }
    for (int c = 0; c < outputs; c++)
        memcpy(job->out + (size_t)c * job->count + first, out + (size_t)c * MOST_TILE,
               (size_t)count * sizeof *out);
    return HYBEM_OK;
}

static hybem_status find_all_strengths(summation *job, hybem_error *err)
{
    job->width = job->density.rhs_count * job->kernel->columns;
    if (!HYBEM_NEW(job->strengths, hybem_far_count(job->far) * job->width))
        return HYBEM_NO_MEMORY(err);
    const size_t room =
        sizeof(double) * job->far->most_points * hybem_width(job->density.rhs_count, job->kernel);
    const hybem_loop elements = {job->far->planner.space->mesh->count, job,
                                 sizeof(interpolation) + room, find_strengths, NULL};
    return hybem_loop_run(&elements, (hybem_stage){0}, err);
}

bool hybem_far_wants_fast(const hybem_far *far, const hybem_kernel *kernel, int count)
{
    const double sources = (double)hybem_far_count(far);
    return far->fast.tolerance > 0 && sources * count > 0 &&
           (far->fast.always || hybem_fmm_cost(kernel, sources, count, far->fast.tolerance) > 0);
}

hybem_status hybem_far_plan(const hybem_far *far, const hybem_kernel *kernel,
                            const hybem_target *targets, int count, hybem_fmm *plan,
                            hybem_error *err)
{
    const hybem_mesh *mesh = far->planner.space->mesh;
    const size_t sources = hybem_far_count(far);
    *plan = (hybem_fmm){kernel, mesh->wall, (int)sources, count, .tolerance = far->fast.tolerance};
    hybem_cluster_point *points = NULL;
    if (!HYBEM_NEW(points, sources + count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++)
        for (size_t s = far->first[e]; s < far->first[e + 1]; s++)
            points[s] = (hybem_cluster_point){v3_load(far->sources[s].x),
                                              sqrt(far->sources[s].floor2), hybem_body_of(mesh, e)};
    for (int t = 0; t < count; t++) {
        const hybem_host *host = kernel->is_image ? NULL : targets[t].hosts;
        points[sources + t] =
            (hybem_cluster_point){hybem_far_point(far, kernel, &targets[t]), 0,
                                  host ? hybem_body_of(mesh, host->element) : NULL};
    }
    const hybem_status status = hybem_fmm_init(plan, far->sources, points, err);
    free(points);
    return status;
}

hybem_status hybem_far_sum_fast(const hybem_far *far, const hybem_fmm *plan, hybem_density density,
                                double *out, hybem_stage stage, hybem_error *err)
{
    summation job = {far, plan->kernel, .density = density};
    hybem_status status = find_all_strengths(&job, err);
    if (status == HYBEM_OK)
        status = hybem_fmm_sum(plan, density.rhs_count, job.strengths, job.width,
                               density.relaxation, out, stage, err);
    free(job.strengths);
    return status;
}

hybem_status hybem_far_sum(const hybem_far *far, const hybem_kernel *kernel, hybem_density density,
                           const hybem_target *targets, int count, double *out, hybem_stage stage,
                           hybem_error *err)
{
    if (hybem_far_wants_fast(far, kernel, count)) {
        hybem_fmm plan;
        hybem_status status = hybem_far_plan(far, kernel, targets, count, &plan, err);
        if (status == HYBEM_OK)
            status = hybem_far_sum_fast(far, &plan, density, out, stage, err);
        hybem_fmm_free(&plan);
        return status;
    }
    /* Enough tiles for the threads to finish together. */
    const int tile = min_int(MOST_TILE, hybem_padded(1 + count / (32 * hybem_threads())));
    summation job = {far, kernel, density, .targets = targets, .count = count, .tile = tile};
    job.out = out;
    const size_t scratch =
        (size_t)(3 + density.rhs_count * kernel->rows) * MOST_TILE * sizeof(double);
    hybem_status status = find_all_strengths(&job, err);
    if (status == HYBEM_OK)
        status = hybem_loop_run(
            &(hybem_loop){(count + tile - 1) / tile, &job, scratch, sum_tile, NULL}, stage, err);
    free(job.strengths);
    return status;
}
