#include "discretisation/projection.h"

#include <string.h>

#include "base/fail.h"
#include "base/work.h"
#include "quadrature/gauss.h"
#include "quadrature/moments.h"

/* The inner integrals are this much tighter, so that the outer rule takes them as smooth. */
static const double inner_margin = 30;

/* The Legendre terms beyond a panel's degree that are found. */
enum { EXTRA = HYBEM_MOMENT_DEGREE - HYBEM_MAX_DEGREE };
/* Data count as smooth if the second half of those terms has at most this share of the first half's
 * power. Fitted with `./dev bench truth`. */
static const double smooth_share = 0.05;
enum { MOST_INTERVALS = 64, HINTS = 3 };

/* One thread's work on one panel. */
typedef struct {
    const hybem_projection *job;
    int element;
    bool neumann;
    const hybem_physics *physics;
    mat3 axes;
    double jacobian; /* its mean, which makes the integrands alike in size */
    double eta, peak, line_error;
    hybem_slice line;
    hybem_moment_job along;
    hybem_moments inner, outer;
    bool dense[MOST_INTERVALS][MOST_INTERVALS], dense_rows[MOST_INTERVALS];
    /* A line that grazes a patch meets it between two samples. So it is also sampled where the
     * lines before it found a narrow strip. */
    double hints[HINTS];
    int hints_found;
    int row_count;
} integration;

/* The integrands besides g along the panel's axes: those of its moments and of its outflow. */
static int plain_count(const integration *work)
{
    return work->physics->modes + 1;
}

static hybem_status refuse(const integration *work, const double at[2], hybem_error *err)
{
    const hybem_projection *job = work->job;
    const hybem_spot spot = hybem_spot_at(job->space->mesh, work->element, at);
    return hybem_given_refuse(job->conditions, job->space->mesh, job->regions[work->element], spot,
                              err);
}

/* A single point may lie where a formula reads 0/0, or by rounding just outside its region. */
static hybem_status value_beside(const integration *work, const double at[2], vec3 *value,
                                 hybem_error *err)
{
    const hybem_projection *job = work->job;
    const hybem_mesh *mesh = job->space->mesh;
    const int e = work->element;
    for (int k = 0; k < 2; k++) {
        const double shift = k ? 1e-4 : 1e-9;
        const double moved[2] = {at[0] - copysign(shift, at[0]),
                                 at[1] - copysign(1.3 * shift, at[1])};
        *value =
            hybem_given_at(job->conditions, mesh, job->regions[e], hybem_spot_at(mesh, e, moved));
        if (v3_norm(*value) <= HYBEM_GREATEST_GIVEN)
            return HYBEM_OK;
    }
    return refuse(work, at, err);
}

/* The sides are kept clear, since a formula may jump exactly there. */
static double inset(double s)
{
    return clamp(s, -1 + 1e-12, 1 - 1e-12);
}

static hybem_status sample_point(void *user, double xi, double *values, hybem_error *err)
{
    integration *work = user;
    const hybem_projection *job = work->job;
    const hybem_mesh *mesh = job->space->mesh;
    const hybem_element *element = &mesh->elements[work->element];
    const hybem_body *body = &mesh->bodies[element->body];
    const double at[2] = {inset(xi), work->eta};
    const hybem_frame frame = hybem_slice_frame(element, &work->line, at[0]);
    const vec3 area = v3_scale(1 / work->jacobian, hybem_frame_area(&frame));
    const double jacobian = v3_norm(area);
    hybem_spot spot = {work->element, frame.x, v3_scale(1 / jacobian, area)};
    if (jacobian < 1e-7) {
        const double moved[2] = {at[0] * (1 - 1e-6), at[1] * (1 - 1e-6)};
        spot.normal = hybem_spot_at(mesh, work->element, moved).normal;
    }
    vec3 g = hybem_given_at(job->conditions, mesh, job->regions[work->element], spot);
    if (!(v3_dot(g, g) <= HYBEM_GREATEST_GIVEN * HYBEM_GREATEST_GIVEN))
        HYBEM_TRY(value_beside(work, at, &g, err));
    work->peak = max2(work->peak, v3_dot(g, g));
    v3_store(values, v3_scale(work->neumann ? jacobian : hybem_element_taper(element, at),
                              m3_apply(&work->axes, g)));
    const vec3 arm = hybem_arm(body, frame.x);
    for (int m = 0; m < work->physics->modes; m++)
        values[3 + m] = jacobian * v3_dot(g, hybem_linear_at(&work->physics->basis[m], arm));
    values[3 + work->physics->modes] = work->neumann ? 0 : v3_dot(g, area);
    return HYBEM_OK;
}

static hybem_status sample_line(void *user, double eta, double *values, hybem_error *err)
{
    integration *work = user;
    work->eta = inset(eta);
    work->along.dense = work->dense[(int)((work->eta + 1) / 2 * work->row_count)];
    hybem_element_slice(&work->job->space->mesh->elements[work->element], work->eta, &work->line);
    HYBEM_TRY(hybem_moments_find(&work->along, &work->inner, err));
    /* One line may run through a point singularity that has an integral over the surface. */
    if (!isnan(work->inner.pole)) {
        work->eta = eta - copysign(1e-7, eta);
        hybem_element_slice(&work->job->space->mesh->elements[work->element], work->eta,
                            &work->line);
        HYBEM_TRY(hybem_moments_find(&work->along, &work->inner, err));
    }
    if (!isnan(work->inner.pole))
        return refuse(work, (double[]){inset(work->inner.pole), work->eta}, err);
    if (!isnan(work->inner.narrow))
        work->hints[work->hints_found++ % HINTS] = work->inner.narrow;
    work->along.hint_count = min_int(work->hints_found, HINTS);
    for (int k = 0; k <= work->along.degree; k++)
        memcpy(values + 3 * k, work->inner.values[k], 3 * sizeof *values);
    memcpy(values + 3 * (work->along.degree + 1), work->inner.values[0] + 3,
           plain_count(work) * sizeof *values);
    work->line_error = max2(work->line_error, work->inner.error);
    return HYBEM_OK;
}

static bool is_clear(void *user, int mark)
{
    (void)user;
    (void)mark;
    return false;
}

/* Flags the cells that are near a mark, and the rows that have such a cell. */
static void find_dense_cells(integration *work, const int intervals[2], const double speeds[2])
{
    const hybem_tree *marks = &work->job->features->marks;
    const hybem_element *element = &work->job->space->mesh->elements[work->element];
    const double radius = speeds[0] / intervals[0] + speeds[1] / intervals[1];
    for (int j = 0; j < intervals[1]; j++) {
        work->dense_rows[j] = false;
        for (int i = 0; i < intervals[0]; i++) {
            const double at[2] = {(2 * i + 1.0) / intervals[0] - 1,
                                  (2 * j + 1.0) / intervals[1] - 1};
            work->dense_rows[j] |= work->dense[j][i] =
                marks->node_count > 0 && !hybem_tree_search(marks, hybem_element_point(element, at),
                                                            &radius, is_clear, NULL);
        }
    }
}

static hybem_status integrate(integration *work, hybem_error *err)
{
    const hybem_projection *job = work->job;
    const int e = work->element, *degree = job->space->shapes[e].degree;
    const hybem_element *element = &job->space->mesh->elements[e];
    const double size = job->space->mesh->bodies[element->body].size;
    const bool constant = !hybem_given_has_formula(job->conditions, element->body, job->regions[e]);
    const double magnitude = job->features->magnitudes[element->body][work->neumann];
    double speeds[2];
    int intervals[2], parts[2];
    hybem_element_speeds(element, speeds);
    for (int d = 0; d < 2; d++) {
        const double gap = constant ? 0 : 2 * speeds[d] * HYBEM_MOMENT_GAP / size;
        intervals[d] = (int)clamp(ceil(gap / HYBEM_COARSE_STEP), 1, MOST_INTERVALS);
        parts[d] = (int)max2(1, ceil(gap / HYBEM_FINE_STEP / intervals[d]));
    }
    find_dense_cells(work, intervals, speeds);
    work->row_count = intervals[1];
    work->hints_found = 0;
    work->along = (hybem_moment_job){.evaluate = sample_point,
                                     .user = work,
                                     .width = 3 + plain_count(work),
                                     .weighted = 3,
                                     .degree = degree[0] + EXTRA,
                                     .intervals = intervals[0],
                                     .parts = parts[0],
                                     .hints = work->hints,
                                     .tolerance = max2(job->tolerance / inner_margin, 1e-15),
                                     .magnitude = magnitude};
    const int weighted = 3 * (work->along.degree + 1);
    const hybem_moment_job across = {.evaluate = sample_line,
                                     .user = work,
                                     .width = weighted + plain_count(work),
                                     .weighted = weighted,
                                     .degree = degree[1] + EXTRA,
                                     .intervals = intervals[1],
                                     .dense = work->dense_rows,
                                     .parts = parts[1],
                                     .tolerance = max2(job->tolerance, 3e-14),
                                     .magnitude = magnitude};
    HYBEM_TRY(hybem_moments_find(&across, &work->outer, err));
    return isnan(work->outer.pole) ? HYBEM_OK
                                   : refuse(work, (double[]){0, inset(work->outer.pole)}, err);
}

/* The coefficient of P_i(xi) P_j(eta). */
static vec3 term_of(const integration *work, int i, int j)
{
    return v3_scale((i + 0.5) * (j + 0.5), v3_load(work->outer.values[j] + 3 * i));
}

/* Beside a collapsed side, g_h times the taper has one more term, which makes it vanish there. */
static vec3 missed_term(const integration *work, int d, int k, int across)
{
    const hybem_element *element = &work->job->space->mesh->elements[work->element];
    const int ends = hybem_collapsed_ends(element, d);
    const bool first = k == work->job->space->shapes[work->element].degree[d] + 1;
    vec3 sum = v3(0, 0, 0);
    for (int i = ends && first ? 0 : k; i <= k; i++)
        sum = v3_step(sum, ends == 1 && (k - i) % 2 ? -1 : 1,
                      d ? term_of(work, across, i) : term_of(work, i, across));
    return sum;
}

static void find_oscillation(const integration *work, hybem_panel_data *out)
{
    const int *degree = work->job->space->shapes[work->element].degree;
    const double unit = work->neumann ? work->jacobian : 1;
    double first = 0, last = 0, kept = 0;
    for (int d = 0; d < 2; d++) {
        vec3 power = v3(0, 0, 0);
        for (int across = 0; across <= degree[1 - d] + d * EXTRA; across++)
            for (int k = degree[d] + 1; k <= degree[d] + EXTRA; k++) {
                const vec3 term = missed_term(work, d, k, across);
                const double weight = 1 / ((k + 0.5) * (across + 0.5));
                if (k <= degree[d] + 2 && across <= degree[1 - d])
                    out->next.at[d][k - degree[d] - 1][across] =
                        v3_scale(unit * sqrt(weight), term);
                for (int c = 0; c < 3; c++)
                    power.at[c] += weight * term.at[c] * term.at[c];
                *(k <= degree[d] + EXTRA / 2 ? &first : &last) += weight * v3_dot(term, term);
            }
        for (int c = 0; c < 3; c++)
            out->oscillation.at[d][c] = unit * sqrt(power.at[c]);
        kept += v3_dot(term_of(work, 0, 0), term_of(work, 0, 0));
    }
    out->smooth = last <= smooth_share * first + 1e-26 * kept;
}

static void fill_nodes(const integration *work)
{
    const hybem_projection *job = work->job;
    const hybem_space *space = job->space;
    const hybem_shapes *shapes = &space->shapes[work->element];
    double *field = work->neumann ? job->fluxes : job->dipoles;
    for (size_t node = shapes->first; node < shapes->first + hybem_shapes_count(shapes); node++) {
        const double *at = space->hosts[node].at;
        double legendre[2][HYBEM_SIDE];
        vec3 sum = v3(0, 0, 0);
        for (int d = 0; d < 2; d++)
            hybem_legendre(shapes->degree[d], at[d], legendre[d]);
        for (int j = 0; j <= shapes->degree[1]; j++)
            for (int i = 0; i <= shapes->degree[0]; i++)
                sum = v3_step(sum, legendre[0][i] * legendre[1][j], term_of(work, i, j));
        const double factor = (work->neumann ? work->jacobian / space->scales[node] : 1) /
                              hybem_element_taper(&space->mesh->elements[work->element], at);
        const vec3 value = v3_scale(factor, m3_apply_transposed(&work->axes, sum));
        for (size_t c = 0; c < (size_t)work->physics->components; c++)
            field[c * space->count + node] = value.at[c];
    }
}

static hybem_status project_panel(void *shared, void *scratch, int e, hybem_error *err)
{
    integration *work = scratch;
    const hybem_projection *job = work->job = shared;
    const hybem_element *element = &job->space->mesh->elements[e];
    if (!job->conditions->model->bodies[element->body].varies)
        return HYBEM_OK;
    work->element = e;
    work->physics = job->conditions->model->physics;
    work->neumann = hybem_is_neumann(job->conditions, element->body, job->regions[e]);
    work->axes = hybem_panel_axes(element, work->physics->components);
    work->jacobian = hybem_element_mean_jacobian(element);
    work->peak = work->line_error = 0;
    HYBEM_TRY(integrate(work, err));
    const double *plain = work->outer.values[0] + 3 * (work->along.degree + 1);
    hybem_panel_data *out = &job->panels[e];
    *out = (hybem_panel_data){.outflow = work->jacobian * plain[work->physics->modes],
                              .area = 4 * work->jacobian,
                              .peak = sqrt(work->peak),
                              .error = work->outer.error / 4 + work->line_error / 2};
    for (int m = 0; m < work->physics->modes; m++)
        out->moments[m] = work->jacobian * plain[m];
    find_oscillation(work, out);
    fill_nodes(work);
    return HYBEM_OK;
}

hybem_status hybem_project_data(const hybem_projection *projection, hybem_error *err)
{
    hybem_projection job = *projection;
    const hybem_loop loop = {job.space->mesh->count, &job, sizeof(integration), project_panel,
                             NULL};
    return hybem_loop_run(&loop, (hybem_stage){0}, err);
}
