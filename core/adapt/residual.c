#include "adapt/residual.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

/* The elements are taken in this many fixed turns, so that sums do not depend on the threads. */
enum { TURNS = 12 };
/* The ends of [-1, 1] lie beyond this. */
static const double end_zone = 0.8;

typedef struct {
    hybem_residuals *residuals;
    const hybem_fields *fields;
    const hybem_setup *setup;
    int components;
    const hybem_adjoints *adjoints;
    const hybem_weight *weights;
    bool galerkin;
    hybem_sampling points;
    double *layers; /* their field: each component of each right-hand side at all points */
    double *tested; /* for each shape function: each component of each right-hand side, then of 1 */
    double *mixes, *products; /* of a load matrix; the products by turn */
} examination;

/* One element's points, xi fastest. */
typedef struct {
    int element, count;
    const int *degree;
    const hybem_sample_rule *rule[2];
    double legendre[2][HYBEM_MOST_SAMPLES][HYBEM_SIDE + 2];
    /* The weights of the master element, times the taper. */
    double weights[HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES];
    double factors[HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES]; /* the same, times m J */
    /* Arrays of one value a point: r for each right-hand side, as many for their mixes, and twice
     * as many for the parts of those beyond the degree in xi and in eta. `spare` is two more. */
    vec3 *values, *spare;
    size_t capacity;
} workspace;

static void free_workspace(void *scratch)
{
    free(((workspace *)scratch)->values);
}

static void gather(const examination *job, workspace *own)
{
    const hybem_setup *setup = job->setup;
    const hybem_mesh *mesh = setup->mesh;
    const hybem_element *element = &mesh->elements[own->element];
    const size_t total = (size_t)job->points.count, count = (size_t)own->count;
    hybem_slice line;
    for (size_t k = 0; k < count; k++) {
        const size_t point = job->points.first[own->element] + k;
        const size_t i = k % own->rule[0]->count, j = k / own->rule[0]->count;
        const hybem_host *host = &job->points.hosts[point];
        if (i == 0)
            hybem_element_slice(element, host->at[1], &line);
        const hybem_frame frame = hybem_slice_frame(element, &line, host->at[0]);
        const double weight = own->rule[0]->weights[i] * own->rule[1]->weights[j];
        own->weights[k] = weight * hybem_element_taper(element, host->at);
        own->factors[k] = weight * hybem_space_measure(setup->space, host, &frame);
        /* The double layer jumps by half its density. */
        const vec3 jump = v3_scale(0.5, hybem_dipole_field_at(job->fields, host, &frame));
        for (int rhs = 0; rhs < setup->rhs_count; rhs++)
            own->values[rhs * count + k] =
                v3_sub(jump, hybem_field_get(job->layers + job->components * total * rhs,
                                             job->components, total, point));
    }
    for (int rhs = 0; rhs < setup->rhs_count; rhs++) {
        const hybem_linear_field motion = hybem_motion_of(job->fields, rhs, element->body);
        for (size_t k = 0; k < count; k++) {
            const vec3 x = job->points.targets[job->points.first[own->element] + k].x;
            vec3 *r = &own->values[rhs * count + k];
            *r = v3_add(
                *r, v3_sub(hybem_linear_at(&motion, x), hybem_background_at(job->fields, rhs, x)));
        }
    }
}

static void test_with_shapes(const examination *job, const workspace *own)
{
    const hybem_space *space = job->setup->space;
    const hybem_shapes *shapes = &space->shapes[own->element];
    const int rhs_count = job->setup->rhs_count, columns = own->rule[0]->count;
    double along[2][HYBEM_MOST_SAMPLES][HYBEM_SIDE] = {{{0}}};
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < own->rule[d]->count; k++)
            hybem_shapes_along(shapes, d, own->rule[d]->nodes[k], along[d][k]);
    for (int rhs = 0; rhs <= rhs_count; rhs++)
        for (int line = 0; line < own->rule[1]->count; line++)
            for (int i = 0; i <= shapes->degree[0]; i++) {
                vec3 sum = v3(0, 0, 0);
                for (int k = line * columns; k < (line + 1) * columns; k++)
                    sum = v3_step(sum, own->factors[k] * along[0][k % columns][i],
                                  rhs < rhs_count ? own->values[(size_t)rhs * own->count + k]
                                                  : v3(1, 1, 1));
                for (int j = 0; j <= shapes->degree[1]; j++) {
                    const size_t shape = shapes->first + (size_t)(j * (shapes->degree[0] + 1) + i);
                    double *to = job->tested + job->components * (shape * (rhs_count + 1) + rhs);
                    hybem_field_add(to, job->components, 1, 0,
                                    v3_scale(along[1][line][j] * space->scales[shape], sum));
                }
            }
}

/* Moves what lies beyond the degree in direction d from `rest` to `beyond`. */
static void split_off(const workspace *own, int d, vec3 *rest, vec3 *beyond)
{
    const hybem_sample_rule *rule = own->rule[d];
    const int step[2] = {1, own->rule[0]->count};
    for (int line = 0; line < own->rule[1 - d]->count; line++) {
        const int first = line * step[1 - d];
        vec3 terms[HYBEM_SIDE];
        for (int i = 0; i <= own->degree[d]; i++) {
            terms[i] = v3(0, 0, 0);
            for (int k = 0; k < rule->count; k++)
                terms[i] = v3_step(terms[i], (i + 0.5) * rule->weights[k] * own->legendre[d][k][i],
                                   rest[first + k * step[d]]);
        }
        for (int k = 0; k < rule->count; k++) {
            vec3 low = v3(0, 0, 0);
            for (int i = 0; i <= own->degree[d]; i++)
                low = v3_step(low, own->legendre[d][k][i], terms[i]);
            beyond[first + k * step[d]] = v3_sub(rest[first + k * step[d]], low);
            rest[first + k * step[d]] = low;
        }
    }
}

/* From the part beyond the degree in xi. */
static void add_spot(workspace *own, const vec3 *part, hybem_element_residual *out)
{
    vec3 *rest = memcpy(own->spare, part, (size_t)own->count * sizeof *part);
    vec3 *both = rest + own->count;
    split_off(own, 1, rest, both);
    for (int k = 0; k < own->count; k++) {
        const int columns = own->rule[0]->count;
        if (min2(fabs(own->rule[0]->nodes[k % columns]), fabs(own->rule[1]->nodes[k / columns])) <
            end_zone)
            out->spot += own->weights[k] * v3_dot(both[k], both[k]);
    }
}

/* Adds one row's squares. `parts` gets what lies beyond the degree in xi and in eta, along the
 * panel's axes and times the roots of the weights. The rest stays in r. */
static void measure_row(const examination *job, workspace *own, vec3 *r, vec3 *parts,
                        double totals[2], hybem_element_residual *out)
{
    const mat3 axes = hybem_panel_axes(&job->setup->mesh->elements[own->element], job->components);
    for (int k = 0; k < own->count; k++)
        r[k] = m3_apply(&axes, r[k]);
    for (int d = 0; d < 2; d++)
        split_off(own, d, r, parts + d * own->count);
    add_spot(own, parts, out);
    for (int k = 0; k < own->count; k++)
        for (int d = 0; d < 2; d++) {
            vec3 *part = &parts[d * own->count + k];
            const int columns = own->rule[0]->count;
            const double s = own->rule[d]->nodes[d ? k / columns : k % columns];
            /* The local wavenumber of the first Legendre polynomial left out, on [-1, 1]. */
            const double order = own->degree[d] + 1.5;
            const double wavenumber = order / sqrt(1 - s * s + 1 / (order * order));
            /* On a plane, a wave of number k in u takes a flux of 4 k at most. */
            out->flux = max2(out->flux, 4 * order / out->length[d] * v3_norm(*part));
            *part = v3_scale(sqrt(own->weights[k]), *part);
            /* Only Galerkin's equations leave z right within the degree. */
            for (int c = 0; c < 3; c++)
                out->beyond.at[d][c] += part->at[c] * part->at[c] + !job->galerkin *
                                                                        own->weights[k] *
                                                                        r[k].at[c] * r[k].at[c] / 2;
            out->ends[d][s > 0] += (fabs(s) > end_zone) * wavenumber * v3_dot(*part, *part);
            totals[d] += wavenumber * v3_dot(*part, *part);
        }
}

/* Of the parts that measure_row leaves, and of a given value, which has the same weight. */
static void find_next_terms(const examination *job, const workspace *own, const vec3 *parts,
                            hybem_next_terms *next)
{
    const hybem_setup *setup = job->setup;
    const int step[2] = {1, own->rule[0]->count};
    if (setup->data && !setup->neumann[own->element])
        *next = setup->data[own->element].next;
    else
        memset(next, 0, sizeof *next);
    for (int d = 0; d < 2; d++)
        for (int line = 0; line < own->rule[1 - d]->count; line++)
            for (int k = 0; k < 2; k++) {
                const int degree = own->degree[d] + 1 + k;
                vec3 sum = v3(0, 0, 0);
                for (int i = 0; i < own->rule[d]->count; i++) {
                    const int point = line * step[1 - d] + i * step[d];
                    sum = v3_step(sum, sqrt(own->weights[point]) * own->legendre[d][i][degree],
                                  parts[d * own->count + point]);
                }
                for (int j = 0; j <= own->degree[1 - d]; j++)
                    next->at[d][k][j] = v3_step(
                        next->at[d][k][j],
                        sqrt((degree + 0.5) * (j + 0.5)) * own->legendre[1 - d][line][j], sum);
            }
}

static hybem_pairing pair_terms(const int degree[2], int d, const hybem_next_terms *r,
                                const hybem_terms *z)
{
    hybem_pairing pairing;
    for (int k = 0; k < HYBEM_PAIRINGS; k++) {
        const int top = max_int(0, degree[d] - k % 2);
        double product = 0, bound = 0;
        for (int c = 0; c < 3; c++) {
            double squares[2] = {0};
            for (int j = 0; j <= degree[1 - d]; j++) {
                const double a = r->at[d][k / 2][j].at[c],
                             b = (d ? z->at[j][top] : z->at[top][j]).at[c];
                product += a * b;
                squares[0] += a * a;
                squares[1] += b * b;
            }
            bound += sqrt(squares[0]) * sqrt(squares[1]);
        }
        pairing.with_signs[k] = (float)product;
        pairing.without[k] = (float)bound;
    }
    return pairing;
}

static void pair_row(const examination *job, const workspace *own, const vec3 *parts,
                     hybem_range range)
{
    const hybem_space *space = job->setup->space;
    hybem_next_terms next;
    hybem_terms terms;
    if (max_int(own->degree[0], own->degree[1]) < 2)
        return;
    find_next_terms(job, own, parts, &next);
    for (size_t rhs = (size_t)range.first; rhs < (size_t)range.first + range.count; rhs++) {
        hybem_terms_find(&terms, space, own->element,
                         job->adjoints->densities + rhs * job->setup->field_size, job->components);
        for (int d = 0; d < 2; d++)
            job->residuals
                ->pairings[(2 * (size_t)own->element + d) * job->adjoints->rhs_count + rhs] =
                pair_terms(own->degree, d, &next, &terms);
    }
}

/* The errors of a load matrix are the products of its mixes' residuals, weighed as their sum is. */
static void add_products(const examination *job, const workspace *own, vec3 *parts,
                         double *products)
{
    const hybem_directed *beyond = &job->residuals->elements[own->element].beyond;
    const int rhs_count = job->setup->rhs_count, length = 6 * own->count;
    double roots[2][3];
    for (int d = 0; d < 2; d++)
        for (int c = 0; c < 3; c++)
            roots[d][c] = beyond->at[d][c] > 0
                              ? sqrt(job->weights[own->element].beyond.at[d][c] / beyond->at[d][c])
                              : 0;
    for (int k = 0; k < 2 * rhs_count * own->count; k++)
        for (int c = 0; c < 3; c++)
            parts[k].at[c] *= roots[k / own->count % 2][c];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rhs_count, rhs_count, length, 1, parts->at,
                length, parts->at, length, 1, products, rhs_count);
}

static hybem_status examine(const examination *job, workspace *own, int e, double *products,
                            hybem_error *err)
{
    const hybem_space *space = job->setup->space;
    const hybem_frame middle = hybem_element_frame(&space->mesh->elements[e], (double[]){0, 0});
    const int rhs_count = job->setup->rhs_count;
    hybem_element_residual *out = &job->residuals->elements[e];
    own->element = e;
    own->count = job->points.first[e + 1] - job->points.first[e];
    own->degree = space->shapes[e].degree;
    for (int d = 0; d < 2; d++) {
        own->rule[d] = hybem_sampling_rule(&job->points, e, d);
        out->length[d] = v3_norm(middle.tangent[d]);
        for (int k = 0; k < own->rule[d]->count; k++)
            hybem_legendre(own->degree[d] + 2, own->rule[d]->nodes[k], own->legendre[d][k]);
    }
    const size_t count = (size_t)own->count;
    if (!HYBEM_RESERVE(own->values, own->capacity, count * (4 * rhs_count + 2)))
        return HYBEM_NO_MEMORY(err);
    own->spare = own->values + 4 * count * rhs_count;
    gather(job, own);
    test_with_shapes(job, own);
    vec3 *rows = own->values, *parts = rows + 2 * count * rhs_count;
    if (job->mixes)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rhs_count, 3 * own->count, rhs_count,
                    1, job->mixes, rhs_count, own->values->at, 3 * own->count, 0,
                    (rows += count * rhs_count)->at, 3 * own->count);
    double totals[2] = {0};
    for (int row = 0; row < rhs_count; row++) {
        measure_row(job, own, rows + row * count, parts + 2 * count * row, totals, out);
        pair_row(job, own, parts + 2 * count * row,
                 job->mixes ? (hybem_range){row, 1} : (hybem_range){0, job->adjoints->rhs_count});
    }
    double squares = 0;
    for (int d = 0; d < 2; d++) {
        for (int c = 0; c < 3; c++) {
            squares += out->beyond.at[d][c];
            out->beyond.at[d][c] = sqrt(out->beyond.at[d][c]);
        }
        for (int end = 0; end < 2; end++)
            out->ends[d][end] = hybem_share_of(out->ends[d][end], totals[d]);
    }
    out->spot = sqrt(hybem_share_of(out->spot, squares));
    if (job->mixes)
        add_products(job, own, parts, products);
    return HYBEM_OK;
}

static hybem_status take_turn(void *shared, void *scratch, int turn, hybem_error *err)
{
    const examination *job = shared;
    const size_t rhs_count = (size_t)job->setup->rhs_count;
    for (int e = turn; e < job->setup->mesh->count; e += TURNS)
        HYBEM_TRY(examine(job, scratch, e, job->products + turn * rhs_count * rhs_count, err));
    return HYBEM_OK;
}

static double concentration_of(int rhs_count, double *products)
{
    const size_t size = (size_t)rhs_count * rhs_count;
    for (size_t k = size; k < TURNS * size; k++)
        products[k % size] += products[k];
    const double trace = cblas_dasum(rhs_count, products, rhs_count + 1);
    return trace > 0 ? hybem_matrix_norm(rhs_count, rhs_count, products) / trace : 1;
}

static hybem_status find(examination *job, const hybem_layers *layers, hybem_stage stage,
                         hybem_error *err)
{
    const hybem_setup *setup = job->setup;
    const hybem_space *space = setup->space;
    const size_t rhs_count = (size_t)setup->rhs_count, shapes = space->support.start[space->count],
                 lines = job->components * (rhs_count + 1);
    hybem_residuals *residuals = job->residuals;
    if (!HYBEM_NEW(residuals->elements, space->mesh->count) ||
        !HYBEM_NEW(residuals->pairings,
                   2 * (size_t)space->mesh->count * job->adjoints->rhs_count) ||
        !HYBEM_NEW(residuals->tested, lines * space->count) ||
        !HYBEM_NEW(job->layers, job->components * rhs_count * job->points.count) ||
        !HYBEM_NEW(job->tested, lines * shapes) ||
        !HYBEM_NEW(job->products, TURNS * rhs_count * rhs_count) ||
        (setup->model->matrix && !(job->mixes = hybem_orthonormal_mixes(job->fields))))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_layers_add(layers, job->fields, HYBEM_PRIMARY, setup->rhs_count,
                               job->points.targets, job->points.count, job->layers, stage, err));
    HYBEM_TRY(
        hybem_loop_run(&(hybem_loop){TURNS, job, sizeof(workspace), take_turn, free_workspace},
                       (hybem_stage){0}, err));
    for (size_t shape = 0; shape < shapes; shape++)
        for (size_t line = 0; line < lines; line++)
            residuals->tested[line * space->count + space->nodes[shape]] +=
                job->tested[shape * lines + line];
    residuals->concentration = concentration_of(setup->rhs_count, job->products);
    return HYBEM_OK;
}

hybem_status hybem_residuals_find(hybem_residuals *residuals, const hybem_fields *fields,
                                  const hybem_layers *layers, const hybem_settings *settings,
                                  const hybem_adjoints *adjoints, const hybem_weight *weights,
                                  hybem_stage stage, hybem_error *err)
{
    examination job = {residuals,
                       fields,
                       fields->setup,
                       fields->setup->physics->components,
                       adjoints,
                       weights,
                       .galerkin = settings->galerkin};
    hybem_status status = hybem_sampling_init(&job.points, job.setup->space, residuals->grade,
                                              job.setup->gradings, err);
    if (status == HYBEM_OK)
        status = find(&job, layers, stage, err);
    hybem_sampling_free(&job.points);
    HYBEM_FREE_ALL(job.layers, job.tested, job.mixes, job.products);
    return status;
}

void hybem_residuals_free(hybem_residuals *residuals)
{
    HYBEM_FREE_ALL(residuals->elements, residuals->pairings, residuals->tested);
    *residuals = (hybem_residuals){0};
}
