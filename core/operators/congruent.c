#include "operators/congruent.h"

#include <cblas.h>

#include "base/fail.h"

static hybem_status fill_matrix(hybem_family *family, const hybem_operator *op, bool near_only,
                                hybem_error *err)
{
    const hybem_range range = hybem_space_nodes_of(op->far->planner.space, family->bodies.items[0]);
    const size_t size = (size_t)op->kernel->rows * range.count;
    int *nodes = NULL;
    family->nodes = range.count;
    if (!HYBEM_NEW(family->matrix, size * size) || !HYBEM_NEW(nodes, range.count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < range.count; k++)
        nodes[k] = range.first + k;
    const hybem_block block = {nodes,       nodes,          range.count,
                               range.count, family->matrix, (size_t)range.count,
                               size,        near_only};
    hybem_block_scratch scratch = {0};
    const hybem_status status = hybem_operator_block(op, &block, &scratch, err);
    hybem_block_scratch_free(&scratch);
    free(nodes);
    return status;
}

hybem_status hybem_congruent_init(hybem_congruent *congruent, const hybem_operator *op,
                                  bool near_only, hybem_error *err)
{
    *congruent = (hybem_congruent){op->far->planner.space, .near_only = near_only,
                                   .components = op->kernel->rows};
    const hybem_mesh *mesh = congruent->space->mesh;
    if (!HYBEM_NEW(congruent->families, mesh->body_count))
        return HYBEM_NO_MEMORY(err);
    for (int first = 0; first < mesh->body_count; first++) {
        if (mesh->bodies[first].prototype != first)
            continue;
        hybem_family *family = &congruent->families[congruent->count++];
        for (int b = first; b < mesh->body_count; b++)
            if (mesh->bodies[b].prototype == first && !hybem_ints_add(&family->bodies, b))
                return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(fill_matrix(family, op, near_only, err));
    }
    return HYBEM_OK;
}

void hybem_congruent_free(hybem_congruent *congruent)
{
    for (int k = 0; k < congruent->count; k++) {
        free(congruent->families[k].bodies.items);
        free(congruent->families[k].matrix);
    }
    free(congruent->families);
    *congruent = (hybem_congruent){0};
}

/* Columns of one matrix product. */
enum { WIDTH = 48 };

typedef struct {
    const hybem_congruent *congruent;
    const hybem_family *family;
    int rhs_count, count; /* count is of the vectors: bodies times right-hand sides */
    size_t step;
    bool transposed;
    const double *in;
    double *out;
} product;

/* Copies a body's part of a vector to `own`, turned into the first body's frame; or with `back`,
 * turns `own` back and adds it to the output. */
static void carry(const product *job, int index, double *own, bool back)
{
    const hybem_space *space = job->congruent->space;
    const int *bodies = job->family->bodies.items, nodes = job->family->nodes;
    const int body = bodies[job->congruent->near_only + index / job->rhs_count];
    const int components = job->congruent->components;
    const mat3 *first = &space->mesh->bodies[*bodies].rotation,
               *its = &space->mesh->bodies[body].rotation;
    const size_t start =
        index % job->rhs_count * job->step + hybem_space_nodes_of(space, body).first;
    for (int k = 0; k < nodes; k++) {
        vec3 v = v3(0, 0, 0);
        for (int c = 0; c < components; c++)
            v.at[c] = back ? own[c * nodes + k] : job->in[start + (size_t)c * space->count + k];
        if (components == 3)
            v = m3_apply(back ? its : first, m3_apply_transposed(back ? first : its, v));
        for (int c = 0; c < components && back; c++)
            job->out[start + (size_t)c * space->count + k] += v.at[c];
        for (int c = 0; c < components && !back; c++)
            own[c * nodes + k] = v.at[c];
    }
}

static hybem_status multiply(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const product *job = shared;
    const int size = job->congruent->components * job->family->nodes;
    const int count = min_int(WIDTH, job->count - index * WIDTH);
    double *in = scratch, *out = in + (size_t)size * WIDTH;
    for (int k = 0; k < count; k++)
        carry(job, index * WIDTH + k, in + (size_t)k * size, false);
    cblas_dgemm(CblasColMajor, job->transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, size,
                count, size, 1, job->family->matrix, size, in, size, 0, out, size);
    for (int k = 0; k < count; k++)
        carry(job, index * WIDTH + k, out + (size_t)k * size, true);
    return HYBEM_OK;
}

hybem_status hybem_congruent_apply(const hybem_congruent *congruent, bool transposed, int rhs_count,
                                   size_t step, const double *in, double *out, hybem_error *err)
{
    for (int k = 0; k < congruent->count; k++) {
        const hybem_family *family = &congruent->families[k];
        product job = {congruent, family,
                       rhs_count, rhs_count * (family->bodies.count - congruent->near_only),
                       step,      transposed,
                       .in = in};
        job.out = out;
        const size_t scratch = 2 * sizeof(double) * congruent->components * family->nodes * WIDTH;
        HYBEM_TRY(hybem_loop_run(
            &(hybem_loop){(job.count + WIDTH - 1) / WIDTH, &job, scratch, multiply, NULL},
            (hybem_stage){0}, err));
    }
    return HYBEM_OK;
}
