#include "solvers/cg.h"

#include "base/fail.h"

typedef struct {
    double at[HYBEM_MAX_RHS];
} by_rhs;

typedef struct {
    const hybem_cg *cg;
    size_t width; /* of all right-hand sides at a node */
    double *direction, *product;
    by_rhs *energies; /* by iteration */
} iteration;

static by_rhs dots(const iteration *job, const double *a, const double *b)
{
    double sums[HYBEM_MOST_WIDTH] = {0};
    for (size_t k = 0; k < job->cg->nodes * job->width; k += job->width) {
#pragma omp simd
        for (size_t c = 0; c < job->width; c++)
            sums[c] += a[k + c] * b[k + c];
    }
    by_rhs result = {{0}};
    for (size_t c = 0; c < job->width; c++)
        result.at[c / job->cg->components] += sums[c];
    return result;
}

/* out = a + factor b */
static void combine(const iteration *job, const double *a, by_rhs factor, const double *b,
                    double *out)
{
    double factors[HYBEM_MOST_WIDTH];
    for (size_t c = 0; c < job->width; c++)
        factors[c] = factor.at[c / job->cg->components];
#pragma omp parallel for
    for (size_t k = 0; k < job->cg->nodes * job->width; k += job->width) {
#pragma omp simd
        for (size_t c = 0; c < job->width; c++)
            out[k + c] = a[k + c] + factors[c] * b[k + c];
    }
}

static by_rhs all_of(double value)
{
    by_rhs result;
    for (int rhs = 0; rhs < HYBEM_MAX_RHS; rhs++)
        result.at[rhs] = value;
    return result;
}

/* The share of the energy that the latest iterations gained. A slow iteration gains little at a
 * time, so their number grows with all. */
static double latest_gain(const iteration *job, int done)
{
    const int window = max_int(3, done / 3);
    double worst = done < window ? 1 : 0;
    for (int rhs = 0; done >= window && rhs < job->cg->rhs_count; rhs++) {
        const double now = job->energies[done].at[rhs];
        worst = max2(worst, hybem_share_of(now - job->energies[done - window].at[rhs],
                                           max2(now, job->cg->least_energy)));
    }
    return worst;
}

static hybem_status iterate(const iteration *job, double *r, double *x, hybem_solver_report *report,
                            hybem_stage stage, hybem_error *err)
{
    const hybem_cg *cg = job->cg;
    by_rhs previous = {{0}};
    int done = 0;
    for (; done < cg->most_iterations && latest_gain(job, done) > cg->tolerance; done++) {
        HYBEM_TRY(hybem_stage_report(stage, done / (done + 10.0), err));
        cg->precondition(cg->user, r, job->product);
        const by_rhs squares = dots(job, r, job->product);
        by_rhs turn, step, back;
        for (int rhs = 0; rhs < cg->rhs_count; rhs++)
            turn.at[rhs] = previous.at[rhs] > 0 ? squares.at[rhs] / previous.at[rhs] : 0;
        combine(job, job->product, turn, job->direction, job->direction);
        HYBEM_TRY(cg->apply(cg->user, job->direction, job->product, err));
        const by_rhs curvatures = dots(job, job->direction, job->product);
        for (int rhs = 0; rhs < cg->rhs_count; rhs++) {
            const bool positive = curvatures.at[rhs] > 0;
            if (!positive && squares.at[rhs] > 0)
                return HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                                  "the matrix is not positive definite; look for faces that lie "
                                  "very close to each other");
            step.at[rhs] = positive ? squares.at[rhs] / curvatures.at[rhs] : 0;
            back.at[rhs] = -step.at[rhs];
            previous.at[rhs] = squares.at[rhs];
            job->energies[done + 1].at[rhs] =
                job->energies[done].at[rhs] + step.at[rhs] * squares.at[rhs];
        }
        combine(job, x, step, job->direction, x);
        combine(job, r, back, job->product, r);
    }
    cg->precondition(cg->user, r, job->product);
    report->iterations += done;
    report->residual = max2(report->residual, sqrt(latest_gain(job, done)));
    report->converged &= latest_gain(job, done) <= cg->tolerance;
    return HYBEM_OK;
}

hybem_status hybem_cg_solve(const hybem_cg *cg, bool warm, double *b, double *x,
                            hybem_solver_report *report, hybem_stage stage, hybem_error *err)
{
    iteration job = {cg, .width = (size_t)cg->rhs_count * cg->components};
    hybem_status status = HYBEM_NEW(job.direction, cg->nodes * job.width) &&
                                  HYBEM_NEW(job.product, cg->nodes * job.width) &&
                                  HYBEM_NEW(job.energies, cg->most_iterations + 1)
                              ? HYBEM_OK
                              : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK && warm)
        status = cg->apply(cg->user, x, job.product, err);
    if (status == HYBEM_OK && warm) {
        job.energies[0] = dots(&job, x, job.product);
        combine(&job, b, all_of(-1), job.product, b);
    }
    if (status == HYBEM_OK)
        status = iterate(&job, b, x, report, stage, err);
    HYBEM_FREE_ALL(job.direction, job.product, job.energies);
    return status;
}
