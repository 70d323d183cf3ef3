/* Spheres that a caller has in memory. */
#include <stdio.h>

#include "base/fail.h"
#include "bodies/spheres/union.h"
#include "hybem/build.h"

static hybem_status copy_sphere(const double *numbers, int index, double hydration,
                                hybem_sphere *sphere, hybem_error *err)
{
    *sphere = (hybem_sphere){v3_load(numbers), numbers[3] + hydration};
    if (v3_norm(sphere->center) <= HYBEM_MAX_LENGTH && numbers[3] >= HYBEM_MIN_LENGTH &&
        numbers[3] <= HYBEM_MAX_LENGTH)
        return HYBEM_OK;
    char field[48];
    snprintf(field, sizeof field, "/geometry/spheres/%d", index);
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "sphere %d is [%g, %g, %g, %g]; give a centre within %g of the origin, and "
                        "then a positive radius",
                        index, numbers[0], numbers[1], numbers[2], numbers[3], HYBEM_MAX_LENGTH);
}

hybem_status hybem_surface_from_spheres(const double *spheres, int count,
                                        const hybem_read_options *options, hybem_surface **out,
                                        hybem_error *err)
{
    static const hybem_surface_info named = {.format = "spheres"};
    *out = NULL;
    HYBEM_TRY(hybem_read_options_check(options, &named, err));
    if (count < 1 || count > HYBEM_MAX_SPHERES)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/geometry/spheres",
                            "there are %d spheres; give 1 to %d", count, HYBEM_MAX_SPHERES);
    hybem_sphere *copy = NULL;
    hybem_status status = HYBEM_NEW(copy, count) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    for (int k = 0; status == HYBEM_OK && k < count; k++)
        status = copy_sphere(spheres + 4 * (size_t)k, k, options->hydration, &copy[k], err);
    if (status == HYBEM_OK)
        status = hybem_union_create(copy, count, named.format, options->tolerance, out, err);
    free(copy);
    return status;
}
