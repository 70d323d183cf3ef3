/* A solution's fields on the surface. */
#include "formats/picture.h"
#include "stokes/flow.h"
#include "stokes/true_errors.h"

static const hybem_picture_field fields[] = {{"normal", 3},
                                             {"velocity", 3},
                                             {"traction", 3},
                                             {"normal_traction", 1},
                                             {"tangential_traction", 3},
                                             {"pressure", 1},
                                             {"traction_error", 1}};

static void sample(const void *user, const hybem_host *point, const hybem_frame *frame,
                   double *values)
{
    const hybem_solution *solution = user;
    const vec3 traction = hybem_solution_traction(solution, point, frame);
    const vec3 normal = v3_unit(hybem_frame_area(frame)),
               t = v3_scale(solution->viscosity, traction);
    v3_store(values, normal);
    v3_store(values + 3, hybem_motion_velocity(&solution->exact.motion, frame->x));
    v3_store(values + 6, t);
    values[9] = v3_dot(t, normal);
    v3_store(values + 10, v3_step(t, -values[9], normal));
    values[13] = hybem_surface_pressure(solution, frame, traction);
    if (solution->exact.known)
        values[14] = hybem_traction_error(solution, frame, traction);
}

static const hybem_picture_field mode_fields[] = {
    {"normal", 3},      {"traction_ux", 3}, {"traction_uy", 3}, {"traction_uz", 3},
    {"traction_wx", 3}, {"traction_wy", 3}, {"traction_wz", 3}};

/* For unit velocities, and for unit angular velocities about the geometry's center. */
static void sample_modes(const void *user, const hybem_host *point, const hybem_frame *frame,
                         double *values)
{
    const hybem_solution *solution = user;
    double q[3 * HYBEM_MODES];
    hybem_mix modes[HYBEM_MODES];
    hybem_pivot_modes(solution, modes);
    hybem_space_evaluate(&solution->body.space, point, frame, solution->traction.fields,
                         3 * HYBEM_MODES, q);
    v3_store(values, v3_unit(hybem_frame_area(frame)));
    for (int m = 0; m < HYBEM_MODES; m++) {
        vec3 traction = v3(0, 0, 0);
        for (int set = 0; set < HYBEM_MODES; set++)
            traction = v3_step(traction, modes[m].share[set], v3_load(q + 3 * set));
        v3_store(values + 3 + 3 * m,
                 v3_scale(solution->viscosity * (m < 3 ? 1 : solution->size), traction));
    }
}

hybem_status hybem_solution_write_surface(const hybem_solution *solution, hybem_picture_files files,
                                          hybem_error *err)
{
    const int count = (int)(sizeof fields / sizeof *fields) - !solution->exact.known;
    const bool modes = solution->resistance;
    const hybem_subject subject = {.space = &solution->body.space,
                                   .fields = modes ? mode_fields : fields,
                                   .field_count = modes ? 1 + HYBEM_MODES : count,
                                   .sample = modes ? sample_modes : sample,
                                   .user = solution};
    return hybem_subject_draw(&subject, files, err);
}
