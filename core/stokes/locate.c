#include "stokes/locate.h"

#include "operators/potential.h"

static void per_full_angle(const void *user, vec3 x, vec3 normal, double *values)
{
    (void)user;
    (void)x;
    (void)normal;
    values[0] = 1 / (4 * HYBEM_PI);
}

hybem_status hybem_windings(const hybem_space *space, const hybem_target *targets, int count,
                            double *windings, hybem_stage stage, hybem_error *err)
{
    const hybem_scheme rough = {HYBEM_SCHEME_AUTO, .tolerance = 1e-2};
    const hybem_function unit = {1, per_full_angle, NULL};
    hybem_potential angle = {HYBEM_SOLID_ANGLE, {1, &unit, NULL}, targets, count, NULL, NULL};
    angle.out = windings;
    hybem_far far = {0};
    hybem_status status = hybem_far_init(&far, space, &rough, 3, (hybem_stage){0}, err);
    if (status == HYBEM_OK)
        status = hybem_potential_evaluate(&far, &angle, stage, err);
    hybem_far_free(&far);
    return status;
}
