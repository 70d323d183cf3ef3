#include "equations/agglomerated/system.h"

#include <string.h>

#include "base/fail.h"

#include "solvers/cg.h"
#include "solvers/lu.h"

/* A change need not be found well, since what it leaves is measured. */
enum { MOST_ITERATIONS = 400, MOST_FOR_CHANGE = 40 };
/* Agglomerates along one line cannot turn about it. This share of the trace keeps that mode finite
 * until they are cut. */
static const double least_stiffness = 1e-12;

/* Over a component's radius. On a closed one it is ten times the fast sum's error. An open shell
 * has a load on that mode, so it gets only this share of the tolerance, which matches that error.
 */
static const double normal_stiffness = 0.025, open_stiffness_share = 0.3;
/* The shares of the diagonal that are added in turn, while the matrix proves indefinite. */
static const double first_shift = 0.04, shift_growth = 3, most_shift = 1.5;

bool hybem_drives_init(hybem_drives *drives, const hybem_setup *setup, int count)
{
    *drives = (hybem_drives){.count = count};
    return HYBEM_NEW(drives->bodies, (size_t)count * setup->mesh->body_count) &&
           HYBEM_NEW(drives->strengths, count * setup->field_size);
}

void hybem_drives_free(hybem_drives *drives)
{
    HYBEM_FREE_ALL(drives->bodies, drives->sampled, drives->residuals, drives->strengths,
                   drives->means, drives->leftover);
    *drives = (hybem_drives){0};
}

static vec3 arm_of(const hybem_agglomerated_system *system, int e)
{
    return hybem_arm(hybem_body_of(system->setup->mesh, e), system->all->items[e].moments.centroid);
}

static mat3 inverse_of_symmetric(const mat3 *m)
{
    const double unit = 1 / m->row[0].x;
    const vec3 rows[3] = {v3_scale(unit, m->row[0]), v3_scale(unit, m->row[1]),
                          v3_scale(unit, m->row[2])};
    const double scale = unit / v3_dot(rows[0], v3_cross(rows[1], rows[2]));
    return (mat3){{v3_scale(scale, v3_cross(rows[1], rows[2])),
                   v3_scale(scale, v3_cross(rows[2], rows[0])),
                   v3_scale(scale, v3_cross(rows[0], rows[1]))}};
}

static hybem_status find_projector(hybem_agglomerated_system *system, int b, hybem_error *err)
{
    const hybem_physics *physics = system->setup->physics;
    const hybem_body *body = &system->setup->mesh->bodies[b];
    const int n = physics->modes;
    double gram[HYBEM_MAX_MODES * HYBEM_MAX_MODES] = {0};
    for (int e = body->first; e < body->first + body->count; e++)
        for (int k = 0; k < n * n; k++)
            gram[k] += v3_dot(hybem_linear_at(&physics->basis[k / n], arm_of(system, e)),
                              m3_apply(&system->inverses[e],
                                       hybem_linear_at(&physics->basis[k % n], arm_of(system, e))));
    for (int m = 0; m < n; m++) {
        gram[m * n + m] += least_stiffness * *gram;
        system->projectors[b][m * n + m] = 1;
    }
    return hybem_lu_solve(n, gram, false, n, system->projectors[b], err);
}

hybem_status hybem_agglomerated_system_init(hybem_agglomerated_system *system,
                                            const hybem_setup *setup, int seed, bool fine,
                                            hybem_stage stage, hybem_error *err)
{
    const hybem_agglomeration *all = setup->space->agglomeration;
    *system = (hybem_agglomerated_system){
        setup, all,
        .matrix = {all, setup->physics->single_layer[HYBEM_PRIMARY], setup->mesh->wall,
                   .fine = fine, .tolerance = setup->model->tolerance},
        .report = {HYBEM_METHOD_CG, HYBEM_OPERATOR_FAST, .converged = true}};
    if (!HYBEM_NEW(system->samples, all->count) || !HYBEM_NEW(system->inverses, all->count) ||
        !HYBEM_NEW(system->projectors, setup->mesh->body_count))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for
    for (int e = 0; e < all->count; e++)
        hybem_agglomerate_sample(&all->items[e], (uint64_t)seed << 32 | (uint64_t)e,
                                 &system->samples[e]);
    HYBEM_TRY(hybem_agglomerated_matrix_init(&system->matrix, system->samples, stage, err));
    for (int e = 0; e < all->count; e++)
        system->inverses[e] = inverse_of_symmetric(&system->matrix.diagonal[e]);
    for (int b = 0; b < setup->mesh->body_count; b++)
        if (setup->roles[b] == HYBEM_FREE)
            HYBEM_TRY(find_projector(system, b, err));
    return HYBEM_OK;
}

void hybem_agglomerated_system_free(hybem_agglomerated_system *system)
{
    hybem_agglomerated_matrix_free(&system->matrix);
    HYBEM_FREE_ALL(system->samples, system->inverses, system->projectors);
    *system = (hybem_agglomerated_system){0};
}

/* Some right-hand sides that are solved together. */
typedef struct {
    hybem_agglomerated_system *system;
    hybem_body_drive *bodies; /* of the first */
    int count, components;
} turn;

static vec3 entry_of(const turn *job, const double *vector, int e, int rhs)
{
    return hybem_field_get(vector + ((size_t)e * job->count + rhs) * job->components,
                           job->components, 1, 0);
}

static void add_entry(const turn *job, double *vector, int e, int rhs, vec3 value)
{
    hybem_field_add(vector + ((size_t)e * job->count + rhs) * job->components, job->components, 1,
                    0, value);
}

/* The combination c of a free body's modes for which x + D^-1 B c has the given loads. */
static hybem_linear_field balance(const turn *job, const double *x, int b, int rhs,
                                  const double *loads, double *shares)
{
    const hybem_physics *physics = job->system->setup->physics;
    const hybem_body *body = &job->system->setup->mesh->bodies[b];
    hybem_linear_field moments = {0};
    for (int e = body->first; e < body->first + body->count; e++) {
        const vec3 value = entry_of(job, x, e, rhs), arm = arm_of(job->system, e);
        moments.constant = v3_add(moments.constant, value);
        for (int i = 0; i < 3; i++)
            moments.gradient.row[i] = v3_step(moments.gradient.row[i], value.at[i], arm);
    }
    for (int m = 0; m < physics->modes; m++) {
        shares[m] = 0;
        for (int l = 0; l < physics->modes; l++)
            shares[m] += job->system->projectors[b][m * physics->modes + l] *
                         (loads[l] - hybem_linear_dot(&moments, &physics->basis[l]));
    }
    return hybem_linear_combination(physics->basis, shares, physics->modes);
}

/* Gives x the free bodies' loads. With `r`, x is D^-1 r and gets no loads; the modes that this
 * takes come off r too, and go into the motions (Gould, Hribar and Nocedal 2001). */
static void project(const turn *job, double *x, double *r)
{
    static const double none[HYBEM_MAX_MODES];
    const hybem_setup *setup = job->system->setup;
#pragma omp parallel for collapse(2) schedule(dynamic)
    for (int b = 0; b < setup->mesh->body_count; b++)
        for (int rhs = 0; rhs < job->count; rhs++) {
            if (setup->roles[b] != HYBEM_FREE)
                continue;
            const hybem_body *body = &setup->mesh->bodies[b];
            hybem_body_drive *drive = &job->bodies[(size_t)rhs * setup->mesh->body_count + b];
            double shares[HYBEM_MAX_MODES] = {0};
            const hybem_linear_field field =
                balance(job, x, b, rhs, r ? none : drive->loads, shares);
            for (int e = body->first; e < body->first + body->count; e++) {
                const vec3 value = hybem_linear_at(&field, arm_of(job->system, e));
                add_entry(job, x, e, rhs, m3_apply(&job->system->inverses[e], value));
                if (r)
                    add_entry(job, r, e, rhs, value);
            }
            for (int m = 0; r && m < HYBEM_MAX_MODES; m++)
                drive->motion[m] -= shares[m];
        }
}

static void precondition(void *user, double *r, double *z)
{
    const turn *job = user;
#pragma omp parallel for
    for (int e = 0; e < job->system->all->count; e++)
        for (int rhs = 0; rhs < job->count; rhs++)
            hybem_field_put(z + ((size_t)e * job->count + rhs) * job->components, job->components,
                            m3_apply(&job->system->inverses[e], entry_of(job, r, e, rhs)));
    project(job, z, r);
}

/* In an incompressible medium S n = 0 on each closed part, so the fast sum's errors could make the
 * matrix indefinite there. This adds a small multiple of n n^T for each component. */
static bool stiffen_normals(const turn *job, const double *x, double *y)
{
    const hybem_mesh *mesh = job->system->setup->mesh;
    const hybem_agglomerate *items = job->system->all->items;
    struct {
        double area, fluxes[HYBEM_MAX_RHS];
    } *sums = NULL;
    if (!HYBEM_NEW(sums, mesh->components))
        return false;
    for (int e = 0; e < mesh->count; e++) {
        sums[mesh->elements[e].component].area += items[e].moments.area;
        for (int rhs = 0; rhs < job->count; rhs++)
            sums[mesh->elements[e].component].fluxes[rhs] +=
                v3_dot(items[e].normal, entry_of(job, x, e, rhs));
    }
    for (int e = 0; e < mesh->count; e++) {
        const int c = mesh->elements[e].component;
        const double factor =
            (hybem_body_of(mesh, e)->sheet
                 ? min2(normal_stiffness, open_stiffness_share * job->system->matrix.tolerance)
                 : normal_stiffness) /
            sqrt(sums[c].area / (4 * HYBEM_PI));
        for (int rhs = 0; rhs < job->count; rhs++)
            add_entry(job, y, e, rhs, v3_scale(factor * sums[c].fluxes[rhs], items[e].normal));
    }
    free(sums);
    return true;
}

static hybem_status apply(void *user, const double *x, double *y, hybem_error *err)
{
    const turn *job = user;
    HYBEM_TRY(hybem_agglomerated_matrix_apply(&job->system->matrix, job->count, x, y, err));
    for (int e = 0; job->system->shift > 0 && e < job->system->all->count; e++)
        for (int rhs = 0; rhs < job->count; rhs++)
            add_entry(job, y, e, rhs,
                      v3_scale(job->system->shift, m3_apply(&job->system->matrix.diagonal[e],
                                                            entry_of(job, x, e, rhs))));
    return !job->system->setup->physics->incompressible || stiffen_normals(job, x, y)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

static void copy_rows(size_t rows, size_t length, const double *from, size_t from_step, double *to,
                      size_t to_step)
{
    for (size_t k = 0; k < rows; k++)
        memcpy(to + k * to_step, from + k * from_step, length * sizeof *to);
}

/* One turn, whose rows of b and x lie `step` apart. A `warm` x is a guess at the strengths;
 * otherwise it is zero, and becomes their change. b becomes the residual. `room` has two vectors of
 * the turn. On failure nothing is changed. */
static hybem_status solve_turn(turn *job, hybem_cg cg, double *b, double *x, size_t step, bool warm,
                               double *room, hybem_stage stage, hybem_error *err)
{
    const size_t width = (size_t)job->count * job->components;
    const size_t drives = (size_t)job->count * job->system->setup->mesh->body_count;
    double *own_b = room, *own_x = room + cg.nodes * width;
    hybem_body_drive *given = job->bodies;
    if (!HYBEM_NEW(job->bodies, drives))
        return HYBEM_NO_MEMORY(err);
    memcpy(job->bodies, given, drives * sizeof *given);
    copy_rows(cg.nodes, width, b, step, own_b, width);
    copy_rows(cg.nodes, width, x, step, own_x, width);
    if (warm)
        project(job, own_x, NULL);
    const hybem_status status =
        hybem_cg_solve(&cg, warm, own_b, own_x, &job->system->report, stage, err);
    if (status == HYBEM_OK) {
        memcpy(given, job->bodies, drives * sizeof *given);
        copy_rows(cg.nodes, width, own_b, width, b, step);
        copy_rows(cg.nodes, width, own_x, width, x, step);
    }
    free(job->bodies);
    return status;
}

static hybem_status solve_in_turns(hybem_agglomerated_system *system, const hybem_drives *drives,
                                   double *b, double *x, bool warm,
                                   hybem_energy_tolerance tolerance, hybem_stage stage,
                                   hybem_error *err)
{
    const hybem_setup *setup = system->setup;
    const int turns = (drives->count + HYBEM_MAX_RHS - 1) / HYBEM_MAX_RHS;
    const int at_once = (drives->count + turns - 1) / turns,
              components = setup->physics->components;
    const int asked = setup->model->solver.max_iterations;
    const int most = !warm ? MOST_FOR_CHANGE : asked > 0 ? asked : MOST_ITERATIONS;
    double *room = NULL;
    hybem_status status =
        HYBEM_NEW(room, 2 * setup->field_size * at_once) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    for (int first = 0; status == HYBEM_OK && first < drives->count;) {
        turn job = {system, drives->bodies + (size_t)first * setup->mesh->body_count,
                    min_int(at_once, drives->count - first), components};
        const hybem_cg cg = {(size_t)system->all->count,
                             components,
                             job.count,
                             &job,
                             apply,
                             precondition,
                             tolerance.relative,
                             most,
                             tolerance.least_energy};
        const size_t offset = (size_t)first * components;
        status = solve_turn(&job, cg, b + offset, x + offset, (size_t)drives->count * components,
                            warm, room,
                            hybem_stage_part(stage, NULL, 1.0 * first / drives->count,
                                             1.0 * (first + job.count) / drives->count),
                            err);
        if (status == HYBEM_ERR_SINGULAR && system->shift < most_shift) {
            system->shift = max2(first_shift, shift_growth * system->shift);
            status = HYBEM_OK;
        } else {
            first += at_once;
        }
    }
    free(room);
    return status;
}

void hybem_add_sample_means(const hybem_agglomerated_system *system, int rhs_count,
                            const double *sampled, double *means)
{
    const size_t width = (size_t)rhs_count * system->setup->physics->components;
    const size_t count = (size_t)system->all->count;
#pragma omp parallel for
    for (size_t e = 0; e < count; e++)
        for (size_t line = 0; line < width; line++)
            for (int s = 0; s < HYBEM_STRATA; s++)
                means[e * width + line] +=
                    system->samples[e].weights[s] * sampled[(line * count + e) * HYBEM_BATCH + s];
}

void hybem_drives_means(const hybem_agglomerated_system *system, const hybem_drives *drives,
                        double *means)
{
    const hybem_mesh *mesh = system->setup->mesh;
    const int components = system->setup->physics->components;
    for (int e = 0; e < mesh->count; e++)
        for (size_t rhs = 0; rhs < (size_t)drives->count; rhs++)
            hybem_field_put(
                means + ((size_t)e * drives->count + rhs) * components, components,
                hybem_linear_at(
                    &drives->bodies[rhs * mesh->body_count + mesh->elements[e].body].value,
                    arm_of(system, e)));
    if (drives->sampled)
        hybem_add_sample_means(system, drives->count, drives->sampled, means);
}

hybem_status hybem_drives_solve(hybem_agglomerated_system *system, hybem_drives *drives,
                                hybem_energy_tolerance tolerance, hybem_stage stage,
                                hybem_error *err)
{
    double *b = NULL;
    if (!HYBEM_NEW(b, drives->count * system->setup->field_size))
        return HYBEM_NO_MEMORY(err);
    hybem_drives_means(system, drives, b);
    for (int k = 0; k < drives->count * system->setup->mesh->body_count; k++)
        memset(drives->bodies[k].motion, 0, sizeof drives->bodies[k].motion);
    const hybem_status status =
        solve_in_turns(system, drives, b, drives->strengths, true, tolerance, stage, err);
    free(b);
    return status;
}

hybem_status hybem_drives_find_change(hybem_agglomerated_system *system, hybem_drives *drives,
                                      hybem_energy_tolerance tolerance, double *change,
                                      hybem_stage stage, hybem_error *err)
{
    const size_t length = drives->count * system->setup->field_size;
    if (!drives->leftover && !HYBEM_NEW(drives->leftover, length))
        return HYBEM_NO_MEMORY(err);
    memcpy(drives->leftover, drives->means, length * sizeof *change);
    memset(change, 0, length * sizeof *change);
    hybem_solver_report report = system->report;
    const hybem_status status =
        solve_in_turns(system, drives, drives->leftover, change, false, tolerance, stage, err);
    report.iterations = system->report.iterations;
    system->report = report;
    return status;
}
