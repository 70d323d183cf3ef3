#include "problem/model.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"

void hybem_model_destroy(hybem_model *model)
{
    if (!model)
        return;
    for (int b = 0; b < model->body_count; b++)
        free(model->bodies[b].regions);
    free(model->bodies);
    free(model);
}

hybem_status hybem_of_body(const hybem_model *model, int body, hybem_status status,
                           hybem_error *err)
{
    if (status == HYBEM_OK || !model->listed || !err)
        return status;
    const hybem_error own = *err;
    char field[sizeof own.field + 32];
    snprintf(field, sizeof field, "/bodies/%d%s", body, own.field);
    return HYBEM_REFUSE(err, status, field, "body %d: %s", body, own.message);
}

hybem_status hybem_check_vector(const char *field, const double vector[3], hybem_error *err)
{
    const double largest = max2(fabs(vector[0]), max2(fabs(vector[1]), fabs(vector[2])));
    if (v3_finite(v3_load(vector)) && (largest == 0 || (largest >= 1e-40 && largest <= 1e40)))
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "%s has the size %g; use units in which that is 0, or from 1e-40 to 1e40",
                        strrchr(field, '/') + 1, largest);
}
