#include "solvers/gmres.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"
#include "base/vec3.h"

enum { RESTART = 200 };
/* The recurrence aims a little below the tolerance, since the true residual differs by rounding and
 * by the relaxation. */
static const double aim = 0.9;
/* The errors that one product may add at first, and that the final check of the residual may add,
 * over the operator's tolerance. Safety margins: the products of a whole cycle add their errors up.
 */
static const double first_relaxation = 0.12, check_divisor = 30;

/* The least-squares problem of one right-hand side, kept triangular by Givens rotations. */
typedef struct {
    double triangle[RESTART * (RESTART + 1) / 2]; /* column by column */
    double cosine[RESTART], sine[RESTART], right[RESTART + 1];
    double norm; /* of b */
    int steps;
    bool done;
} krylov;

typedef struct {
    const hybem_gmres *gmres;
    size_t length; /* of all right-hand sides */
    krylov *spaces;
    double *basis[RESTART + 1]; /* allocated as they are needed */
    double *work;
} solver;

static double relative(double residual, double norm)
{
    return isnan(residual) || isnan(norm) ? INFINITY : residual == 0 ? 0 : residual / norm;
}

hybem_status hybem_residual(const hybem_gmres *system, const double *b, const double *x,
                            double *residual, double *worst, hybem_error *err)
{
    HYBEM_TRY(system->apply(system->user, system->rhs_count, system->spare / check_divisor, x,
                            residual, err));
    *worst = 0;
    for (int rhs = 0; rhs < system->rhs_count; rhs++, b += system->size, residual += system->size) {
        for (int i = 0; i < system->size; i++)
            residual[i] = b[i] - residual[i];
        *worst = max2(*worst, relative(cblas_dnrm2(system->size, residual, 1),
                                       cblas_dnrm2(system->size, b, 1)));
    }
    return HYBEM_OK;
}

/* Gives the norm, and leaves a unit vector or zero. */
static double normalise(int size, double *vector)
{
    const double norm = cblas_dnrm2(size, vector, 1);
    for (int i = 0; i < size; i++)
        vector[i] = norm > 0 ? vector[i] / norm : 0;
    return norm;
}

/* Takes the product in basis[k + 1] into one right-hand side's Krylov space, by modified
 * Gram-Schmidt. */
static void extend(const solver *s, int rhs, int k)
{
    const int size = s->gmres->size;
    const size_t offset = (size_t)rhs * size;
    krylov *space = &s->spaces[rhs];
    double *fresh = s->basis[k + 1] + offset, *column = space->triangle + k * (k + 1) / 2;
    for (int i = 0; i <= k; i++) {
        column[i] = cblas_ddot(size, fresh, 1, s->basis[i] + offset, 1);
        cblas_daxpy(size, -column[i], s->basis[i] + offset, 1, fresh, 1);
    }
    const double below = normalise(size, fresh);
    for (int i = 0; i < k; i++) {
        const double upper = space->cosine[i] * column[i] + space->sine[i] * column[i + 1];
        column[i + 1] = space->cosine[i] * column[i + 1] - space->sine[i] * column[i];
        column[i] = upper;
    }
    const double length = hypot(column[k], below);
    space->done = !(length > 0);
    if (space->done)
        return;
    space->cosine[k] = column[k] / length;
    space->sine[k] = below / length;
    column[k] = length;
    space->right[k + 1] = -space->sine[k] * space->right[k];
    space->right[k] *= space->cosine[k];
    space->steps = k + 1;
    space->done = fabs(space->right[k + 1]) <= aim * s->gmres->tolerance * space->norm;
}

/* x += M V y, with y from the triangular system. */
static hybem_status update(const solver *s, double *x, hybem_error *err)
{
    const hybem_gmres *gmres = s->gmres;
    memset(s->work, 0, s->length * sizeof *s->work);
    for (int rhs = 0; rhs < gmres->rhs_count; rhs++) {
        krylov *space = &s->spaces[rhs];
        const size_t offset = (size_t)rhs * gmres->size;
        for (int k = space->steps - 1; k >= 0; k--) {
            const double *column = space->triangle + k * (k + 1) / 2;
            const double y = space->right[k] / column[k];
            cblas_daxpy(k, -y, column, 1, space->right, 1);
            cblas_daxpy(gmres->size, y, s->basis[k] + offset, 1, s->work + offset, 1);
        }
    }
    HYBEM_TRY(gmres->precondition(gmres->user, gmres->rhs_count, s->work, s->basis[0], err));
    for (size_t i = 0; i < s->length; i++)
        x[i] += s->basis[0][i];
    return HYBEM_OK;
}

static bool hopeless(const hybem_gmres *gmres, int iterations, double residual)
{
    if (iterations >= gmres->max_iterations)
        return true;
    const double patience = gmres->give_up_early ? 1 : 3;
    return iterations >= 20 && 5 * iterations >= 2 * gmres->max_iterations &&
           log(residual) / iterations * patience * gmres->max_iterations > log(gmres->tolerance);
}

/* The relaxation grows by the factor by which the residual falls. But a step that does not halve it
 * is a sign of small eigenvalues, which magnify the products' errors; then it grows less, or
 * shrinks. */
static double relaxation_factor(double fall)
{
    return min2(1, 0.25 / (fall * fall)) / fall;
}

/* One cycle, from the residual in basis[0]. */
static hybem_status cycle(solver *s, hybem_convergence *reached, hybem_stage stage,
                          hybem_error *err)
{
    const hybem_gmres *gmres = s->gmres;
    for (int rhs = 0; rhs < gmres->rhs_count; rhs++) {
        krylov *space = &s->spaces[rhs];
        space->right[0] = normalise(gmres->size, s->basis[0] + (size_t)rhs * gmres->size);
        space->steps = 0;
        space->done = space->right[0] <= gmres->tolerance * space->norm;
    }
    /* The relaxation may be what made a restart necessary, so only the first cycle lets it grow. */
    const bool first = reached->iterations == 0;
    double worst = reached->residual, growth = 1;
    for (int k = 0; k < RESTART; k++) {
        if (!s->basis[k + 1] && !HYBEM_NEW(s->basis[k + 1], s->length))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(gmres->precondition(gmres->user, gmres->rhs_count, s->basis[k], s->work, err));
        const double relaxation = first_relaxation * (1 + gmres->spare) * growth, before = worst;
        HYBEM_TRY(
            gmres->apply(gmres->user, gmres->rhs_count, relaxation, s->work, s->basis[k + 1], err));
#pragma omp parallel for if (gmres->rhs_count > 1)
        for (int rhs = 0; rhs < gmres->rhs_count; rhs++)
            if (!s->spaces[rhs].done)
                extend(s, rhs, k);
        worst = 0;
        for (int rhs = 0; rhs < gmres->rhs_count; rhs++) {
            const krylov *space = &s->spaces[rhs];
            if (!space->done)
                worst = max2(worst, relative(fabs(space->right[k + 1]), space->norm));
        }
        if (hopeless(gmres, ++reached->iterations, worst) || worst == 0)
            break;
        growth = first ? max2(1, growth * relaxation_factor(worst / before)) : 1;
        HYBEM_TRY(hybem_stage_report(stage, clamp(log(worst) / log(gmres->tolerance), 0, 1), err));
    }
    return HYBEM_OK;
}

static hybem_status iterate(solver *s, const double *b, double *x, hybem_convergence *reached,
                            hybem_stage stage, hybem_error *err)
{
    const hybem_gmres *gmres = s->gmres;
    if (!HYBEM_NEW(s->spaces, gmres->rhs_count) || !HYBEM_NEW(s->work, s->length) ||
        !HYBEM_NEW(s->basis[0], s->length))
        return HYBEM_NO_MEMORY(err);
    memset(x, 0, s->length * sizeof *x);
    memcpy(s->basis[0], b, s->length * sizeof *b);
    for (int rhs = 0; rhs < gmres->rhs_count; rhs++) {
        const double norm = cblas_dnrm2(gmres->size, b + (size_t)rhs * gmres->size, 1);
        s->spaces[rhs].norm = norm;
        reached->residual = max2(reached->residual, relative(norm, norm));
    }
    /* A cycle that does not halve the residual has met rounding, or has stalled. */
    for (double before = INFINITY; reached->residual > gmres->tolerance &&
                                   reached->residual < before / 2 &&
                                   !hopeless(gmres, reached->iterations, reached->residual);) {
        before = reached->residual;
        HYBEM_TRY(cycle(s, reached, stage, err));
        HYBEM_TRY(update(s, x, err));
        HYBEM_TRY(hybem_residual(gmres, b, x, s->basis[0], &reached->residual, err));
    }
    return HYBEM_OK;
}

hybem_status hybem_gmres_solve(const hybem_gmres *gmres, const double *b, double *x,
                               hybem_convergence *reached, hybem_stage stage, hybem_error *err)
{
    *reached = (hybem_convergence){0};
    solver s = {.gmres = gmres, .length = (size_t)gmres->size * gmres->rhs_count};
    const hybem_status status = iterate(&s, b, x, reached, stage, err);
    for (int k = 0; k <= RESTART; k++)
        free(s.basis[k]);
    free(s.spaces);
    free(s.work);
    return status;
}
