#include "solvers/bordered.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "solvers/gmres.h"
#include "solvers/lu.h"
#include "solvers/schwarz.h"

/* Seconds on two cores. Only their ratios matter, so the choice is the same on every machine. */
static double direct_cost(hybem_system_size size)
{
    return 9e-12 * pow(size.unknowns, 3) + 4e-9 * pow(size.unknowns, 2) + 1e-9 * size.pairs;
}

static double iteration_cost(hybem_system_size size)
{
    return (1.25e-10 * size.pairs + 5e-8 * size.unknowns) * (1 + size.sets) +
           2e-9 * size.near_entries * size.sets;
}

hybem_status hybem_solver_check(const hybem_solver *options, hybem_error *err)
{
    if (options->method == HYBEM_METHOD_DIRECT && options->operator_kind == HYBEM_OPERATOR_SUM)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/solver/operator",
                            "the direct method needs the dense operator; use \"dense\", or the "
                            "method \"gmres\"");
    if (options->tolerance != 0 && !(options->tolerance >= 1e-15 && options->tolerance < 1))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/solver/tolerance",
                            "the solver's tolerance is %g; give a number from 1e-15 to below 1",
                            options->tolerance);
    if (options->max_iterations < 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/solver/max_iterations",
                            "max_iterations is %d; give a positive whole number",
                            options->max_iterations);
    if (options->max_unknowns < 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/solver/max_unknowns",
                            "max_unknowns is %d; give a positive whole number",
                            options->max_unknowns);
    return HYBEM_OK;
}

static bool matrix_fits(double unknowns, double memory)
{
    return 8 * unknowns * unknowns <= memory;
}

hybem_solver hybem_solver_resolve(hybem_solver options, hybem_system_size size, double memory)
{
    const bool direct_wins = direct_cost(size) < 4e-5 * size.unknowns + 14 * iteration_cost(size);
    if (options.method == HYBEM_METHOD_AUTO)
        options.method = options.operator_kind == HYBEM_OPERATOR_DENSE ||
                                 (options.operator_kind == HYBEM_OPERATOR_AUTO && direct_wins &&
                                  matrix_fits(size.unknowns, memory))
                             ? HYBEM_METHOD_DIRECT
                             : HYBEM_METHOD_GMRES;
    if (options.operator_kind == HYBEM_OPERATOR_AUTO)
        options.operator_kind =
            options.method == HYBEM_METHOD_DIRECT ? HYBEM_OPERATOR_DENSE : HYBEM_OPERATOR_SUM;
    if (options.tolerance == 0)
        options.tolerance = 1e-10;
    if (options.max_iterations == 0)
        options.max_iterations = 400;
    return options;
}

typedef struct {
    const hybem_bordered *system;
    const hybem_space *space;
    int inner, border, size;
    int *owners;    /* the component of each entry of x */
    double *matrix; /* the whole bordered one, if it is stored */
    double *packed; /* room for the inner parts of all sets, twice */
    hybem_schwarz schwarz;
    double *response; /* M U, all columns in one vector */
    double *gain;     /* the diagonal of C M U */
} solver;

static double border_row(const solver *s, int k, const double *x)
{
    return cblas_ddot(s->inner, s->system->rows + (size_t)k * s->inner, 1, x, 1);
}

static hybem_status apply(void *user, int sets, const double *in, double *out, hybem_error *err)
{
    const solver *s = user;
    const size_t inner = (size_t)s->inner, size = (size_t)s->size;
    if (s->matrix) {
        hybem_blas_threaded(true);
        for (int set = 0; set < sets; set++)
            cblas_dgemv(CblasColMajor, CblasNoTrans, s->size, s->size, 1, s->matrix, s->size,
                        in + set * size, 1, 0, out + set * size, 1);
        hybem_blas_threaded(false);
        return HYBEM_OK;
    }
    double *product = s->packed + sets * inner;
    for (int set = 0; set < sets; set++)
        memcpy(s->packed + set * inner, in + set * size, inner * sizeof *in);
    HYBEM_TRY(hybem_combination_apply(s->system->op, sets, s->packed, product, err));
    for (int set = 0; set < sets; set++, in += size, out += size, product += inner) {
        for (size_t i = 0; i < inner; i++)
            out[i] = product[i] + s->system->column[i] * in[inner + s->owners[i]];
        for (int k = 0; k < s->border; k++)
            out[inner + k] = border_row(s, k, in);
    }
    return HYBEM_OK;
}

/* The inverse of the bordered system with the approximate inverse M in the place of A's:
 * lambda = (C M b - c) / (C M U), x = M (b - U lambda). */
static hybem_status precondition(void *user, int sets, const double *in, double *out,
                                 hybem_error *err)
{
    const solver *s = user;
    HYBEM_TRY(hybem_schwarz_apply(&s->schwarz, sets, (size_t)s->size, in, out, err));
    for (int set = 0; set < sets; set++, in += s->size, out += s->size) {
        double *lambda = out + s->inner;
        for (int k = 0; k < s->border; k++)
            lambda[k] = (border_row(s, k, out) - in[s->inner + k]) / s->gain[k];
        for (int i = 0; i < s->inner; i++)
            out[i] -= s->response[i] * lambda[s->owners[i]];
    }
    return HYBEM_OK;
}

static hybem_status prepare_preconditioner(solver *s, hybem_stage stage, hybem_error *err)
{
    if (!HYBEM_NEW(s->response, s->inner) || !HYBEM_NEW(s->gain, s->border))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_schwarz_init(&s->schwarz, s->system->op, stage, err));
    HYBEM_TRY(hybem_schwarz_apply(&s->schwarz, 1, 0, s->system->column, s->response, err));
    for (int i = 0; i < s->inner; i++)
        s->gain[s->owners[i]] +=
            s->system->rows[(size_t)s->owners[i] * s->inner + i] * s->response[i];
    return HYBEM_OK;
}

static hybem_status store_matrix(solver *s, hybem_stage stage, hybem_error *err)
{
    const size_t size = (size_t)s->size;
    if (!matrix_fits(s->size, s->system->memory) || !HYBEM_NEW(s->matrix, size * size))
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of %d unknowns needs %.3g GB, more than there is; "
                            "leave the solver's choices open, or use a coarser mesh",
                            s->inner, 8e-9 * s->size * s->size);
    HYBEM_TRY(hybem_combination_dense(s->system->op, s->matrix, size, stage, err));
    for (int i = 0; i < s->inner; i++) {
        s->matrix[(s->inner + s->owners[i]) * size + i] = s->system->column[i];
        for (int k = 0; k < s->border; k++)
            s->matrix[i * size + s->inner + k] = s->system->rows[(size_t)k * s->inner + i];
    }
    return HYBEM_OK;
}

static hybem_status solve_directly(solver *s, const hybem_gmres *system, const double *b, double *x,
                                   double *residual, hybem_stage stage, hybem_error *err)
{
    const size_t length = (size_t)s->size * system->sets;
    if (!s->matrix)
        HYBEM_TRY(store_matrix(s, hybem_stage_part(stage, "filling the matrix", 0, 0.2), err));
    HYBEM_TRY(hybem_stage_report(hybem_stage_part(stage, "factorising", 0.2, 1), 0, err));
    memcpy(x, b, length * sizeof *x);
    hybem_blas_threaded(s->size > 1000);
    hybem_status status = hybem_lu_solve(s->size, s->matrix, false, system->sets, x, err);
    hybem_blas_threaded(false);
    free(s->matrix);
    s->matrix = NULL;
    double *difference = NULL;
    if (status == HYBEM_OK)
        status = HYBEM_NEW(difference, length)
                     ? hybem_residual(system, b, x, difference, residual, err)
                     : HYBEM_NO_MEMORY(err);
    free(difference);
    return status;
}

static hybem_status solve_iteratively(solver *s, const hybem_gmres *gmres, const double *b,
                                      double *x, hybem_solver_report *report, hybem_stage stage,
                                      hybem_error *err)
{
    if (report->operator_kind == HYBEM_OPERATOR_DENSE)
        HYBEM_TRY(store_matrix(s, hybem_stage_part(stage, "filling the matrix", 0, 0.1), err));
    HYBEM_TRY(prepare_preconditioner(s, hybem_stage_part(stage, "preconditioning", 0.1, 0.2), err));
    hybem_convergence reached;
    HYBEM_TRY(hybem_gmres_solve(gmres, b, x, &reached, hybem_stage_part(stage, "iterating", 0.2, 1),
                                err));
    report->iterations = reached.iterations;
    report->residual = reached.residual;
    return HYBEM_OK;
}

static hybem_status solve(solver *s, int sets, const double *b, double *x,
                          hybem_solver_report *report, hybem_stage stage, hybem_error *err)
{
    const hybem_bordered *system = s->system;
    if (!HYBEM_NEW(s->owners, s->inner) || !HYBEM_NEW(s->packed, 2 * (size_t)sets * s->inner))
        return HYBEM_NO_MEMORY(err);
    for (int i = 0; i < s->inner; i++)
        s->owners[i] = hybem_space_component(s->space, i % s->space->count);
    hybem_system_size size = {s->size, .sets = sets};
    for (int k = 0; k < system->op->count; k++) {
        size.pairs += (double)hybem_far_count(system->op->terms[k].op->far) * s->space->count;
        size.near_entries += system->op->terms[k].op->entries;
    }
    const hybem_solver options = hybem_solver_resolve(system->options, size, system->memory);
    hybem_gmres gmres = {
        s->size, sets, apply, precondition, s, options.tolerance, options.max_iterations, false};
    /* Where LU can take over, GMRES gets about the time that LU would need. */
    const bool may_fall_back = system->options.method == HYBEM_METHOD_AUTO &&
                               system->options.operator_kind == HYBEM_OPERATOR_AUTO &&
                               matrix_fits(s->size, system->memory);
    if (may_fall_back && system->options.max_iterations == 0) {
        const double affordable = direct_cost(size) / iteration_cost(size);
        gmres.max_iterations = (int)clamp(affordable, 60, options.max_iterations);
        gmres.give_up_early = true;
    }
    *report = (hybem_solver_report){options.method, options.operator_kind, .residual = INFINITY};
    if (options.method == HYBEM_METHOD_GMRES) {
        const hybem_status status = solve_iteratively(s, &gmres, b, x, report, stage, err);
        report->converged = report->residual <= options.tolerance;
        if (report->converged || !may_fall_back ||
            (status != HYBEM_OK && status != HYBEM_ERR_SINGULAR))
            return status;
        hybem_schwarz_free(&s->schwarz);
        report->method = HYBEM_METHOD_DIRECT;
        report->operator_kind = HYBEM_OPERATOR_DENSE;
        report->fell_back = true;
    }
    HYBEM_TRY(solve_directly(s, &gmres, b, x, &report->residual, stage, err));
    report->converged = report->residual <= options.tolerance;
    return HYBEM_OK;
}

hybem_status hybem_bordered_solve(const hybem_bordered *system, int sets, const double *b,
                                  double *x, hybem_solver_report *report, hybem_stage stage,
                                  hybem_error *err)
{
    solver s = {.system = system, .space = hybem_combination_space(system->op)};
    s.inner = system->op->terms->op->kernel->rows * s.space->count;
    s.border = s.space->mesh->components;
    s.size = s.inner + s.border;
    const hybem_status status = solve(&s, sets, b, x, report, stage, err);
    free(s.owners);
    free(s.matrix);
    free(s.packed);
    free(s.response);
    free(s.gain);
    hybem_schwarz_free(&s.schwarz);
    return status;
}
