#include "solvers/coarse.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "solvers/lu.h"

/* K is fitted from SAMPLES rows of A for each basis function. Their columns are taken CHUNK nodes
 * at a time, in a fixed number of TURNS, so that the sums do not depend on the threads.
 */
enum { SAMPLES = 3, CHUNK = 128, TURNS = 4 };
/* Empirical, from timings of ellipsoids, tori and boxes: the level pays from LEAST_UNKNOWNS on.
 * Three components on n nodes get about functions_a_root sqrt(n) basis functions, and one a third
 * of that. */
enum { LEAST_UNKNOWNS = 15000, LEAST_FUNCTIONS = 60, MOST_FUNCTIONS = 500 };
static const double functions_a_root = 0.8;
/* A function's radius over the diagonal of its cluster. Empirical; from 0.7 to 1.6 an ellipsoid
 * takes the same iterations. */
static const double function_radius = 1.1;
/* Keeps P^T P regular where few samples meet a function. */
static const double ridge = 1e-6;

typedef struct {
    hybem_coarse *coarse;
    const hybem_combination *op;
    const hybem_space *space;
    hybem_tree tree, reach;
    hybem_box *boxes;
    hybem_ints branches, samples, keys, items;
    double *products; /* (A P) at the samples, for each turn */
} coarse_setup;

/* Each function is (1 - s^2)^3, with s the distance from its centre over its radius, divided by the
 * sum of them all. */
static bool add_shares(coarse_setup *setup, int node, size_t *capacity)
{
    hybem_coarse *coarse = setup->coarse;
    const vec3 x = setup->space->targets[node].x;
    const int first = setup->items.count;
    if (!hybem_tree_collect(&setup->reach, x, 0, &setup->items) ||
        !HYBEM_RESERVE(coarse->shares, *capacity, setup->items.count))
        return false;
    const int end = setup->items.count;
    double total = 0;
    setup->items.count = first;
    for (int k = first; k < end; k++) {
        const hybem_box *box = &setup->boxes[setup->items.items[k]];
        const double height =
            1 - pow(2 * v3_distance(x, hybem_box_center(*box)) / (box->high.x - box->low.x), 2);
        if (height <= 0)
            continue;
        total += coarse->shares[setup->items.count] = height * height * height;
        setup->items.items[setup->items.count++] = setup->items.items[k];
        if (!hybem_ints_add(&setup->keys, node))
            return false;
    }
    for (int k = first; k < setup->items.count; k++)
        coarse->shares[k] /= total;
    return true;
}

static hybem_status lay_basis(coarse_setup *setup, hybem_error *err)
{
    hybem_coarse *coarse = setup->coarse;
    const int nodes = coarse->nodes = setup->space->count;
    if (!HYBEM_NEW(setup->boxes, nodes))
        return HYBEM_NO_MEMORY(err);
    for (int node = 0; node < nodes; node++)
        setup->boxes[node] = hybem_box_around(setup->space->targets[node].x, 0);
    HYBEM_TRY(hybem_tree_init(&setup->tree, nodes, setup->boxes, err));
    const double wanted =
        min2(sqrt(nodes) * functions_a_root, MOST_FUNCTIONS) * (coarse->components / 3.0);
    if (!hybem_tree_branches(&setup->tree, (int)(nodes / max2(wanted, LEAST_FUNCTIONS)),
                             &setup->branches))
        return HYBEM_NO_MEMORY(err);
    const int count = setup->branches.count;
    for (int k = 0; k < count; k++) {
        const hybem_tree_node *branch = &setup->tree.nodes[setup->branches.items[k]];
        setup->boxes[k] =
            hybem_box_around(hybem_box_center(branch->box),
                             function_radius * v3_distance(branch->box.low, branch->box.high));
        for (int s = 0; s < SAMPLES; s++)
            if (!hybem_ints_add(
                    &setup->samples,
                    setup->tree.order[branch->first + (2 * s + 1) * branch->count / (2 * SAMPLES)]))
                return HYBEM_NO_MEMORY(err);
    }
    HYBEM_TRY(hybem_tree_init(&setup->reach, count, setup->boxes, err));
    size_t capacity = 0;
    for (int node = 0; node < nodes; node++)
        if (!add_shares(setup, node, &capacity))
            return HYBEM_NO_MEMORY(err);
    coarse->count = count;
    return hybem_groups_init(&coarse->basis, nodes, (size_t)setup->items.count, setup->keys.items,
                             setup->items.items)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

/* (P^T P)^-1 over some nodes, or all for NULL. */
static hybem_status invert_gram(const hybem_coarse *coarse, const int *nodes, int count,
                                double **gram, hybem_error *err)
{
    const size_t size = (size_t)coarse->count;
    if (!HYBEM_NEW(*gram, size * size))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < count; k++) {
        const size_t *range = coarse->basis.start + (nodes ? nodes[k] : k);
        for (size_t i = range[0]; i < range[1]; i++)
            for (size_t j = range[0]; j < range[1]; j++)
                (*gram)[coarse->basis.items[i] * size + coarse->basis.items[j]] +=
                    (1 + ridge * (i == j)) * coarse->shares[i] * coarse->shares[j];
    }
    return hybem_lu_invert(coarse->count, gram, err);
}

typedef struct {
    hybem_block_scratch block;
    double entries[];
} sampled_columns;

static hybem_status multiply_turn(void *shared, void *scratch, int turn, hybem_error *err)
{
    const coarse_setup *setup = shared;
    const hybem_coarse *coarse = setup->coarse;
    sampled_columns *own = scratch;
    const size_t components = (size_t)coarse->components,
                 height = components * setup->samples.count;
    double *products = setup->products + turn * height * components * coarse->count;
    for (int first = turn * CHUNK; first < coarse->nodes; first += TURNS * CHUNK) {
        const int count = min_int(CHUNK, coarse->nodes - first), *nodes = setup->tree.order + first;
        const hybem_block block = {setup->samples.items,
                                   nodes,
                                   setup->samples.count,
                                   count,
                                   own->entries,
                                   height / components,
                                   height,
                                   false};
        memset(own->entries, 0, components * height * count * sizeof(double));
        HYBEM_TRY(hybem_combination_block(setup->op, &block, &own->block, err));
        for (int column = 0; column < coarse->components * count; column++) {
            const size_t *range = coarse->basis.start + nodes[column % count];
            for (size_t k = range[0]; k < range[1]; k++)
                cblas_daxpy((int)height, coarse->shares[k], own->entries + column * height, 1,
                            products +
                                (size_t)(column / count * coarse->count + coarse->basis.items[k]) *
                                    height,
                            1);
        }
    }
    return HYBEM_OK;
}

/* P^T of `lines` arrays of values at some nodes, or at all for NULL. */
static void restrict_to_basis(const hybem_coarse *coarse, const int *nodes, int count, int lines,
                              const double *values, double *sums)
{
    memset(sums, 0, (size_t)lines * coarse->count * sizeof *sums);
    for (int line = 0; line < lines; line++, values += count, sums += coarse->count)
        for (int k = 0; k < count; k++) {
            const size_t *range = coarse->basis.start + (nodes ? nodes[k] : k);
            for (size_t i = range[0]; i < range[1]; i++)
                sums[coarse->basis.items[i]] += coarse->shares[i] * values[k];
        }
}

static void fit_field(const hybem_coarse *coarse, const double *field, double *sums, double *fitted)
{
    const int m = coarse->count;
    restrict_to_basis(coarse, NULL, coarse->nodes, coarse->components, field, sums);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, coarse->components, m, 1, coarse->fit,
                m, sums, m, 0, fitted, m);
}

static hybem_status find_inverse(coarse_setup *setup, const hybem_borders *borders,
                                 double **sample_fit, hybem_error *err)
{
    hybem_coarse *coarse = setup->coarse;
    const int m = coarse->count, d = coarse->components, size = d * m,
              samples = setup->samples.count;
    const size_t length = (size_t)d * samples * size;
    HYBEM_TRY(invert_gram(coarse, NULL, coarse->nodes, &coarse->fit, err));
    HYBEM_TRY(invert_gram(coarse, setup->samples.items, samples, sample_fit, err));
    if (!HYBEM_NEW(setup->products, TURNS * length) ||
        !HYBEM_NEW(coarse->inverse, (size_t)size * size))
        return HYBEM_NO_MEMORY(err);
    const size_t scratch = sizeof(sampled_columns) + sizeof(double) * d * d * CHUNK * samples;
    HYBEM_TRY(hybem_loop_run(
        &(hybem_loop){TURNS, setup, scratch, multiply_turn, hybem_block_scratch_free},
        (hybem_stage){0}, err));
    for (int turn = 1; turn < TURNS; turn++)
        cblas_daxpy((int)length, 1, setup->products + turn * length, 1, setup->products, 1);
    double *sums = setup->products + length, *null = sums + size;
    restrict_to_basis(coarse, setup->samples.items, samples, d * size, setup->products, sums);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, d * size, m, 1, *sample_fit, m, sums,
                m, 0, coarse->inverse, m);
    for (int k = 0; k < borders->count; k++) {
        if (!borders->items[k].null)
            continue;
        fit_field(coarse, borders->items[k].column.values, sums, null);
        const double weight = cblas_dasum(size, coarse->inverse, size + 1) / size /
                              cblas_ddot(size, null, 1, null, 1);
        cblas_dger(CblasColMajor, size, size, weight, null, 1, null, 1, coarse->inverse, size);
    }
    return hybem_lu_invert(size, &coarse->inverse, err);
}

hybem_status hybem_coarse_init(hybem_coarse *coarse, const hybem_combination *op,
                               const hybem_borders *borders, hybem_error *err)
{
    coarse_setup setup = {coarse, op, .space = hybem_combination_space(op)};
    coarse->components = hybem_combination_components(op);
    /* An equation of the second kind, which has a diagonal, needs no coarse level. Where there are
     * several bodies, each is usually too small for one. */
    if (setup.space->count * coarse->components < LEAST_UNKNOWNS ||
        setup.space->mesh->components > 1 || op->diagonal)
        return HYBEM_OK;
    double *sample_fit = NULL;
    hybem_status status = lay_basis(&setup, err);
    if (status == HYBEM_OK)
        status = find_inverse(&setup, borders, &sample_fit, err);
    hybem_tree_free(&setup.tree);
    hybem_tree_free(&setup.reach);
    void *arrays[] = {sample_fit,          setup.boxes,      setup.branches.items,
                      setup.samples.items, setup.keys.items, setup.items.items,
                      setup.products};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    return status;
}

void hybem_coarse_free(hybem_coarse *coarse)
{
    hybem_groups_free(&coarse->basis);
    HYBEM_FREE_ALL(coarse->shares, coarse->fit, coarse->inverse);
    *coarse = (hybem_coarse){0};
}

void hybem_coarse_add(const hybem_coarse *coarse, double factor, const double *coefficients,
                      double *field)
{
#pragma omp parallel for
    for (int node = 0; node < coarse->nodes; node++)
        for (size_t k = coarse->basis.start[node]; k < coarse->basis.start[node + 1]; k++)
            for (size_t c = 0; c < (size_t)coarse->components; c++)
                field[c * coarse->nodes + node] +=
                    factor * coarse->shares[k] *
                    coefficients[c * coarse->count + coarse->basis.items[k]];
}

void hybem_coarse_split(const hybem_coarse *coarse, double *field, double *solved)
{
    const int size = coarse->components * coarse->count;
    double *fitted = solved + size;
    fit_field(coarse, field, fitted + size, fitted);
    hybem_coarse_add(coarse, -1, fitted, field);
    cblas_dgemv(CblasColMajor, CblasNoTrans, size, size, 1, coarse->inverse, size, fitted, 1, 0,
                solved, 1);
}
