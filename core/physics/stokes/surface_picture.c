#include "physics/stokes/surface_picture.h"

#include "formats/output/subject.h"
#include "physics/stokes/exact.h"
#include "physics/stokes/resistance.h"

/* Only a lone body has a known error, so the last field is that or the body's number. */
#define FLOW_FIELDS                                                                                \
    {"normal", 3}, {"velocity", 3}, {"traction", 3}, {"normal_traction", 1},                       \
        {"tangential_traction", 3},                                                                \
    {                                                                                              \
        "pressure", 1                                                                              \
    }
static const hybem_picture_field lone_fields[] = {FLOW_FIELDS, {"traction_error", 1}};
static const hybem_picture_field group_fields[] = {FLOW_FIELDS, {"body", 1}};

static const hybem_exact_solution *exact_of(const hybem_solution *solution)
{
    const hybem_exact_flow *exact = solution->results.whole_record;
    return exact->solution.flux ? &exact->solution : NULL;
}

static void sample(const void *user, const hybem_host *point, const hybem_frame *frame,
                   double *values)
{
    const hybem_solution *solution = user;
    const vec3 traction = hybem_flux_at(&solution->fields, 0, point, frame);
    const vec3 normal = v3_unit(hybem_frame_area(frame)),
               t = v3_step(v3_scale(solution->setup.model->coefficient, traction),
                           -solution->setup.conditions.datum, normal);
    v3_store(values, normal);
    v3_store(values + 3, hybem_value_at(&solution->fields, point, frame));
    v3_store(values + 6, t);
    values[9] = v3_dot(t, normal);
    v3_store(values + 10, v3_step(t, -values[9], normal));
    values[13] = hybem_auxiliary_at(&solution->fields, point, frame).x;
    if (exact_of(solution))
        values[14] = hybem_flux_error(solution, exact_of(solution), point, frame);
    if (solution->setup.model->body_count > 1)
        values[14] = solution->setup.mesh->elements[point->element].body;
}

static const hybem_picture_field mode_fields[] = {
    {"normal", 3},      {"traction_ux", 3}, {"traction_uy", 3}, {"traction_uz", 3},
    {"traction_wx", 3}, {"traction_wy", 3}, {"traction_wz", 3}, {"body", 1}};

/* For unit velocities, and for unit angular velocities about the geometry's center. */
static void sample_modes(const void *user, const hybem_host *point, const hybem_frame *frame,
                         double *values)
{
    const hybem_solution *solution = user;
    const hybem_body *body =
        &solution->setup.mesh->bodies[hybem_driven_body(solution->setup.model, 0)];
    vec3 q[HYBEM_MODES];
    double modes[HYBEM_MODES][HYBEM_MODES];
    hybem_modes_about(body, body->pivot, modes);
    v3_store(values, v3_unit(hybem_frame_area(frame)));
    for (int m = 0; m < HYBEM_MODES; m++) {
        vec3 traction = q[m] = hybem_flux_at(&solution->fields, m, point, frame);
        for (int rhs = 0; rhs < 3 && m >= 3; rhs++)
            traction = v3_step(traction, modes[m][rhs], q[rhs]);
        v3_store(values + 3 + 3 * m,
                 v3_scale(solution->setup.model->coefficient * (m < 3 ? 1 : body->size), traction));
    }
    if (solution->setup.model->body_count > 1)
        values[3 + 3 * HYBEM_MODES] = solution->setup.mesh->elements[point->element].body;
}

hybem_status hybem_stokes_draw_surface(const hybem_solution *solution, hybem_picture_files files,
                                       hybem_error *err)
{
    const bool modes = solution->setup.model->matrix, group = solution->setup.model->body_count > 1;
    const hybem_subject subject = {.space = solution->setup.space,
                                   .fields = modes   ? mode_fields
                                             : group ? group_fields
                                                     : lone_fields,
                                   .field_count = modes ? 1 + HYBEM_MODES + group
                                                        : 6 + (group || exact_of(solution)),
                                   .sample = modes ? sample_modes : sample,
                                   .user = solution};
    return hybem_subject_draw(&subject, files, err);
}
