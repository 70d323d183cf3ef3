/* A solution's fields on the surface. */
#include "formats/picture.h"
#include "stokes/flow.h"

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
        values[14] = hybem_solution_traction_error(solution, frame, traction);
}

hybem_status hybem_solution_write_vtu(const hybem_solution *solution, FILE *file, hybem_error *err)
{
    const int count = (int)(sizeof fields / sizeof *fields) - !solution->exact.known;
    hybem_picture picture;
    hybem_status status = hybem_picture_init_surface(&picture, &solution->body.space, fields, count,
                                                     sample, solution, err);
    if (status == HYBEM_OK)
        status = hybem_picture_write_vtu(&picture, file, err);
    hybem_picture_free(&picture);
    return status;
}
