#include "operators/potential.h"

#include "base/fail.h"
#include "operators/batches.h"

typedef struct {
    const hybem_far *far;
    const hybem_potential *potential;
} evaluation;

static hybem_status correct_target(void *shared, void *scratch, int t, hybem_error *err)
{
    const evaluation *job = shared;
    const hybem_potential *p = job->potential;
    const hybem_planner *planner = &job->far->planner;
    const hybem_kernel *kernel = p->kernel;
    hybem_near *near = scratch;
    if (p->density.function) {
        double sum[HYBEM_MAX_RHS * HYBEM_MAX_COMPONENTS] = {0};
        HYBEM_TRY(
            hybem_near_apply(near, planner, kernel, &p->targets[t], p->density.function, sum, err));
        for (int c = 0; c < p->density.rhs_count * kernel->rows; c++)
            p->out[(size_t)c * p->count + t] += sum[c];
    } else {
        HYBEM_TRY(hybem_near_row(near, planner, kernel, &p->targets[t], err));
        for (size_t rhs = 0; rhs < (size_t)p->density.rhs_count; rhs++)
            HYBEM_SIMD_PICK(hybem_row_code, hybem_isa_chosen())
                ->apply_one(&near->grown.row, kernel, planner->space->count,
                            p->density.fields + rhs * kernel->columns * planner->space->count,
                            p->out + rhs * kernel->rows * p->count + t, (size_t)p->count);
    }
    if (p->points)
        p->points[t] = (double)hybem_far_count(job->far) + near->points;
    return HYBEM_OK;
}

hybem_status hybem_potential_evaluate(const hybem_far *far, const hybem_potential *potential,
                                      hybem_stage stage, hybem_error *err)
{
    hybem_density density = potential->density;
    density.relaxation = 1;
    HYBEM_TRY(hybem_far_sum(far, potential->kernel, density, potential->targets, potential->count,
                            potential->out, hybem_stage_part(stage, NULL, 0, 0.5), err));
    if (hybem_planner_sweeps(&far->planner) && !potential->points)
        return hybem_batches_correct(&(hybem_batch_job){far, potential->kernel, potential->targets,
                                                        potential->count, &density,
                                                        .out = potential->out},
                                     hybem_stage_part(stage, NULL, 0.5, 1), err);
    evaluation job = {far, potential};
    return hybem_loop_run(
        &(hybem_loop){potential->count, &job, sizeof(hybem_near), correct_target, hybem_near_free},
        hybem_stage_part(stage, NULL, 0.5, 1), err);
}
