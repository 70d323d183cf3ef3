#include "discretisation/features.h"

#include "base/fail.h"
#include "base/work.h"
#include "quadrature/gauss.h"
#include "quadrature/moments.h"

/* The order of the differences; a mark stands for a square of as many steps. A long panel is
 * scanned in strips, so that the threads share it. */
enum { ORDER = 8, STRIP = 128, LEAST_COUNT = 32 };

typedef struct {
    hybem_box *items;
    int count;
    size_t capacity;
} boxes;

typedef struct {
    int element, count[2], first_row;
    bool judged[2];  /* the projection's own points are not close enough along it */
    double jacobian; /* about the panel's mean */
    double integral; /* of the data's size */
    boxes marks;
} strip;

typedef struct {
    hybem_features *features;
    const hybem_conditions *conditions;
    const hybem_mesh *mesh;
    const int *regions;
    double tolerance;
    double (*areas)[2]; /* as the magnitudes */
    strip *strips;
    int count;
    size_t capacity;
} scan;

static bool is_neumann(const scan *job, int e)
{
    return hybem_is_neumann(job->conditions, job->mesh->elements[e].body, job->regions[e]);
}

/* What is not finite is left to the projection, which refuses it. */
static vec3 value_at(const scan *job, int e, const hybem_frame *frame)
{
    const hybem_spot spot = {e, frame->x, v3_unit(hybem_frame_area(frame))};
    const vec3 value = hybem_given_at(job->conditions, job->mesh, job->regions[e], spot);
    return v3_finite(value) ? value : v3(0, 0, 0);
}

static void add_magnitude(const scan *job, int e)
{
    const hybem_gauss gauss = hybem_gauss_kept(4);
    const hybem_element *element = &job->mesh->elements[e];
    for (int k = 0; k < gauss.count * gauss.count; k++) {
        const int i = k % gauss.count, j = k / gauss.count;
        const hybem_frame frame =
            hybem_element_frame(element, (double[]){gauss.nodes[i], gauss.nodes[j]});
        const double area = gauss.weights[i] * gauss.weights[j] * v3_norm(hybem_frame_area(&frame));
        job->areas[element->body][is_neumann(job, e)] += area;
        job->features->magnitudes[element->body][is_neumann(job, e)] +=
            area * v3_norm(value_at(job, e, &frame));
    }
}

static bool add_strips(scan *job, int e)
{
    const double step = HYBEM_FINE_STEP * hybem_body_of(job->mesh, e)->size;
    double speeds[2];
    hybem_element_speeds(&job->mesh->elements[e], speeds);
    strip next = {.element = e, .jacobian = hybem_element_mean_jacobian(&job->mesh->elements[e])};
    for (int d = 0; d < 2; d++) {
        next.judged[d] = 2 * speeds[d] * HYBEM_MOMENT_GAP > step;
        next.count[d] = (int)max2(next.judged[d] ? LEAST_COUNT : 2, ceil(2 * speeds[d] / step) + 1);
    }
    if (!next.judged[0] && !next.judged[1])
        return true;
    for (; next.first_row < max_int(1, next.count[1] - ORDER); next.first_row += STRIP) {
        if (!HYBEM_RESERVE(job->strips, job->capacity, job->count + 1))
            return false;
        job->strips[job->count++] = next;
    }
    return true;
}

/* Takes the next value of a sequence, and gives the size of its highest difference. */
static double next_difference(vec3 kept[ORDER], vec3 value)
{
    for (int k = 0; k < ORDER; k++) {
        const vec3 difference = v3_sub(value, kept[k]);
        kept[k] = value;
        value = difference;
    }
    return fabs(value.x) + fabs(value.y) + fabs(value.z);
}

static double grid_place(int index, int count)
{
    return (1 - 1e-6) * (2.0 * index / (count - 1) - 1);
}

typedef struct {
    vec3 differences[ORDER];
    int marked_row; /* the last near this column */
} column;

static bool scan_row(const scan *job, strip *own, int j, column *columns)
{
    const int e = own->element;
    const hybem_element *element = &job->mesh->elements[e];
    const bool neumann = is_neumann(job, e);
    const double threshold = job->tolerance * job->features->magnitudes[element->body][neumann];
    const double reach = 1.5 * ORDER * HYBEM_FINE_STEP * hybem_body_of(job->mesh, e)->size;
    const double cell = 4.0 / (own->count[0] * own->count[1]);
    vec3 along[ORDER] = {{.at = {0}}};
    hybem_slice line;
    hybem_element_slice(element, grid_place(j, own->count[1]), &line);
    for (int i = 0; i < own->count[0]; i++) {
        const hybem_frame frame = hybem_slice_frame(element, &line, grid_place(i, own->count[0]));
        const double jacobian = v3_norm(hybem_frame_area(&frame));
        /* A flux is projected times the area element, which is smooth where n is not. */
        const vec3 given = value_at(job, e, &frame);
        const vec3 value = neumann ? v3_scale(jacobian / own->jacobian, given) : given;
        const bool full[2] = {own->judged[0] && i >= ORDER,
                              own->judged[1] && j >= own->first_row + ORDER};
        const double difference = max2(full[0] * next_difference(along, value),
                                       full[1] * next_difference(columns[i].differences, value));
        own->integral += cell * v3_norm(given) * jacobian;
        int *marked = &columns[i - i % ORDER].marked_row;
        if (!(difference > threshold) || *marked > j)
            continue;
        *marked = j + ORDER;
        if (!HYBEM_RESERVE(own->marks.items, own->marks.capacity, own->marks.count + 1))
            return false;
        own->marks.items[own->marks.count++] = hybem_box_around(frame.x, reach);
    }
    return true;
}

static hybem_status scan_strip(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)scratch;
    const scan *job = shared;
    strip *own = &job->strips[index];
    column *columns = NULL;
    bool done = HYBEM_NEW(columns, own->count[0]);
    for (int j = own->first_row; done && j < min_int(own->count[1], own->first_row + STRIP + ORDER);
         j++)
        done = scan_row(job, own, j, columns);
    free(columns);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status gather(const scan *job, boxes *marks, hybem_error *err)
{
    for (const strip *own = job->strips; own < job->strips + job->count; own++) {
        const int b = job->mesh->elements[own->element].body, kind = is_neumann(job, own->element);
        double *magnitude = &job->features->magnitudes[b][kind];
        *magnitude = max2(*magnitude, own->integral / job->areas[b][kind]);
        if (!HYBEM_RESERVE(marks->items, marks->capacity, marks->count + own->marks.count))
            return HYBEM_NO_MEMORY(err);
        for (int k = 0; k < own->marks.count; k++)
            marks->items[marks->count++] = own->marks.items[k];
    }
    return marks->count ? hybem_tree_init(&job->features->marks, marks->count, marks->items, err)
                        : HYBEM_OK;
}

static hybem_status find(scan *job, boxes *marks, hybem_error *err)
{
    const hybem_mesh *mesh = job->mesh;
    if (!HYBEM_NEW(job->features->magnitudes, mesh->body_count) ||
        !HYBEM_NEW(job->areas, mesh->body_count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        if (!job->conditions->model->bodies[mesh->elements[e].body].varies)
            continue;
        add_magnitude(job, e);
        if (hybem_given_has_formula(job->conditions, mesh->elements[e].body, job->regions[e]) &&
            !add_strips(job, e))
            return HYBEM_NO_MEMORY(err);
    }
    for (int k = 0; k < 2 * mesh->body_count; k++)
        if (job->areas[k / 2][k % 2] > 0)
            job->features->magnitudes[k / 2][k % 2] /= job->areas[k / 2][k % 2];
    HYBEM_TRY(
        hybem_loop_run(&(hybem_loop){job->count, job, .step = scan_strip}, (hybem_stage){0}, err));
    return gather(job, marks, err);
}

hybem_status hybem_features_find(hybem_features *features, const hybem_conditions *conditions,
                                 const hybem_mesh *mesh, const int *regions, double tolerance,
                                 hybem_error *err)
{
    /* The differences magnify rounding by 2^ORDER. */
    scan job = {features, conditions, mesh, regions, .tolerance = max2(tolerance, 1e-11)};
    boxes marks = {0};
    const hybem_status status = find(&job, &marks, err);
    for (int k = 0; k < job.count; k++)
        free(job.strips[k].marks.items);
    HYBEM_FREE_ALL(job.strips, job.areas, marks.items);
    return status;
}

void hybem_features_free(hybem_features *features)
{
    hybem_tree_free(&features->marks);
    free(features->magnitudes);
    *features = (hybem_features){0};
}
