#include "solvers/preconditioner.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "solvers/lu.h"

/* Up to this width, C M U is kept whole. That costs one product with M for each column. */
enum { NARROW_BORDER = 36 };

/* The unknowns before the border. */
static size_t inner_size(const hybem_preconditioner *m)
{
    return (size_t)m->schwarz.components * m->schwarz.nodes;
}

/* out = M in */
static hybem_status approximate(const hybem_preconditioner *m, int rhs_count, size_t step,
                                const double *in, double *out, hybem_error *err)
{
    const size_t length = rhs_count * step,
                 room = 3 * (size_t)m->coarse.components * m->coarse.count;
    memset(out, 0, length * sizeof *out);
    if (room == 0) {
        HYBEM_TRY(hybem_schwarz_apply(&m->schwarz, rhs_count, step, in, out, err));
        return hybem_congruent_apply(&m->congruent, false, rhs_count, step, in, out, err);
    }
    double *rest = NULL;
    if (!HYBEM_NEW(rest, length + rhs_count * room))
        return HYBEM_NO_MEMORY(err);
    memcpy(rest, in, length * sizeof *in);
    for (int rhs = 0; rhs < rhs_count; rhs++)
        hybem_coarse_split(&m->coarse, rest + rhs * step, rest + length + rhs * room);
    const hybem_status status = hybem_schwarz_apply(&m->schwarz, rhs_count, step, rest, out, err);
    for (int rhs = 0; rhs < rhs_count; rhs++)
        hybem_coarse_add(&m->coarse, 1, rest + length + rhs * room, out + rhs * step);
    free(rest);
    return status;
}

/* A body's own block is singular along some of its border's columns, so those are added to it. */
static hybem_status invert_family(const hybem_preconditioner *m, hybem_family *family,
                                  hybem_error *err)
{
    const hybem_borders *borders = m->borders;
    const int size = m->schwarz.components * family->nodes;
    const double weight = cblas_dasum(size, family->matrix, size + 1) / sqrt(size);
    for (const hybem_border *border = borders->items; border < borders->items + borders->count;
         border++) {
        const double *column = border->column.values;
        if (border->body == family->bodies.items[0] && border->null)
            cblas_dger(CblasColMajor, size, size, weight / cblas_ddot(size, column, 1, column, 1),
                       column, 1, column, 1, family->matrix, size);
    }
    return hybem_lu_invert(size, &family->matrix, err);
}

static hybem_status find_responses(hybem_preconditioner *m, int slots, hybem_error *err)
{
    const int nodes = m->schwarz.nodes;
    const size_t length = inner_size(m);
    double *columns = NULL;
    if (!HYBEM_NEW(m->responses, slots * length) || !HYBEM_NEW(columns, slots * length))
        return HYBEM_NO_MEMORY(err);
    for (const hybem_border_group *group = m->groups; group < m->groups + m->group_count; group++)
        for (int k = 0; k < group->borders.count; k++)
            hybem_strip_add(&m->borders->items[group->borders.first + k].column, 1, nodes,
                            columns + k * length);
    const hybem_status status = approximate(m, slots, length, columns, m->responses, err);
    free(columns);
    return status;
}

static hybem_status prepare_border(hybem_preconditioner *m, const hybem_space *space,
                                   hybem_error *err)
{
    const hybem_borders *borders = m->borders;
    const bool together = borders->count <= NARROW_BORDER;
    int slots = 0;
    if (!HYBEM_NEW(m->groups, borders->count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < borders->count; k++) {
        const int body = borders->items[k].body;
        if (k == 0 || (!together && body != borders->items[k - 1].body))
            m->groups[m->group_count++] = (hybem_border_group){
                {k, 0},
                together ? (hybem_range){0, space->count} : hybem_space_nodes_of(space, body),
                NULL};
        slots = max_int(slots, ++m->groups[m->group_count - 1].borders.count);
    }
    HYBEM_TRY(find_responses(m, slots, err));
    for (hybem_border_group *group = m->groups; group < m->groups + m->group_count; group++) {
        const int count = group->borders.count;
        if (!HYBEM_NEW(group->inverse, count * count))
            return HYBEM_NO_MEMORY(err);
        for (int k = 0; k < count * count; k++)
            group->inverse[k] =
                hybem_strip_dot(&borders->items[group->borders.first + k % count].row, space->count,
                                m->responses + k / count * inner_size(m));
        HYBEM_TRY(hybem_lu_invert(count, &group->inverse, err));
    }
    return HYBEM_OK;
}

hybem_status hybem_preconditioner_init(hybem_preconditioner *m, const hybem_combination *op,
                                       const hybem_borders *borders, hybem_stage stage,
                                       hybem_error *err)
{
    *m = (hybem_preconditioner){.borders = borders};
    HYBEM_TRY(hybem_schwarz_init(&m->schwarz, op, stage, err));
    HYBEM_TRY(hybem_coarse_init(&m->coarse, op, borders, err));
    if (op->congruent)
        HYBEM_TRY(hybem_congruent_init(&m->congruent, op->terms->op, false, err));
    for (int k = 0; k < m->congruent.count; k++)
        HYBEM_TRY(invert_family(m, &m->congruent.families[k], err));
    return borders->count > 0 ? prepare_border(m, hybem_combination_space(op), err) : HYBEM_OK;
}

void hybem_preconditioner_free(hybem_preconditioner *m)
{
    hybem_schwarz_free(&m->schwarz);
    hybem_coarse_free(&m->coarse);
    hybem_congruent_free(&m->congruent);
    for (int k = 0; k < m->group_count; k++)
        free(m->groups[k].inverse);
    free(m->groups);
    free(m->responses);
    *m = (hybem_preconditioner){0};
}

/* lambda = (C M U)^-1 (C x - c), and x loses M U lambda. */
static void meet_border(const hybem_preconditioner *m, const double *given, double *x)
{
    const int nodes = m->schwarz.nodes, d = m->schwarz.components;
    double *lambda = x + inner_size(m);
    const hybem_border_group *end = m->groups + m->group_count;
    for (const hybem_border_group *group = m->groups; group < end; group++)
        for (int k = 0, first = group->borders.first, count = group->borders.count; k < count; k++)
            cblas_daxpy(count,
                        hybem_strip_dot(&m->borders->items[first + k].row, nodes, x) -
                            given[first + k],
                        group->inverse + (size_t)k * count, 1, lambda + first, 1);
    for (const hybem_border_group *group = m->groups; group < end; group++)
        for (int k = 0; k < d * group->borders.count; k++)
            cblas_daxpy(group->nodes.count, -lambda[group->borders.first + k / d],
                        m->responses + (size_t)k * nodes + group->nodes.first, 1,
                        x + (size_t)(k % d) * nodes + group->nodes.first, 1);
}

hybem_status hybem_preconditioner_apply(const hybem_preconditioner *m, int rhs_count,
                                        const double *in, double *out, hybem_error *err)
{
    const size_t inner = inner_size(m), size = inner + m->borders->count;
    HYBEM_TRY(approximate(m, rhs_count, size, in, out, err));
    for (int rhs = 0; rhs < rhs_count; rhs++)
        meet_border(m, in + rhs * size + inner, out + rhs * size);
    return HYBEM_OK;
}

/* mu = (C M U)^-T ((M U)^T b - c), and b loses C^T mu. */
static void meet_border_transposed(const hybem_preconditioner *m, double *b, double *mu)
{
    const int nodes = m->schwarz.nodes, d = m->schwarz.components;
    double *rest = b + inner_size(m);
    const hybem_border_group *end = m->groups + m->group_count;
    for (const hybem_border_group *group = m->groups; group < end; group++) {
        const int first = group->borders.first, count = group->borders.count;
        for (int k = 0; k < d * count; k++)
            rest[first + k / d] -= cblas_ddot(
                group->nodes.count, m->responses + (size_t)k * nodes + group->nodes.first, 1,
                b + (size_t)(k % d) * nodes + group->nodes.first, 1);
        cblas_dgemv(CblasColMajor, CblasTrans, count, count, -1, group->inverse, count,
                    rest + first, 1, 0, mu + first, 1);
    }
    for (int k = 0; k < m->borders->count; k++)
        hybem_strip_add(&m->borders->items[k].row, -mu[k], nodes, b);
}

hybem_status hybem_preconditioner_apply_transposed(const hybem_preconditioner *m, int rhs_count,
                                                   double *in, double *out, hybem_error *err)
{
    const size_t inner = inner_size(m), size = inner + m->borders->count;
    memset(out, 0, rhs_count * size * sizeof *out);
    for (int rhs = 0; rhs < rhs_count; rhs++)
        meet_border_transposed(m, in + rhs * size, out + rhs * size + inner);
    HYBEM_TRY(hybem_schwarz_add_transposed(&m->schwarz, rhs_count, size, in, out, err));
    return hybem_congruent_apply(&m->congruent, true, rhs_count, size, in, out, err);
}
