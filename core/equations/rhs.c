#include "equations/rhs.h"

#include <stdint.h>

#include "base/fail.h"

typedef struct {
    const hybem_fields *given;
    const hybem_test_points *points;
    const double *induced;
    /* The double layer of a motion is known. On a lone body's splines the paper's schemes integrate
     * it all the same, as the paper does. */
    bool integrates_motions;
    double greatest_value, greatest_rest;
} rhs_job;

/* kappa (background - u + rest), where the rest is the given layers' limit from the medium. */
static void fill_values(rhs_job *job, int rhs, double *values)
{
    const hybem_fields *given = job->given;
    const hybem_mesh *mesh = given->setup->mesh;
    const hybem_physics *physics = given->setup->physics;
    const size_t count = (size_t)job->points->count, length = physics->components * count;
    hybem_linear_field motion = {0};
    memset(values, 0, length * sizeof *values);
    for (size_t t = 0, body = SIZE_MAX; t < count; t++) {
        const hybem_target *point = &job->points->targets[t];
        const hybem_element *element = &mesh->elements[point->hosts->element];
        if (body != (size_t)element->body)
            motion = hybem_motion_of(given, rhs, element->body);
        body = (size_t)element->body;
        vec3 value = hybem_linear_at(&motion, point->x), rest = {0};
        if (job->induced) {
            const hybem_frame frame = hybem_element_frame(element, point->hosts->at);
            const vec3 dipole = hybem_dipole_field_at(given, point->hosts, &frame);
            const hybem_cone cone = hybem_cone_at(mesh, point);
            const mat3 free_term = physics->free_term(&cone);
            rest =
                v3_add(m3_apply(&free_term, job->integrates_motions ? value : dipole),
                       hybem_field_get(job->induced + rhs * length, physics->components, count, t));
            value = v3_add(value, dipole);
        }
        const vec3 sum = v3_add(rest, v3_sub(hybem_background_at(given, rhs, point->x), value));
        hybem_field_add(values, physics->components, count, t, v3_scale(physics->kappa, sum));
        job->greatest_value = max2(job->greatest_value, v3_norm(value));
        job->greatest_rest = max2(job->greatest_rest, v3_norm(rest));
    }
}

static hybem_status fill_fields(rhs_job *job, double *out, size_t step, hybem_error *err)
{
    const hybem_setup *setup = job->given->setup;
    double *values = NULL;
    if (!HYBEM_NEW(values, (size_t)setup->physics->components * job->points->count))
        return HYBEM_NO_MEMORY(err);
    for (int rhs = 0; rhs < setup->rhs_count; rhs++) {
        fill_values(job, rhs, values);
        hybem_impose(job->points, setup->physics->components, values, out + rhs * step);
    }
    free(values);
    return HYBEM_OK;
}

/* A lone body's motion for each right-hand side. */
typedef struct {
    hybem_linear_field fields[HYBEM_MAX_MOMENTS];
    int count, components;
} motions;

static void evaluate_motions(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)normal;
    const motions *all = user;
    for (int rhs = 0; rhs < all->count; rhs++, values += all->components)
        hybem_field_put(values, all->components, hybem_linear_at(&all->fields[rhs], x));
}

static hybem_status integrate_motions(const rhs_job *job, const hybem_far *far, double *induced,
                                      hybem_stage stage, hybem_error *err)
{
    const hybem_physics *physics = job->given->setup->physics;
    motions all = {.count = job->given->setup->rhs_count, .components = physics->components};
    for (int rhs = 0; rhs < all.count; rhs++)
        all.fields[rhs] = hybem_motion_of(job->given, rhs, 0);
    const hybem_function function = {all.count, evaluate_motions, &all};
    hybem_potential potential = {physics->double_layer[HYBEM_PRIMARY],
                                 {all.count, .function = &function},
                                 job->points->targets,
                                 .count = job->points->count};
    potential.out = induced;
    return hybem_layer_add(far, potential, 1 / physics->kappa, stage, err);
}

/* Leaves `layers` accurate enough for the constraints. */
static hybem_status integrate_given(const rhs_job *job, const hybem_settings *settings,
                                    hybem_layers *layers, double *induced, hybem_stage stage,
                                    hybem_error *err)
{
    const hybem_setup *setup = job->given->setup;
    HYBEM_TRY(hybem_layers_init(layers, setup, HYBEM_GIVEN_LAYERS, &settings->scheme,
                                hybem_stage_part(stage, NULL, 0, 0), err));
    hybem_layers_speed_up(layers, settings->solver.operator_kind, settings->fast_tolerance);
    HYBEM_TRY(hybem_layers_add(layers, job->given, HYBEM_PRIMARY, 1, job->points->targets,
                               job->points->count, induced, stage, err));
    if (hybem_scheme_is_adaptive(&settings->scheme) || !setup->physics->incompressible)
        return HYBEM_OK;
    hybem_layers_free(layers);
    return hybem_layers_init_accurate(layers, setup, HYBEM_GIVEN_LAYERS, HYBEM_ACCURATE, err);
}

hybem_status hybem_rhs_find(const hybem_fields *given, const hybem_layers *unknown,
                            const hybem_constraints *constraints, const hybem_test_points *points,
                            const hybem_settings *settings, double *rhs, double *identity_error,
                            hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = given->setup;
    const bool varies = setup->model->varies;
    const size_t step = setup->field_size + constraints->borders.count;
    rhs_job job = {given, points,
                   .integrates_motions = !hybem_scheme_is_adaptive(&settings->scheme) &&
                                         hybem_model_is_lone(setup->model) && !varies};
    double *induced = NULL;
    if ((varies || job.integrates_motions) &&
        !(job.induced = HYBEM_NEW(induced, (size_t)setup->rhs_count * setup->physics->components *
                                               points->count)))
        return HYBEM_NO_MEMORY(err);
    hybem_layers layers = {0};
    hybem_status status = HYBEM_OK;
    if (induced)
        status = varies ? integrate_given(&job, settings, &layers, induced, stage, err)
                        : integrate_motions(&job, &unknown->fluxes, induced, stage, err);
    if (status == HYBEM_OK)
        status = fill_fields(&job, rhs, step, err);
    if (status == HYBEM_OK)
        status = hybem_constraints_defect(constraints, given, varies ? &layers : NULL,
                                          rhs + setup->field_size, step, err);
    *identity_error = job.integrates_motions && job.greatest_value > 0
                          ? job.greatest_rest / job.greatest_value
                          : 0;
    hybem_layers_free(&layers);
    free(induced);
    return status;
}
