#include "adapt/agglomerated/drives.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "solvers/lu.h"

static hybem_body_drive *drive_of(const hybem_drives *drives, const hybem_setup *setup, int rhs,
                                  int body)
{
    return &drives->bodies[(size_t)rhs * setup->mesh->body_count + body];
}

static void add_field(hybem_linear_field *sum, double factor, const hybem_linear_field *field)
{
    *sum = hybem_linear_combination((hybem_linear_field[]){*sum, *field}, (double[]){1, factor}, 2);
}

static void add_given(hybem_body_drive *drive, const hybem_fields *fields, int rhs, int b,
                      double factor)
{
    const hybem_physics *physics = fields->setup->physics;
    const hybem_body *body = &fields->setup->mesh->bodies[b];
    const hybem_body_state *state = hybem_state_of(fields, rhs, b);
    const hybem_linear_field background =
        hybem_linear_rebased(fields->backgrounds[rhs], body->middle, body->size);
    add_field(&drive->value, factor * physics->kappa, &background);
    for (int m = 0; m < physics->modes; m++)
        if (fields->setup->roles[b] == HYBEM_FREE)
            drive->loads[m] -= factor * state->push[m];
        else if (state->motion[m] != 0)
            add_field(&drive->value, -factor * physics->kappa * state->motion[m],
                      &physics->basis[m]);
}

void hybem_drives_from_fields(hybem_drives *drives, const hybem_fields *fields, const double *mixes)
{
    const hybem_setup *setup = fields->setup;
    const int n = setup->rhs_count;
    for (int rhs = 0; rhs < n; rhs++)
        for (int own = 0; own < n; own++) {
            const double factor = mixes ? mixes[rhs * n + own] : own == rhs;
            /* Of a load matrix with several bodies, each right-hand side moves one. */
            const bool one = setup->model->matrix && setup->mesh->body_count > 1;
            const int first =
                one ? hybem_driven_body(setup->model, own / setup->physics->modes) : 0;
            for (int b = first; factor != 0 && b < (one ? first + 1 : setup->mesh->body_count); b++)
                add_given(drive_of(drives, setup, rhs, b), fields, own, b, factor);
        }
}

static void integrate_loads(hybem_fields *fields, int rhs, int b)
{
    const hybem_setup *setup = fields->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    hybem_linear_field sum = {0}; /* int q, and int q arm^T */
    for (int e = body->first; e < body->first + body->count; e++) {
        const hybem_moments *moments = &setup->space->agglomeration->items[e].moments;
        const vec3 q =
            hybem_field_get(fields->fluxes + rhs * setup->field_size, setup->physics->components,
                            (size_t)setup->mesh->count, (size_t)e);
        const vec3 arm = hybem_arm(body, moments->centroid);
        sum.constant = v3_step(sum.constant, moments->area, q);
        for (int i = 0; i < 3; i++)
            sum.gradient.row[i] = v3_step(sum.gradient.row[i], moments->area * q.at[i], arm);
    }
    for (int m = 0; m < setup->physics->moments; m++)
        hybem_state_of(fields, rhs, b)->loads[m] =
            hybem_linear_dot(&sum, &setup->physics->basis[m]);
}

void hybem_drives_to_fields(const hybem_drives *drives, const double *change, const double *unmixes,
                            hybem_fields *fields)
{
    const hybem_setup *setup = fields->setup;
    const size_t n = (size_t)setup->rhs_count, components = (size_t)setup->physics->components;
    const size_t count = (size_t)setup->mesh->count;
#pragma omp parallel for
    for (size_t e = 0; e < count; e++)
        for (size_t line = 0; line < n * components; line++) {
            const size_t rhs = line / components,
                         first = e * drives->count * components + line % components;
            double sum = 0;
            for (size_t k = unmixes ? 0 : rhs; k < (unmixes ? n : rhs + 1); k++)
                sum += (unmixes ? unmixes[rhs * n + k] : 1) *
                       (drives->strengths[first + k * components] +
                        (change ? change[first + k * components] : 0));
            fields->fluxes[line * count + e] =
                sum / setup->space->agglomeration->items[e].moments.area;
        }
    for (int b = 0; b < setup->mesh->body_count; b++) {
        for (int rhs = 0; rhs < setup->rhs_count; rhs++)
            integrate_loads(fields, rhs, b);
        for (int m = 0; setup->roles[b] == HYBEM_FREE && m < setup->physics->modes; m++)
            hybem_state_of(fields, 0, b)->motion[m] =
                drive_of(drives, setup, 0, b)->motion[m] / setup->physics->kappa;
    }
}

typedef struct {
    hybem_drives *drives;
    const hybem_agglomerated_system *system;
    /* For the probes' sums, as in hybem_transposed_sum: by kind, and the points also mirrored. */
    hybem_range rhs;
    int padded;
    double *values[2], *points;
    double levels[HYBEM_MAX_RHS]; /* the factors of the container's level, which each auxiliary
                                     field has */
} loading;

static void load_output(loading *job, const hybem_solution *solution, const hybem_output *output,
                        const double *factors, int rhs)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_physics *physics = setup->physics;
    if (output->form) {
        const hybem_functional functional = output->form(solution, output, factors);
        hybem_body_drive *drive = drive_of(job->drives, setup, 1 + rhs, output->owner);
        add_field(&drive->value, 1, &functional.flux);
        for (int m = 0; m < physics->modes; m++)
            drive->loads[m] += functional.motion[m] / physics->kappa;
        return;
    }
    const hybem_point_values *probe = &solution->results.probes[output->owner];
    const vec3 x = hybem_from_world(&setup->mesh->placement,
                                    v3_load(setup->model->probes + 3 * (size_t)output->owner));
    if (probe->location == HYBEM_ON_SURFACE) {
        const int b = setup->mesh->elements[probe->host.element].body;
        for (int m = 0; m < physics->modes; m++)
            drive_of(job->drives, setup, 1 + rhs, b)->loads[m] +=
                v3_dot(v3_load(factors),
                       hybem_linear_at(&physics->basis[m], hybem_arm(&setup->mesh->bodies[b], x))) /
                physics->kappa;
        return;
    }
    const hybem_plane *wall = &setup->mesh->wall;
    const vec3 mirrored = v3_step(x, -2 * hybem_plane_height(wall, x), wall->normal);
    const int rows = physics->single_layer[output->field]->rows;
    const double unit = physics->single_layer_signs[output->field] / physics->kappa *
                        (output->field == HYBEM_AUXILIARY ? setup->model->coefficient : 1);
    if (output->field == HYBEM_AUXILIARY && physics->incompressible)
        job->levels[rhs - job->rhs.first] += setup->model->coefficient * *factors;
    for (size_t c = 0; c < 3; c++) {
        job->points[c * job->padded + output->owner] = x.at[c];
        job->points[(3 + c) * job->padded + output->owner] = mirrored.at[c];
    }
    for (int i = 0; i < rows; i++)
        job->values[output->field][(size_t)((rhs - job->rhs.first) * rows + i) * job->padded +
                                   output->owner] = unit * factors[i];
}

/* A probe's adjoint problem has the transposed kernel as its b. */
static hybem_status load_samples(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const loading *job = shared;
    const hybem_setup *setup = job->system->setup;
    const int components = setup->physics->components, width = job->rhs.count * components;
    const size_t length = (size_t)setup->mesh->count * HYBEM_BATCH;
    hybem_source sources[HYBEM_BATCH] = {0};
    double out[HYBEM_BATCH * HYBEM_MOST_WIDTH];
    for (int s = 0; s < HYBEM_BATCH; s++)
        v3_store(sources[s].x, hybem_batch_point(&job->system->samples[e].points, s));
    const hybem_body *body = hybem_body_of(setup->mesh, e);
    double *sampled = job->drives->sampled + (1 + (size_t)job->rhs.first) * components * length +
                      (size_t)e * HYBEM_BATCH;
    for (int k = 0; body->container && k < HYBEM_BATCH * width; k++)
        sampled[k % width * length + k / width] =
            job->levels[k % width / components] / body->area *
            job->system->all->items[e].normal.at[k % components];
    for (int term = 0; term < (hybem_plane_exists(&setup->mesh->wall) ? 4 : 2); term++) {
        const hybem_kernel *kernel = setup->physics->single_layer[term % 2];
        const double *x = job->points + (term < 2 ? 0 : 3 * (size_t)job->padded);
        kernel = term < 2 ? kernel : kernel->image;
        hybem_kernel_code_of(kernel)->transposed_sum(
            kernel->parameters,
            &(hybem_transposed_sum){sources,
                                    HYBEM_BATCH,
                                    {x, x + job->padded, x + 2 * (size_t)job->padded},
                                    job->values[term % 2],
                                    job->padded,
                                    job->rhs.count,
                                    out,
                                    setup->mesh->wall});
        for (int k = 0; k < HYBEM_BATCH * width; k++)
            sampled[k % width * length + k / width] += out[k];
    }
    return HYBEM_OK;
}

static hybem_status load_all(loading *job, const hybem_solution *solution,
                             const hybem_outputs *outputs, const hybem_adjoints *adjoints,
                             hybem_error *err)
{
    const hybem_setup *setup = &solution->setup;
    const size_t room = 3 * (size_t)job->rhs.count * job->padded;
    if (!HYBEM_NEW(job->values[0], room) || !HYBEM_NEW(job->values[1], room) ||
        !HYBEM_NEW(job->points, 6 * (size_t)job->padded))
        return HYBEM_NO_MEMORY(err);
    /* Points without factors are kept clear of the samples. */
    for (int k = 0; k < 6 * job->padded; k++)
        job->points[k] = 10 * setup->mesh->size;
    for (const hybem_adjoint_group *group = adjoints->groups;
         group < adjoints->groups + adjoints->group_count; group++)
        for (int k = group->outputs.first; k < group->outputs.first + group->outputs.count; k++)
            for (int rhs = 0; outputs->items[k].components > 0 && rhs < group->rhs.count; rhs++) {
                double factors[HYBEM_MOST_OUTPUT_COMPONENTS];
                hybem_adjoint_factors(group, outputs, k, rhs, factors);
                load_output(job, solution, &outputs->items[k], factors, group->rhs.first + rhs);
            }
    if (job->rhs.count == 0)
        return HYBEM_OK;
    if (!HYBEM_NEW(job->drives->sampled, job->drives->count * setup->field_size * HYBEM_BATCH))
        return HYBEM_NO_MEMORY(err);
    return hybem_loop_run(&(hybem_loop){setup->mesh->count, job, .step = load_samples},
                          (hybem_stage){0}, err);
}

hybem_status hybem_drives_add_adjoints(hybem_drives *drives,
                                       const hybem_agglomerated_system *system,
                                       const hybem_solution *solution, const hybem_outputs *outputs,
                                       const hybem_adjoints *adjoints, hybem_error *err)
{
    loading job = {drives, system, .padded = hybem_padded(solution->setup.model->probe_count)};
    for (int g = adjoints->group_count - 1;
         g >= 0 && adjoints->groups[g].outputs.first >= outputs->first_of_probes; g--)
        job.rhs = (hybem_range){adjoints->groups[g].rhs.first,
                                job.rhs.count + adjoints->groups[g].rhs.count};
    const hybem_status status = load_all(&job, solution, outputs, adjoints, err);
    HYBEM_FREE_ALL(job.values[0], job.values[1], job.points);
    return status;
}

/* An output is a row A of factors of the body's loads and motion, and the change is
 * A^T (A A^T)^-1 changes. */
hybem_status hybem_drives_shift_outputs(const hybem_drives *drives, const double *changes, int body,
                                        hybem_range rhs, hybem_fields *fields, hybem_error *err)
{
    enum { WIDTH = HYBEM_MAX_MOMENTS };
    const hybem_physics *physics = fields->setup->physics;
    const int moving = fields->setup->roles[body] == HYBEM_FREE ? physics->modes : 0;
    double rows[WIDTH][WIDTH] = {{0}}, gram[WIDTH * WIDTH], shares[WIDTH];
    int n = 0;
    for (int k = rhs.first; k < rhs.first + rhs.count && n < WIDTH; k++) {
        const hybem_body_drive *drive = drive_of(drives, fields->setup, k, body);
        for (int m = 0; m < physics->moments; m++)
            rows[n][m] = m < moving ? physics->kappa * drive->loads[m]
                                    : hybem_linear_dot(&drive->value, &physics->basis[m]) /
                                          hybem_linear_dot(&physics->basis[m], &physics->basis[m]);
        const double norm = hybem_norm(rows[n], WIDTH);
        if (!(norm > 0))
            continue;
        cblas_dscal(WIDTH, 1 / norm, rows[n], 1);
        shares[n++] = changes[k] / norm;
    }
    for (int k = 0; k < n * n; k++)
        gram[k] = cblas_ddot(WIDTH, rows[k / n], 1, rows[k % n], 1) + 1e-14 * (k / n == k % n);
    if (n > 0)
        HYBEM_TRY(hybem_lu_solve(n, gram, false, 1, shares, err));
    hybem_body_state *state = hybem_state_of(fields, 0, body);
    for (int k = 0; k < n; k++)
        for (int m = 0; m < physics->moments; m++)
            *(m < moving ? &state->motion[m] : &state->loads[m]) += shares[k] * rows[k][m];
    return HYBEM_OK;
}
