#include "stokes/dirichlet.h"

#include <string.h>

#include "base/fail.h"
#include "operators/potential.h"
#include "solvers/bordered.h"
#include "stokes/free_term.h"

typedef struct {
    const hybem_dirichlet *problem;
    const hybem_motion *last;
    size_t inner, size;
    hybem_far far, accurate;
    hybem_sampling sampling;
    hybem_operator single_layer, pressure;
    vec3 *inside;
    hybem_target *inside_targets;
    double *normals, *rows, *layer, *b, *x;
} assembly;

static void evaluate_velocities(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)normal;
    const hybem_dirichlet *problem = user;
    for (int set = 0; set < problem->sets; set++)
        v3_store(values + 3 * set, hybem_motion_velocity(&problem->motions[set], x));
}

hybem_function hybem_dirichlet_velocities(const hybem_dirichlet *problem)
{
    return (hybem_function){problem->sets, evaluate_velocities, problem};
}

/* Of the motions from `first` on. */
static hybem_status velocity_potential(const assembly *a, const hybem_far *far,
                                       hybem_kernel_id kernel, int first,
                                       const hybem_target *targets, int count, double *out,
                                       hybem_stage stage, hybem_error *err)
{
    const hybem_dirichlet some = {.sets = a->problem->sets - first,
                                  .motions = a->problem->motions + first};
    const hybem_function velocities = hybem_dirichlet_velocities(&some);
    hybem_potential potential = {kernel, {some.sets, &velocities, NULL}, targets, .count = count};
    potential.out = out;
    return some.sets > 0 ? hybem_potential_evaluate(far, &potential, stage, err) : HYBEM_OK;
}

/* For a rigid motion the right-hand side is exactly -8 pi v. The paper's schemes integrate it all
 * the same, as the paper does. */
static double collocate(const assembly *a, const hybem_target *targets, size_t count, int first,
                        double *sides)
{
    const hybem_dirichlet *problem = a->problem;
    double fastest = 0, worst = 0, *normals = sides + 3 * count * problem->sets;
    for (size_t t = 0; t < count; t++) {
        const hybem_cone cone = hybem_cone_at(problem->space->mesh, &targets[t]);
        const mat3 free_term = hybem_free_term(&cone);
        for (int set = 0; set < problem->sets; set++) {
            const vec3 v = hybem_motion_velocity(&problem->motions[set], targets[t].x);
            vec3 rest = v3_scale(set >= first ? 8 * HYBEM_PI : 0, m3_apply(&free_term, v));
            for (int c = 0; c < 3; c++) {
                double *side = &sides[(3 * set + c) * count + t];
                rest.at[c] += *side;
                *side = rest.at[c] - 8 * HYBEM_PI * v.at[c];
                normals[c * count + t] = cone.normal.at[c];
            }
            fastest = max2(fastest, v3_norm(v));
            worst = max2(worst, v3_norm(rest) / (8 * HYBEM_PI));
        }
    }
    return a->last->rigid && fastest > 0 ? worst / fastest : 0;
}

/* The right-hand sides, and after them the normals. */
static hybem_status find_sides(assembly *a, hybem_traction *traction, hybem_stage stage,
                               hybem_error *err)
{
    const hybem_dirichlet *problem = a->problem;
    const hybem_target *targets = problem->means ? a->sampling.targets : problem->space->targets;
    const int count = problem->means ? a->sampling.count : problem->space->count;
    const int first =
        problem->scheme.name == HYBEM_SCHEME_AUTO ? problem->sets - !a->last->rigid : 0;
    const size_t length = 3 * (size_t)count;
    if (!HYBEM_NEW(a->layer, (problem->sets + 1) * length))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(velocity_potential(a, &a->far, HYBEM_STRESSLET, first, targets, count,
                                 a->layer + first * length, stage, err));
    traction->identity_error = collocate(a, targets, (size_t)count, first, a->layer);
    for (int set = 0; set <= problem->sets; set++) {
        double *to = set < problem->sets ? a->b + set * a->size : a->normals;
        if (problem->means)
            hybem_sampling_means(&a->sampling, 3, a->layer + set * length, to);
        else
            memcpy(to, a->layer + set * length, length * sizeof *to);
    }
    return HYBEM_OK;
}

/* The pressure rows are always integrated accurately, and scaled by the body's size to weigh as
 * much as a velocity. Inside a body, the double layer of a rigid motion has no pressure. */
static hybem_status border(assembly *a, hybem_stage stage, hybem_error *err)
{
    const hybem_dirichlet *problem = a->problem;
    const hybem_mesh *mesh = problem->space->mesh;
    const int count = mesh->components;
    const hybem_far *far = &a->far;
    if (problem->scheme.name != HYBEM_SCHEME_AUTO) {
        const hybem_scheme accurate = {HYBEM_SCHEME_AUTO, .tolerance = 1e-9};
        HYBEM_TRY(hybem_far_init(&a->accurate, problem->space, &accurate,
                                 hybem_motion_integrand(a->last), stage, err));
        far = &a->accurate;
    }
    HYBEM_TRY(hybem_mesh_inside_points(mesh, a->inside, err));
    for (int k = 0; k < count; k++)
        a->inside_targets[k].x = a->inside[k];
    const hybem_stage quiet = {0};
    HYBEM_TRY(hybem_operator_init(&a->pressure, far, HYBEM_STOKESLET_PRESSURE, a->inside_targets,
                                  count, quiet, err));
    double *columns = NULL;
    if (!HYBEM_NEW(columns, count * a->inner))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_combination_dense(
        &(hybem_combination){{{&a->pressure, NULL}}, 1}, columns, (size_t)count, quiet, err);
    for (int k = 0; k < count; k++)
        for (size_t i = 0; i < a->inner; i++)
            a->rows[k * a->inner + i] = mesh->size * columns[i * count + k];
    free(columns);
    if (status != HYBEM_OK || a->last->rigid)
        return status;
    const int set = problem->sets - 1;
    HYBEM_TRY(velocity_potential(a, far, HYBEM_STRESSLET_PRESSURE, set, a->inside_targets, count,
                                 a->b + set * a->size + a->inner, quiet, err));
    for (int k = 0; k < count; k++)
        a->b[set * a->size + a->inner + k] *= -mesh->size;
    return HYBEM_OK;
}

static hybem_status solve(assembly *a, hybem_traction *traction, hybem_stage stage,
                          hybem_error *err)
{
    const hybem_dirichlet *problem = a->problem;
    const hybem_space *space = problem->space;
    const size_t sets = (size_t)problem->sets, components = (size_t)space->mesh->components;
    const double start = hybem_seconds();
    if (!HYBEM_NEW(a->inside, components) || !HYBEM_NEW(a->inside_targets, components) ||
        !HYBEM_NEW(a->normals, a->inner) || !HYBEM_NEW(a->rows, components * a->inner) ||
        !HYBEM_NEW(a->b, sets * a->size) || !HYBEM_NEW(a->x, sets * a->size) ||
        !HYBEM_NEW(traction->fields, sets * a->inner))
        return HYBEM_NO_MEMORY(err);
    const hybem_stage setup = hybem_stage_part(stage, "integrating", 0, 0.2);
    HYBEM_TRY(hybem_far_init(&a->far, space, &problem->scheme, hybem_motion_integrand(a->last),
                             hybem_stage_part(setup, NULL, 0, 0.1), err));
    HYBEM_TRY(border(a, hybem_stage_part(setup, NULL, 0.1, 0.2), err));
    hybem_far_free(&a->accurate);
    if (problem->means)
        HYBEM_TRY(hybem_sampling_init(&a->sampling, space, HYBEM_SAMPLE_LEAN, err));
    HYBEM_TRY(find_sides(a, traction, hybem_stage_part(setup, NULL, 0.2, 0.7), err));
    const hybem_stage rows = hybem_stage_part(setup, NULL, 0.7, 1);
    HYBEM_TRY(problem->means ? hybem_operator_init_means(&a->single_layer, &a->far, HYBEM_STOKESLET,
                                                         &a->sampling, rows, err)
                             : hybem_operator_init(&a->single_layer, &a->far, HYBEM_STOKESLET,
                                                   space->targets, space->count, rows, err));
    hybem_combination sum = {{{&a->single_layer, NULL}}, 1};
    const double points = a->single_layer.points;
    traction->quadrature = (hybem_point_count){points, points / space->count};
    traction->near_entries = a->single_layer.entries;
    traction->assembly_seconds = hybem_seconds() - start;

    const hybem_bordered system = {&sum, a->normals, a->rows, problem->solver, problem->memory};
    HYBEM_TRY(hybem_bordered_solve(&system, problem->sets, a->b, a->x, &traction->solver,
                                   hybem_stage_part(stage, NULL, 0.2, 1), err));
    for (size_t set = 0; set < sets; set++)
        memcpy(traction->fields + set * a->inner, a->x + set * a->size, a->inner * sizeof *a->x);
    traction->solve_seconds = hybem_seconds() - start - traction->assembly_seconds;
    return HYBEM_OK;
}

hybem_status hybem_dirichlet_solve(const hybem_dirichlet *problem, hybem_traction *traction,
                                   hybem_stage stage, hybem_error *err)
{
    *traction = (hybem_traction){0};
    assembly a = {.problem = problem,
                  .last = &problem->motions[problem->sets - 1],
                  .inner = 3 * (size_t)problem->space->count};
    a.size = a.inner + (size_t)problem->space->mesh->components;
    const hybem_status status = solve(&a, traction, stage, err);
    hybem_operator_free(&a.single_layer);
    hybem_operator_free(&a.pressure);
    hybem_far_free(&a.far);
    hybem_sampling_free(&a.sampling);
    hybem_far_free(&a.accurate);
    double *arrays[] = {a.normals, a.rows, a.layer, a.b, a.x};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    free(a.inside);
    free(a.inside_targets);
    return status;
}
