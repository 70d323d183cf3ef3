#include "equations/agglomerated/residuals.h"

#include "base/fail.h"
#include "operators/agglomerated/field.h"

/* Turns S F at an agglomerate's samples into the residual. */
static void subtract_from_drive(const hybem_agglomerated_system *system, const hybem_drives *drives,
                                int e, int rhs)
{
    const hybem_setup *setup = system->setup;
    const hybem_physics *physics = setup->physics;
    const int b = setup->mesh->elements[e].body;
    const hybem_body_drive *drive = &drives->bodies[(size_t)rhs * setup->mesh->body_count + b];
    const hybem_linear_field terms[2] = {
        drive->value, hybem_linear_combination(physics->basis, drive->motion, physics->modes)};
    const hybem_linear_field field = hybem_linear_combination(terms, (double[]){1, -1}, 2);
    const size_t points = (size_t)system->all->count * HYBEM_BATCH;
    for (int s = 0; s < HYBEM_BATCH; s++) {
        const vec3 value =
            hybem_linear_at(&field, hybem_arm(&setup->mesh->bodies[b],
                                              hybem_batch_point(&system->samples[e].points, s)));
        for (int c = 0; c < min_int(physics->components, 3); c++) {
            const size_t k =
                (size_t)(rhs * physics->components + c) * points + (size_t)e * HYBEM_BATCH + s;
            drives->residuals[k] =
                value.at[c] + (drives->sampled ? drives->sampled[k] : 0) - drives->residuals[k];
        }
    }
}

hybem_status hybem_drives_find_residuals(const hybem_agglomerated_system *system,
                                         hybem_drives *drives, double tolerance, hybem_stage stage,
                                         hybem_error *err)
{
    const hybem_setup *setup = system->setup;
    const int count = system->all->count;
    hybem_point_batch *batches = NULL;
    HYBEM_FREE_ALL(drives->residuals, drives->means);
    drives->means = NULL;
    if (!HYBEM_NEW(drives->residuals, drives->count * setup->field_size * HYBEM_BATCH) ||
        !HYBEM_NEW(drives->means, drives->count * setup->field_size) || !HYBEM_NEW(batches, count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < count; e++)
        batches[e] = system->samples[e].points;
    const hybem_status status = hybem_agglomerated_field_evaluate(
        &(hybem_agglomerated_field){system->all, system->matrix.kernel, setup->mesh->wall,
                                    tolerance, drives->count, drives->strengths, batches, count,
                                    drives->residuals, !system->matrix.fine},
        stage, err);
    free(batches);
#pragma omp parallel for
    for (int e = 0; e < count; e++)
        for (int rhs = 0; rhs < drives->count; rhs++)
            subtract_from_drive(system, drives, e, rhs);
    hybem_add_sample_means(system, drives->count, drives->residuals, drives->means);
    return status;
}
