#include "solvers/bordered.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "operators/transposed.h"
#include "solvers/gmres.h"
#include "solvers/lu.h"

/* Seconds on two cores, fitted so that the choice flips where the two methods take equally long:
 * for one component and one right-hand side, near 850 unknowns on ellipsoids and boxes. Only the
 * ratios matter, so the choice is the same on every machine. */
static double direct_cost(hybem_system_size size)
{
    const double factoring = 9e-12, storing = 4e-9, a_pair = 1e-9;
    return factoring * pow(size.unknowns, 3) + storing * pow(size.unknowns, 2) +
           a_pair * size.pairs;
}

static double iteration_cost(hybem_system_size size)
{
    const double a_pair = 1.25e-10, an_unknown = 5e-8, a_near_entry = 2e-9;
    const double vectors = size.rhs_count * size.components / 3.0;
    return (a_pair * size.pairs + an_unknown * size.unknowns) * (1 + vectors) +
           a_near_entry * size.near_entries * vectors;
}

static double gmres_cost(hybem_system_size size)
{
    const bool scalar = size.components == 1;
    const double preconditioning = scalar ? 8e-6 : 4e-5, usual_iterations = scalar ? 7 : 14;
    return preconditioning * size.unknowns + usual_iterations * iteration_cost(size);
}

hybem_status hybem_solver_check(const hybem_solver *options, hybem_error *err)
{
    if (options->method == HYBEM_METHOD_CG)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/solver/method",
                            "conjugate gradients are taken where they suit; leave the method open");
    if (options->method == HYBEM_METHOD_DIRECT && options->operator_kind >= HYBEM_OPERATOR_SUM)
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

enum { DEFAULT_ITERATIONS = 400, LEAST_ITERATIONS_BEFORE_LU = 60 };

static bool matrix_fits(double unknowns, double memory)
{
    return 8 * unknowns * unknowns <= memory;
}

hybem_solver hybem_solver_resolve(hybem_solver options, hybem_system_size size, double memory)
{
    const bool direct_wins = direct_cost(size) < gmres_cost(size);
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
        options.tolerance = HYBEM_DEFAULT_SOLVER_TOLERANCE;
    if (options.max_iterations == 0)
        options.max_iterations = DEFAULT_ITERATIONS;
    return options;
}

static int nodes_of(const hybem_bordered *system)
{
    return system->op->terms->op->count;
}

/* The unknowns before the border. */
static int inner_size(const hybem_bordered *system)
{
    return hybem_combination_components(system->op) * nodes_of(system);
}

static int size_of(const hybem_bordered *system)
{
    return inner_size(system) + system->borders->count;
}

/* Multiplies or divides by the scales of a transposed solve. */
static void rescale(const hybem_bordered *s, int rhs_count, bool inverse, double *vectors)
{
    const size_t size = (size_t)size_of(s);
    for (size_t i = 0; s->scales && i < rhs_count * size; i++)
        vectors[i] *= inverse ? 1 / s->scales[i % size] : s->scales[i % size];
}

static hybem_status apply_by_sums(const hybem_bordered *s, int rhs_count, double relaxation,
                                  const double *in, double *out, hybem_error *err)
{
    const int nodes = nodes_of(s), size = size_of(s);
    const size_t inner = (size_t)inner_size(s);
    double *packed = NULL;
    if (!HYBEM_NEW(packed, 2 * inner * rhs_count))
        return HYBEM_NO_MEMORY(err);
    double *product = packed + rhs_count * inner;
    for (int rhs = 0; rhs < rhs_count; rhs++)
        memcpy(packed + rhs * inner, in + (size_t)rhs * size, inner * sizeof *in);
    const hybem_status status =
        s->scales ? hybem_combination_apply_transposed(s->op, rhs_count, packed, product, err)
                  : hybem_combination_apply(
                        s->op, (hybem_density){rhs_count, NULL, packed, relaxation}, product, err);
    for (int rhs = 0; rhs < rhs_count; rhs++, in += size, out += size) {
        memcpy(out, product + rhs * inner, inner * sizeof *out);
        for (int k = 0; k < s->borders->count; k++) {
            const hybem_border *border = &s->borders->items[k];
            hybem_strip_add(s->scales ? &border->row : &border->column, in[inner + k], nodes, out);
            out[inner + k] = hybem_strip_dot(s->scales ? &border->column : &border->row, nodes, in);
        }
    }
    free(packed);
    return status;
}

static hybem_status apply(void *user, int rhs_count, double relaxation, const double *in,
                          double *out, hybem_error *err)
{
    const hybem_bordered *s = user;
    const int size = size_of(s);
    if (s->matrix && !s->pivots) {
        hybem_dense_apply(size, s->matrix, s->scales != NULL, rhs_count, in, out);
    } else {
        HYBEM_TRY(apply_by_sums(s, rhs_count, relaxation, in, out, err));
    }
    rescale(s, rhs_count, false, out);
    return HYBEM_OK;
}

/* NULL when out of memory. */
static double *rescaled_copy(const hybem_bordered *s, int rhs_count, bool inverse,
                             const double *vectors)
{
    const size_t length = (size_t)rhs_count * size_of(s);
    double *copy = NULL;
    if (HYBEM_NEW(copy, length))
        rescale(s, rhs_count, inverse, memcpy(copy, vectors, length * sizeof *copy));
    return copy;
}

static hybem_status precondition(void *user, int rhs_count, const double *in, double *out,
                                 hybem_error *err)
{
    const hybem_bordered *s = user;
    if (!s->scales)
        return hybem_preconditioner_apply(&s->preconditioner, rhs_count, in, out, err);
    double *plain = rescaled_copy(s, rhs_count, true, in);
    const hybem_status status =
        plain
            ? hybem_preconditioner_apply_transposed(&s->preconditioner, rhs_count, plain, out, err)
            : HYBEM_NO_MEMORY(err);
    free(plain);
    return status;
}

static hybem_status store_matrix(hybem_bordered *s, hybem_stage stage, hybem_error *err)
{
    const size_t size = (size_t)size_of(s), nodes = (size_t)nodes_of(s),
                 inner = (size_t)inner_size(s);
    if (!matrix_fits((double)size, s->memory) || !HYBEM_NEW(s->matrix, size * size))
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of %zu unknowns needs %.3g GB, more than there is; "
                            "leave the solver's choices open, or use a coarser mesh",
                            inner, 8e-9 * (double)(size * size));
    HYBEM_TRY(hybem_combination_dense(s->op, s->matrix, size, stage, err));
    for (size_t k = inner; k < size; k++) {
        const hybem_border *border = &s->borders->items[k - inner];
        const hybem_range range = border->row.nodes;
        hybem_strip_add(&border->column, 1, (int)nodes, s->matrix + k * size);
        for (int i = 0; i < border->row.components * range.count; i++)
            s->matrix[(i / range.count * nodes + range.first + i % range.count) * size + k] =
                border->row.values[i];
    }
    return HYBEM_OK;
}

/* The residual is optional. */
static hybem_status solve_directly(hybem_bordered *s, const hybem_gmres *system, const double *b,
                                   double *x, double *residual, hybem_stage stage, hybem_error *err)
{
    const size_t length = (size_t)system->size * system->rhs_count;
    if (!s->matrix)
        HYBEM_TRY(store_matrix(s, hybem_stage_part(stage, "filling the matrix", 0, 0.2), err));
    if (!s->pivots) {
        HYBEM_TRY(hybem_stage_report(hybem_stage_part(stage, "factorising", 0.2, 1), 0, err));
        if (!HYBEM_NEW(s->pivots, system->size))
            return HYBEM_NO_MEMORY(err);
        const hybem_status status = hybem_lu_factor(system->size, s->matrix, s->pivots, err);
        HYBEM_TRY(status);
    }
    memcpy(x, b, length * sizeof *x);
    rescale(s, system->rhs_count, true, x);
    hybem_lu_substitute(system->size, s->matrix, s->pivots, s->scales != NULL, system->rhs_count,
                        x);
    double *difference = NULL;
    if (!residual)
        return HYBEM_OK;
    if (!HYBEM_NEW(difference, length))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_residual(system, b, x, difference, residual, err);
    free(difference);
    return status;
}

static hybem_status solve_iteratively(hybem_bordered *s, const hybem_gmres *gmres, const double *b,
                                      double *x, hybem_convergence *reached, hybem_stage stage,
                                      hybem_error *err)
{
    if (s->report.operator_kind == HYBEM_OPERATOR_DENSE && !s->matrix)
        HYBEM_TRY(store_matrix(s, hybem_stage_part(stage, "filling the matrix", 0, 0.1), err));
    for (int k = 0; !s->matrix && !s->preconditioner.borders && k < s->op->count; k++)
        HYBEM_TRY(hybem_operator_plan(s->op->terms[k].op, err));
    if (!s->preconditioner.borders)
        HYBEM_TRY(hybem_preconditioner_init(&s->preconditioner, s->op, s->borders,
                                            hybem_stage_part(stage, "preconditioning", 0.1, 0.2),
                                            err));
    return hybem_gmres_solve(gmres, b, x, reached, hybem_stage_part(stage, "iterating", 0.2, 1),
                             err);
}

static hybem_system_size measure(const hybem_bordered *s, int rhs_count)
{
    hybem_system_size size = {size_of(s), .rhs_count = rhs_count,
                              .components = hybem_combination_components(s->op)};
    for (const hybem_term *term = s->op->terms; term < s->op->terms + s->op->count; term++) {
        const hybem_operator *op = term->op;
        size.pairs += hybem_operator_pairs(op);
        size.near_entries += op->entries;
    }
    return size;
}

static hybem_status solve_some(hybem_bordered *s, hybem_system_size size, hybem_gmres gmres,
                               bool reported, const double *b, double *x, hybem_stage stage,
                               hybem_error *err)
{
    hybem_solver_report *report = &s->report;
    /* Where LU can take over, GMRES gets about the time that LU would need. */
    const bool may_fall_back = s->options.method == HYBEM_METHOD_AUTO && !s->op->congruent &&
                               s->options.operator_kind == HYBEM_OPERATOR_AUTO &&
                               matrix_fits(size.unknowns, s->memory);
    if (may_fall_back && s->options.max_iterations == 0) {
        gmres.max_iterations = (int)clamp(direct_cost(size) / iteration_cost(size),
                                          LEAST_ITERATIONS_BEFORE_LU, gmres.max_iterations);
        gmres.give_up_early = true;
    }
    hybem_convergence reached = {0, INFINITY};
    if (report->method == HYBEM_METHOD_GMRES) {
        const hybem_status status = solve_iteratively(s, &gmres, b, x, &reached, stage, err);
        if (reported)
            report->iterations = max_int(report->iterations, reached.iterations);
        if (may_fall_back && (status == HYBEM_ERR_SINGULAR ||
                              (status == HYBEM_OK && !(reached.residual <= gmres.tolerance)))) {
            hybem_preconditioner_free(&s->preconditioner);
            report->method = HYBEM_METHOD_DIRECT;
            report->operator_kind = HYBEM_OPERATOR_DENSE;
            report->fell_back = true;
        } else {
            HYBEM_TRY(status);
        }
    }
    if (report->method == HYBEM_METHOD_DIRECT)
        HYBEM_TRY(solve_directly(s, &gmres, b, x, reported ? &reached.residual : NULL, stage, err));
    if (report->method == HYBEM_METHOD_GMRES && !(reached.residual <= gmres.tolerance))
        s->shortfall = max2(s->shortfall, reached.residual);
    if (reported)
        report->residual = max2(report->residual, reached.residual);
    if (reported || report->method == HYBEM_METHOD_GMRES)
        report->converged &= reached.residual <= gmres.tolerance;
    return HYBEM_OK;
}

hybem_status hybem_bordered_solve(hybem_bordered *system, int rhs_count, const double *b, double *x,
                                  double tolerance, hybem_stage stage, hybem_error *err)
{
    static const hybem_borders none;
    system->borders = system->borders ? system->borders : &none;
    const hybem_system_size size = measure(system, rhs_count + system->later_rhs_count);
    system->later_rhs_count = 0;
    system->shortfall = 0;
    hybem_solver options = system->options;
    if (system->op->congruent)
        options.method = HYBEM_METHOD_GMRES;
    options = hybem_solver_resolve(options, size, system->memory);
    for (int k = 0; k < system->op->count && options.operator_kind == HYBEM_OPERATOR_SUM; k++)
        if (hybem_operator_is_fast(system->op->terms[k].op))
            options.operator_kind = HYBEM_OPERATOR_FAST;
    if (system->report.method == HYBEM_METHOD_AUTO)
        system->report =
            (hybem_solver_report){options.method, options.operator_kind, .converged = true};
    hybem_gmres gmres = {.size = size_of(system),
                         .apply = apply,
                         .precondition = precondition,
                         .user = system,
                         .tolerance = tolerance > 0 ? tolerance : options.tolerance,
                         .spare = max2(tolerance / options.tolerance - 1, 0),
                         .max_iterations = options.max_iterations};
    for (int rhs = 0; rhs < rhs_count; rhs += gmres.rhs_count) {
        const size_t first = (size_t)rhs * gmres.size;
        gmres.rhs_count = min_int(HYBEM_RHS_AT_ONCE, rhs_count - rhs);
        HYBEM_TRY(solve_some(system, size, gmres, tolerance == 0, b + first, x + first,
                             hybem_stage_part(stage, NULL, 1.0 * rhs / rhs_count,
                                              1.0 * (rhs + gmres.rhs_count) / rhs_count),
                             err));
    }
    return HYBEM_OK;
}

hybem_status hybem_bordered_solve_transposed(hybem_bordered *system, const double *scales,
                                             int rhs_count, const double *b, double *x,
                                             double tolerance, hybem_stage stage, hybem_error *err)
{
    system->scales = scales;
    double *scaled = rescaled_copy(system, rhs_count, false, b);
    const hybem_status status =
        scaled ? hybem_bordered_solve(system, rhs_count, scaled, x, tolerance, stage, err)
               : HYBEM_NO_MEMORY(err);
    system->scales = NULL;
    free(scaled);
    return status;
}

void hybem_bordered_free(hybem_bordered *system)
{
    free(system->matrix);
    free(system->pivots);
    hybem_preconditioner_free(&system->preconditioner);
    *system = (hybem_bordered){0};
}
