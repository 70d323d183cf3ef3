#include "solvers/schwarz.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "solvers/lu.h"

typedef struct {
    hybem_schwarz *schwarz;
    const hybem_combination *op;
} inversion;

typedef struct {
    hybem_block_scratch block;
    double *values;
    size_t capacity;
} local_matrix;

static void free_local_matrix(void *scratch)
{
    local_matrix *own = scratch;
    hybem_block_scratch_free(&own->block);
    free(own->values);
}

static hybem_status invert(void *shared, void *scratch, int index, hybem_error *err)
{
    const inversion *job = shared;
    local_matrix *own = scratch;
    hybem_subdomain *subdomain = &job->schwarz->subdomains[index];
    const int count = subdomain->nodes.count, components = job->schwarz->components;
    const size_t size = (size_t)components * count, rows = (size_t)components * subdomain->own;
    if (!HYBEM_RESERVE(own->values, own->capacity, size * size) ||
        !HYBEM_NEW(subdomain->inverse, rows * size))
        return HYBEM_NO_MEMORY(err);
    memset(own->values, 0, size * size * sizeof *own->values);
    const int *nodes = subdomain->nodes.items;
    const hybem_block block = {nodes, nodes, count, count, own->values, (size_t)count, size, false};
    HYBEM_TRY(hybem_combination_block(job->op, &block, &own->block, err));
    for (size_t r = 0; r < rows; r++)
        subdomain->inverse[r * size + r / subdomain->own * count + r % subdomain->own] = 1;
    return hybem_lu_solve((int)size, own->values, true, (int)rows, subdomain->inverse, err);
}

hybem_status hybem_schwarz_init(hybem_schwarz *schwarz, const hybem_combination *op,
                                hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = hybem_combination_space(op);
    *schwarz = (hybem_schwarz){.nodes = space->count, .components = op->terms->op->kernel->rows};
    HYBEM_TRY(hybem_subdomains_find(schwarz, space, op->congruent != NULL, err));
    inversion job = {schwarz, op};
    return hybem_loop_run(
        &(hybem_loop){schwarz->count, &job, sizeof(local_matrix), invert, free_local_matrix}, stage,
        err);
}

void hybem_schwarz_free(hybem_schwarz *schwarz)
{
    for (int s = 0; s < schwarz->count; s++) {
        free(schwarz->subdomains[s].nodes.items);
        free(schwarz->subdomains[s].inverse);
    }
    free(schwarz->subdomains);
    *schwarz = (hybem_schwarz){0};
}

typedef struct {
    const hybem_schwarz *schwarz;
    int rhs_count;
    size_t step;
    const double *in;
    double *out;
} application;

/* Of one component of one right-hand side. */
static size_t line_start(const application *job, int line)
{
    const int components = job->schwarz->components;
    return line / components * job->step + (size_t)(line % components) * job->schwarz->nodes;
}

static hybem_status apply_subdomain(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)err;
    const application *job = shared;
    const hybem_schwarz *schwarz = job->schwarz;
    const hybem_subdomain *subdomain = &schwarz->subdomains[index];
    const int count = subdomain->nodes.count, *nodes = subdomain->nodes.items;
    const int size = schwarz->components * count, rows = schwarz->components * subdomain->own;
    const int lines = job->rhs_count * schwarz->components;
    double *local = scratch, *result = local + (size_t)job->rhs_count * size;
    for (int line = 0; line < lines; line++) {
        const double *from = job->in + line_start(job, line);
        for (int k = 0; k < count; k++)
            local[line * count + k] = from[nodes[k]];
    }
    if (job->rhs_count == 1)
        cblas_dgemv(CblasRowMajor, CblasNoTrans, rows, size, 1, subdomain->inverse, size, local, 1,
                    0, result, 1);
    else
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rows, job->rhs_count, size, 1,
                    subdomain->inverse, size, local, size, 0, result, rows);
    for (int line = 0; line < lines; line++) {
        double *to = job->out + line_start(job, line);
        for (int k = 0; k < subdomain->own; k++)
            to[nodes[k]] = result[line * subdomain->own + k];
    }
    return HYBEM_OK;
}

/* The numbers that a subdomain's input and output take. */
static size_t room_for(const hybem_schwarz *schwarz, int rhs_count)
{
    int largest = 0;
    for (int s = 0; s < schwarz->count; s++)
        largest = max_int(largest, schwarz->subdomains[s].nodes.count);
    return 2 * (size_t)rhs_count * schwarz->components * largest;
}

hybem_status hybem_schwarz_apply(const hybem_schwarz *schwarz, int rhs_count, size_t step,
                                 const double *in, double *out, hybem_error *err)
{
    application job = {.schwarz = schwarz, .rhs_count = rhs_count, .step = step, .in = in};
    job.out = out;
    const size_t scratch = room_for(schwarz, rhs_count) * sizeof(double);
    return hybem_loop_run(&(hybem_loop){schwarz->count, &job, scratch, apply_subdomain, NULL},
                          (hybem_stage){0}, err);
}

/* The subdomains' outputs overlap, so one thread takes them in turn. */
hybem_status hybem_schwarz_add_transposed(const hybem_schwarz *schwarz, int rhs_count, size_t step,
                                          const double *in, double *out, hybem_error *err)
{
    const application job = {.schwarz = schwarz, .step = step};
    const int lines = rhs_count * schwarz->components;
    double *local = NULL;
    if (!HYBEM_NEW(local, room_for(schwarz, rhs_count)))
        return HYBEM_NO_MEMORY(err);
    for (const hybem_subdomain *subdomain = schwarz->subdomains;
         subdomain < schwarz->subdomains + schwarz->count; subdomain++) {
        const int count = subdomain->nodes.count, *nodes = subdomain->nodes.items;
        const int size = schwarz->components * count, rows = schwarz->components * subdomain->own;
        double *result = local + (size_t)rhs_count * rows;
        for (int k = 0; k < lines * subdomain->own; k++)
            local[k] = in[line_start(&job, k / subdomain->own) + nodes[k % subdomain->own]];
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, rhs_count, rows, 1,
                    subdomain->inverse, size, local, rows, 0, result, size);
        for (int line = 0; line < lines; line++) {
            double *to = out + line_start(&job, line);
            for (int k = 0; k < count; k++)
                to[nodes[k]] += result[line * count + k];
        }
    }
    free(local);
    return HYBEM_OK;
}
