#include "discretisation/regions/borders.h"

#include "base/fail.h"
#include "base/work.h"
#include "discretisation/regions/cells.h"
#include "problem/forecast.h"
#include "quadrature/gauss.h"

/* The first scan has about this many points on a body. Of a region's allowed misfit, the share
 * `dropped_share` may go to a part that is dropped. Chosen with tests/core/test_regions.c. */
static const double scan_points = 2e4, dropped_share = 0.05;

enum { MOST_PIECES = 100000 };
/* The misfit aimed at, over the tolerance; and the tolerance that a mesh as given stands for. */
static const double misfit_share = 0.01, given_mesh_tolerance = 1e-6;

/* The work on one body. Arrays by region begin with HYBEM_NO_REGION. */
typedef struct {
    const hybem_conditions *conditions;
    const hybem_mesh *mesh;
    int body, regions;
    const hybem_body *placed;
    hybem_witnesses *witnesses;  /* by element of the body */
    hybem_partition *partitions; /* likewise */
    hybem_region_size *sizes;
    hybem_allowance *allowances;
    double *areas;    /* of the pieces, by region */
    double narrowest; /* the width of the thinnest feature seen */
    hybem_border_precision precision;
} body_borders;

/* Only a formula can put a border across a panel. */
static bool body_has_borders(const hybem_conditions *conditions, int body)
{
    const hybem_model_body *given = &conditions->model->bodies[body];
    for (int k = 0; k < given->region_count; k++)
        if (given->regions[k].where.evaluate)
            return true;
    return false;
}

static hybem_status scan_element(void *shared, void *scratch, int k, hybem_error *err)
{
    body_borders *job = shared;
    hybem_sampler *sampler = scratch;
    const int e = job->placed->first + k;
    const hybem_window window =
        hybem_window_of(&job->mesh->elements[e], (double[]){-1, -1}, (double[]){1, 1});
    /* A slender body gets more steps across than its size asks for. An odd number keeps off the
     * lines of symmetry. */
    const double least = clamp(sqrt(scan_points / job->placed->count), 3, 33);
    int steps[2];
    for (int d = 0; d < 2; d++)
        steps[d] =
            (int)ceil(max2(least, hybem_window_length(&window, d) / job->precision.step)) | 1;
    hybem_region_size *sizes = NULL;
    double narrowest = INFINITY;
    if (!HYBEM_NEW(sizes, job->regions))
        return HYBEM_NO_MEMORY(err);
    hybem_sampler_start(sampler, job->conditions, job->mesh, e, err);
    hybem_window_scan(sampler, &window, steps, &job->witnesses[k], sizes, &narrowest);
#pragma omp critical(hybem_region_sizes)
    {
        job->narrowest = min2(job->narrowest, narrowest);
        for (int r = 0; r < job->regions; r++) {
            job->sizes[r].area += sizes[r].area;
            job->sizes[r].perimeter += sizes[r].perimeter;
        }
    }
    free(sizes);
    return sampler->status;
}

/* Down to a power of two, so that the order in which the threads added up has no effect. */
static double rounded_down(double value)
{
    return exp2(floor(log2(value)));
}

/* Moving a border by d gives the wrong region d times its length. */
static void set_precision(body_borders *job, double misfit)
{
    hybem_border_precision *precision = &job->precision;
    precision->fine_step = clamp(job->narrowest / 3, 1e-6 * precision->size, precision->step / 16);
    for (int r = 0; r < job->regions; r++) {
        const hybem_region_size *size = &job->sizes[r];
        double breadth = size->area / max2(size->perimeter, 3 * sqrt(size->area));
        if (!(breadth > precision->step))
            breadth = fmin(breadth, min2(job->narrowest, precision->step) / 4);
        const double area = max2(min2(size->area, breadth * size->perimeter), pow(breadth, 2));
        job->allowances[r] = (hybem_allowance){rounded_down(misfit * breadth),
                                               rounded_down(dropped_share * misfit * area)};
    }
}

static hybem_status partition_element(void *shared, void *scratch, int k, hybem_error *err)
{
    const body_borders *job = shared;
    hybem_sampler *sampler = scratch;
    hybem_partition_free(&job->partitions[k]);
    hybem_sampler_start(sampler, job->conditions, job->mesh, job->placed->first + k, err);
    hybem_element_partition(sampler, &job->precision, &job->witnesses[k], &job->partitions[k]);
    return sampler->status;
}

static double strip_area(const hybem_element *element, const hybem_panel_strip *strip)
{
    const hybem_gauss gauss = hybem_gauss_kept(3);
    double area = 0;
    for (int k = 0; k < 9; k++) {
        const double s = gauss.nodes[k / 3], t = gauss.nodes[k % 3];
        const double low = hybem_graph_at(strip->bounds, s),
                     high = hybem_graph_at(strip->bounds + 1, s);
        double at[2];
        at[strip->along] = ((1 - t) * low + (1 + t) * high) / 2;
        at[1 - strip->along] = ((1 - s) * strip->from + (1 + s) * strip->to) / 2;
        const hybem_frame frame = hybem_element_frame(element, at);
        area += gauss.weights[k / 3] * gauss.weights[k % 3] * (high - low) *
                v3_norm(hybem_frame_area(&frame));
    }
    return area * (strip->to - strip->from) / 4;
}

static hybem_status partition(body_borders *job, double misfit, hybem_error *err)
{
    set_precision(job, misfit);
    HYBEM_TRY(hybem_loop_run(
        &(hybem_loop){job->placed->count, job, sizeof(hybem_sampler), partition_element, NULL},
        (hybem_stage){0}, err));
    for (int r = 0; r < job->regions; r++)
        job->areas[r] = 0;
    for (int k = 0; k < job->placed->count; k++)
        for (int p = 0; p < job->partitions[k].piece_count; p++) {
            const hybem_region_strip *piece = &job->partitions[k].pieces[p];
            job->areas[piece->region + 1] +=
                strip_area(&job->mesh->elements[job->placed->first + k], &piece->strip);
        }
    return HYBEM_OK;
}

/* Gives the region witnesses, and lowers the narrowest width to its own. */
static hybem_status search(body_borders *job, int region, bool *found, hybem_error *err)
{
    enum { MOST_POINTS = 16 };
    hybem_host points[MOST_POINTS];
    hybem_sampler sampler = {0};
    const int count =
        hybem_region_search(job->conditions, job->mesh, job->body, region, points, MOST_POINTS);
    double width = 0;
    for (int k = 0; k < count; k++) {
        hybem_sampler_start(&sampler, job->conditions, job->mesh, points[k].element, err);
        const hybem_witness witness = {{points[k].at[0], points[k].at[1]}, region};
        /* With no last region all are tried, which shows an overlap. */
        hybem_sample(&sampler, witness.at);
        width += hybem_width_at(&sampler, &witness, job->precision.step) / count;
        HYBEM_TRY(sampler.status);
        if (!hybem_witnesses_add(&job->witnesses[points[k].element - job->placed->first], witness))
            return HYBEM_NO_MEMORY(err);
    }
    *found = count > 0;
    job->narrowest = *found ? min2(job->narrowest, width / 2) : job->narrowest;
    return HYBEM_OK;
}

static hybem_status find_borders(body_borders *job, double misfit, hybem_error *err)
{
    const int count = job->placed->count;
    if (!HYBEM_NEW(job->witnesses, count) || !HYBEM_NEW(job->partitions, count) ||
        !HYBEM_NEW(job->sizes, job->regions) || !HYBEM_NEW(job->allowances, job->regions) ||
        !HYBEM_NEW(job->areas, job->regions))
        return HYBEM_NO_MEMORY(err);
    const double size = job->placed->size;
    job->precision =
        (hybem_border_precision){size, HYBEM_SCAN_STEP * size, 0,
                                 max2(1e-7 * size, 4 * job->mesh->tolerance), job->allowances};
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){count, job, sizeof(hybem_sampler), scan_element, NULL},
                             (hybem_stage){0}, err));
    HYBEM_TRY(partition(job, misfit, err));
    const hybem_model_region *regions = job->conditions->model->bodies[job->body].regions;
    bool again = false;
    for (int r = 0; r + 1 < job->regions; r++) {
        if (job->areas[r + 1] > 0 || !(regions[r].where.evaluate || regions[r].group))
            continue;
        HYBEM_TRY(search(job, r, &again, err));
        if (!again)
            return hybem_refuse_empty(job->conditions, job->body, r, err);
    }
    return again ? partition(job, misfit, err) : HYBEM_OK;
}

static double misfit_of(const body_borders *job)
{
    double sum = 0;
    for (int k = 0; k < job->placed->count; k++)
        for (int m = 0; m < job->partitions[k].misfit_count; m++) {
            const hybem_misfit *misfit = &job->partitions[k].misfits[m];
            double least = job->placed->area;
            for (int side = 0; side < 2; side++)
                if (job->areas[misfit->regions[side] + 1] > 0)
                    least = min2(least, job->areas[misfit->regions[side] + 1]);
            sum += misfit->area / least;
        }
    return sum;
}

static hybem_status add_pieces(const body_borders *job, const hybem_panels *old,
                               hybem_panels *panels, hybem_error *err)
{
    const double accuracy = 1e-11 * job->placed->size;
    for (int k = 0; k < job->placed->count; k++) {
        const hybem_partition *partition = &job->partitions[k];
        for (int p = 0; p < partition->piece_count; p++)
            HYBEM_TRY(hybem_panels_add_strip(
                panels, old, job->placed->first + k,
                partition->piece_count > 1 ? &partition->pieces[p].strip : NULL, accuracy,
                partition->pieces[p].region, err));
        if (panels->pieces.count > old->pieces.count + MOST_PIECES)
            return hybem_of_body(job->conditions->model, job->body,
                                 HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/boundary/regions",
                                              "the borders between the regions need more than %d "
                                              "panels; give fewer or simpler regions",
                                              MOST_PIECES),
                                 err);
    }
    return HYBEM_OK;
}

/* More panels start at a lower degree. */
static hybem_status lower_degrees(hybem_panels *panels, int first, const hybem_model *model,
                                  int body, hybem_error *err)
{
    hybem_forecast forecast;
    HYBEM_TRY(hybem_body_forecast(model, body, true, &forecast, err));
    if (model->bodies[body].geometry.degree > 0 || model->tolerance == 0)
        return HYBEM_OK;
    forecast.elements = panels->pieces.count - first;
    const int most = hybem_starting_degree(model, &forecast);
    for (int k = 2 * first; k < 2 * panels->pieces.count; k++)
        panels->degrees[k % 2].items[k / 2] = min_int(panels->degrees[k % 2].items[k / 2], most);
    return HYBEM_OK;
}

static hybem_status cut_body(body_borders *job, const hybem_model *model, const hybem_panels *old,
                             hybem_panels *panels, double *misfit, hybem_error *err)
{
    const double tolerance = model->tolerance;
    const int first = panels->pieces.count;
    HYBEM_TRY(
        find_borders(job, misfit_share * (tolerance > 0 ? tolerance : given_mesh_tolerance), err));
    *misfit += misfit_of(job);
    HYBEM_TRY(add_pieces(job, old, panels, err));
    return panels->pieces.count - first > job->placed->count
               ? lower_degrees(panels, first, model, job->body, err)
               : HYBEM_OK;
}

static hybem_status keep_body(const body_borders *job, const hybem_panels *old,
                              hybem_panels *panels, hybem_error *err)
{
    for (int e = job->placed->first, region = 0; e < job->placed->first + job->placed->count; e++) {
        HYBEM_TRY(hybem_region_at(job->conditions, job->mesh, e, (double[]){0, 0}, &region, err));
        HYBEM_TRY(hybem_panels_add_strip(panels, old, e, NULL, 0, region, err));
    }
    return HYBEM_OK;
}

static void free_borders(body_borders *job)
{
    for (int k = 0; job->partitions && k < job->placed->count; k++) {
        free(job->witnesses[k].items);
        hybem_partition_free(&job->partitions[k]);
    }
    HYBEM_FREE_ALL(job->witnesses, job->partitions, job->sizes, job->allowances, job->areas);
}

hybem_status hybem_panels_find_regions(hybem_panels *panels, const hybem_conditions *conditions,
                                       const hybem_mesh *mesh, double *misfit, hybem_error *err)
{
    *misfit = 0;
    if (!conditions->model->varies)
        return HYBEM_OK;
    hybem_panels old = *panels;
    *panels = (hybem_panels){0};
    hybem_status status = HYBEM_OK;
    for (int b = 0; b < conditions->model->body_count && status == HYBEM_OK; b++) {
        const hybem_body *body = &mesh->bodies[b];
        body_borders job = {conditions, mesh,
                            b,          conditions->model->bodies[b].region_count + 1,
                            body,       .narrowest = INFINITY};
        status = body_has_borders(conditions, b)
                     ? cut_body(&job, conditions->model, &old, panels, misfit, err)
                     : keep_body(&job, &old, panels, err);
        free_borders(&job);
    }
    hybem_panels_free(&old);
    return status;
}
