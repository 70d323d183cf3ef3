#include "stokes/residual.h"

#include <cblas.h>

#include "base/fail.h"
#include "solvers/lu.h"
#include "stokes/energy.h"
#include "stokes/resistance.h"

/* The elements are taken in this many fixed turns, so that sums do not depend on the threads. */
enum { TURNS = 12 };

typedef struct {
    hybem_residuals *residuals;
    const hybem_solution *solution;
    bool collocated;
    hybem_sampling points;
    double *layers;           /* their velocity: each component of each set at all points */
    double *tested;           /* for each shape function: each component of each set, then of 1 */
    double *mixes, *products; /* of a resistance; the products by turn */
} examination;

typedef struct {
    hybem_meter meter;
    vec3 *values; /* r of each set; room for their mixes; the roots of their energy */
    size_t capacity;
    double extra[HYBEM_GROUPS]; /* energy that r does not show */
    vec3 lost;
} workspace;

static void free_workspace(void *scratch)
{
    free(((workspace *)scratch)->values);
}

/* A velocity weighs as the force that it takes on a sphere of the body's size. */
static double force_per_speed(const hybem_mesh *mesh, int e)
{
    const hybem_part *part = hybem_part_of(mesh, e);
    return 6 * HYBEM_PI * part->size / part->area;
}

/* Where a point's region is not its element's, the true condition is not met. */
static hybem_status check_region(const examination *job, workspace *own, const hybem_host *host,
                                 int k, hybem_error *err)
{
    const hybem_solution *solution = job->solution;
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_frame *frame = &own->meter.frames[k];
    const int e = host->element;
    hybem_element_residual *out = &job->residuals->elements[e];
    int region = 0;
    HYBEM_TRY(hybem_region_at(&solution->conditions, mesh, e, host->at, &region, err));
    const hybem_spot spot = {e, frame->x, v3_unit(hybem_frame_area(frame))};
    const vec3 given = hybem_given_at(&solution->conditions, mesh, region, spot);
    HYBEM_TRY(hybem_given_check(&solution->conditions, mesh, region, spot, given, 1e60, err));
    const bool traction =
        hybem_gives_traction(&solution->conditions, mesh->elements[e].part, region);
    const bool strays = region != solution->regions[e];
    const double area = own->meter.areas[k], length = min2(out->length[0], out->length[1]);
    out->split |= strays;
    for (int set = 0; set < (strays ? solution->sets : traction); set++) {
        const vec3 found =
            (traction ? hybem_traction_at : hybem_slip_at)(solution, set, host, frame);
        const vec3 miss = v3_sub(set ? v3(0, 0, 0) : given, found);
        const double reach = strays ? length : length / (own->meter.degree[0] + 1.5);
        if (set == 0 || traction != solution->loaded[e])
            own->extra[set > 0] +=
                v3_dot(miss, miss) *
                (traction ? area * reach / 4 : pow(own->meter.roots[2][k][0], 2));
        if (set == 0 && !strays)
            own->lost = v3_step(own->lost, area, miss);
        if (set == 0 && strays && traction == solution->loaded[e])
            out->lost += area * v3_norm(miss) * (traction ? 1 : force_per_speed(mesh, e));
    }
    return HYBEM_OK;
}

static hybem_status gather(const examination *job, workspace *own, int e, hybem_error *err)
{
    const hybem_solution *solution = job->solution;
    const hybem_mesh *mesh = &solution->body.mesh;
    const size_t total = (size_t)job->points.count, count = (size_t)own->meter.count;
    const int b = mesh->elements[e].part;
    hybem_element_residual *out = &job->residuals->elements[e];
    for (size_t k = 0; k < count; k++) {
        const size_t point = job->points.first[e] + k;
        const hybem_host *host = &job->points.hosts[point];
        const hybem_frame *frame = &own->meter.frames[k];
        if (solution->slipping[e])
            HYBEM_TRY(check_region(job, own, host, (int)k, err));
        for (int set = 0; set < solution->sets; set++) {
            const double *layer = job->layers + 3 * total * set + point;
            vec3 r = v3_sub(
                hybem_mode_at(&mesh->parts[b], hybem_state_of(solution, set, b)->motion, frame->x),
                v3_add(hybem_background_at(solution, set, frame->x),
                       v3(layer[0], layer[total], layer[2 * total])));
            if (solution->slipping[e] && set < solution->slip_sets) {
                /* The double layer jumps by half its density. */
                const vec3 slip = hybem_slip_at(solution, set, host, frame);
                vec3 field = slip;
                if (solution->plain.mesh)
                    hybem_space_evaluate(&solution->plain, host, frame,
                                         hybem_field_of(solution, solution->slips, set), 3,
                                         field.at);
                r = v3_step(v3_add(r, slip), -0.5, field);
                own->lost = v3_step(own->lost, own->meter.areas[k] * force_per_speed(mesh, e),
                                    v3_sub(slip, field));
                out->speed = set ? out->speed : max2(out->speed, v3_norm(slip));
            }
            own->values[set * count + k] = r;
        }
    }
    return HYBEM_OK;
}

static void test_with_shapes(const examination *job, const workspace *own, int e)
{
    const hybem_space *space = &job->solution->body.space;
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_meter *meter = &own->meter;
    const int sets = job->solution->sets, columns = meter->rule[0].count;
    double along[2][HYBEM_MOST_SAMPLES][HYBEM_SIDE] = {{{0}}}, weights[HYBEM_MOST_POINTS] = {0};
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < meter->rule[d].count; k++)
            hybem_shapes_along(shapes, d, meter->rule[d].nodes[k], along[d][k]);
    for (int k = 0; k < meter->count; k++)
        weights[k] = meter->areas[k] *
                     hybem_space_factor(space, &job->points.hosts[job->points.first[e] + k],
                                        &meter->frames[k]);
    for (int set = 0; set <= sets; set++)
        for (int line = 0; line < meter->rule[1].count; line++)
            for (int i = 0; i <= shapes->degree[0]; i++) {
                vec3 sum = v3(0, 0, 0);
                for (int k = line * columns; k < (line + 1) * columns; k++)
                    sum = v3_step(sum, weights[k] * along[0][k % columns][i],
                                  set < sets ? own->values[(size_t)set * meter->count + k]
                                             : v3(1, 1, 1));
                for (int j = 0; j <= shapes->degree[1]; j++) {
                    const size_t shape = shapes->first + (size_t)(j * (shapes->degree[0] + 1) + i);
                    double *to = job->tested + 3 * (shape * (sets + 1) + set);
                    v3_store(to,
                             v3_step(v3_load(to), along[1][line][j] * space->scales[shape], sum));
                }
            }
}

static hybem_status examine(const examination *job, workspace *own, int e, double *products,
                            hybem_error *err)
{
    const int sets = job->solution->sets;
    hybem_element_residual *out = &job->residuals->elements[e];
    hybem_meter *meter = &own->meter;
    hybem_meter_init(meter, &job->points, e, out);
    const size_t count = (size_t)meter->count;
    const int length = 3 * meter->count;
    if (!HYBEM_RESERVE(own->values, own->capacity, 5 * count * sets))
        return HYBEM_NO_MEMORY(err);
    own->extra[0] = own->extra[1] = 0;
    own->lost = v3(0, 0, 0);
    HYBEM_TRY(gather(job, own, e, err));
    test_with_shapes(job, own, e);
    vec3 *rows = own->values, *roots = rows + 2 * count * sets;
    if (job->mixes)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, sets, length, sets, 1, job->mixes,
                    sets, own->values->at, length, 0, (rows += count * sets)->at, length);
    else
        hybem_meter_describe(meter, rows, out);
    for (int row = 0; row < sets; row++)
        hybem_meter_add(meter, rows + row * count, &out->group[job->mixes || row > 0],
                        roots + 3 * count * row);
    if (job->mixes)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, sets, sets, 3 * length, 1, roots->at,
                    3 * length, roots->at, 3 * length, 1, products, sets);
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += meter->areas[k] * v3_dot(rows[k], rows[k]);
    out->wavenumber =
        squares > 0 ? (out->group->energy[0] + out->group->energy[1]) / (4 * squares) : 0;
    out->lost += v3_norm(own->lost);
    out->peak =
        max2(out->peak, sqrt(own->extra[0] * min2(out->length[0], out->length[1]) / out->area));
    for (int g = 0; g < HYBEM_GROUPS; g++) {
        hybem_meter_finish(meter, job->collocated, &out->group[g]);
        for (int d = 0; d < 2; d++)
            out->group[g].energy[d] +=
                own->extra[g] * out->length[d] / (out->length[0] + out->length[1]);
    }
    return HYBEM_OK;
}

static hybem_status take_turn(void *shared, void *scratch, int turn, hybem_error *err)
{
    const examination *job = shared;
    const size_t sets = (size_t)job->solution->sets;
    for (int e = turn; e < job->solution->body.mesh.count; e += TURNS)
        HYBEM_TRY(examine(job, scratch, e, job->products + turn * sets * sets, err));
    return HYBEM_OK;
}

static hybem_status find(examination *job, const hybem_layers *layers, hybem_stage stage,
                         hybem_error *err)
{
    const hybem_solution *solution = job->solution;
    const hybem_space *space = &solution->body.space;
    const size_t sets = (size_t)solution->sets, shapes = space->support.start[space->count],
                 lines = 3 * (sets + 1);
    hybem_residuals *residuals = job->residuals;
    if (!HYBEM_NEW(residuals->elements, space->mesh->count) ||
        !HYBEM_NEW(residuals->tested, lines * space->count) ||
        !HYBEM_NEW(job->layers, 3 * sets * job->points.count) ||
        !HYBEM_NEW(job->tested, lines * shapes) || !HYBEM_NEW(job->products, TURNS * sets * sets) ||
        (solution->resistance && !(job->mixes = hybem_orthonormal_mixes(solution))))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_layers_add(layers, false, solution->sets, job->points.targets,
                               job->points.count, job->layers, stage, err));
    HYBEM_TRY(
        hybem_loop_run(&(hybem_loop){TURNS, job, sizeof(workspace), take_turn, free_workspace},
                       (hybem_stage){0}, err));
    for (size_t shape = 0; shape < shapes; shape++)
        for (size_t line = 0; line < lines; line++)
            residuals->tested[line * space->count + space->nodes[shape]] +=
                job->tested[shape * lines + line];
    for (size_t k = sets * sets; k < TURNS * sets * sets; k++)
        job->products[k % (sets * sets)] += job->products[k];
    residuals->mode_energy = hybem_matrix_norm(solution->sets, solution->sets, job->products);
    return HYBEM_OK;
}

hybem_status hybem_residuals_find(hybem_residuals *residuals, const hybem_layers *layers,
                                  hybem_sample_grade grade, bool collocated, hybem_stage stage,
                                  hybem_error *err)
{
    examination job = {
        .residuals = residuals, .solution = layers->solution, .collocated = collocated};
    hybem_status status = hybem_sampling_init(&job.points, &job.solution->body.space, grade, err);
    if (status == HYBEM_OK)
        status = find(&job, layers, stage, err);
    hybem_sampling_free(&job.points);
    free(job.layers);
    free(job.tested);
    free(job.mixes);
    free(job.products);
    return status;
}

void hybem_residuals_free(hybem_residuals *residuals)
{
    free(residuals->elements);
    free(residuals->tested);
    *residuals = (hybem_residuals){0};
}
