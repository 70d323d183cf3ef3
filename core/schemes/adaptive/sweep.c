#include "schemes/adaptive/sweep.h"

#include <string.h>

#include "schemes/adaptive/roots.h"

/* Targets are sorted into kinds by whether their axes, in each direction, are above these two. A
 * kind with fewer than least_kind targets joins the next nearer one. Empirical; they change the
 * cost only. Without the joining, the cube of bench_scalar takes 40 % more instructions. */
static const double middle_axis = 2, far_axis = 4, least_kind = 24;

enum { KINDS = 10 };

typedef struct {
    const hybem_sweep *sweep;
    const hybem_tile *tile;
    int cells;
    double axes[2][HYBEM_BATCH + HYBEM_PADDING];
    unsigned char kinds[HYBEM_BATCH];
    hybem_batch spare;
} sweeper;

/* The targets of one kind are about equally far from a cell. Kind 0 is too near, and gets the
 * cell's halves. */
typedef struct {
    int start[KINDS + 1];
    double least[KINDS][2];
} ranking;

/* Fills in the targets' axes, and gives the direction in which the cell is longer. */
static int find_axes(sweeper *s, const hybem_cell *cell, int count)
{
    const hybem_root_code *code = HYBEM_SIMD_PICK(hybem_root_code, hybem_isa_chosen());
    double at[2][HYBEM_PADDING] = {{0}}, scale[HYBEM_PADDING] = {0};
    for (int k = 0; k < 9; k++) {
        const int step[2] = {k % 3, k / 3};
        for (int d = 0; d < 2; d++)
            at[d][k] = (cell->range[d][0] * (2 - step[d]) + cell->range[d][1] * step[d]) / 2;
        scale[k] = 1;
    }
    hybem_samples x;
    double lengths[2];
    const hybem_batch *batch = s->sweep->batch;
    code->sample(s->sweep->job.element, at[0], at[1], scale, v3(0, 0, 0), &x);
    code->batch_ellipses(&x, (const double *[]){batch->at[0], batch->at[1], batch->at[2]}, count,
                         (double *[]){s->axes[0], s->axes[1]}, lengths);
    return lengths[1] > lengths[0];
}

/* Sorts the first targets by their kinds. */
static void rank(sweeper *s, int count, ranking *r)
{
    int next[KINDS] = {0};
    for (int kind = 0; kind < KINDS; kind++)
        r->least[kind][0] = r->least[kind][1] = INFINITY;
    for (int t = 0; t < count; t++) {
        next[s->kinds[t]]++;
        for (int d = 0; d < 2; d++)
            r->least[s->kinds[t]][d] = min2(s->axes[d][t], r->least[s->kinds[t]][d]);
    }
    r->start[0] = 0;
    for (int kind = 0; kind < KINDS; kind++) {
        r->start[kind + 1] = r->start[kind] + next[kind];
        next[kind] = r->start[kind];
    }
    hybem_batch *batch = s->sweep->batch;
    for (int t = 0; t < count; t++) {
        const int to = next[s->kinds[t]]++;
        s->spare.tag[to] = batch->tag[t];
        for (int c = 0; c < 3; c++)
            s->spare.at[c][to] = batch->at[c][t];
    }
    memcpy(batch->tag, s->spare.tag, (size_t)count * sizeof(int));
    for (int c = 0; c < 3; c++)
        memcpy(batch->at[c], s->spare.at[c], (size_t)count * sizeof(double));
}

static int order_for(const sweeper *s, const hybem_cell *cell, int d, double axis)
{
    const hybem_cell_job *job = &s->sweep->job;
    const double half = (cell->range[d][1] - cell->range[d][0]) / 2;
    const double relative_size = half / s->tile->clear[d];
    const double a = min2(axis, sqrt(1 + 1 / (relative_size * relative_size + 1e-8)));
    const double grown = job->degree[d] * hybem_cell_growth(cell->range[d][0] + half, half, a);
    return hybem_cell_points(hybem_cell_order(job->log_tolerance + grown, a));
}

/* Gives each kind, from the farthest on, the orders that its nearest target needs. */
static void serve_kinds(const sweeper *s, hybem_cell cell, const ranking *r)
{
    double least[2] = {INFINITY, INFINITY};
    for (int kind = KINDS - 1, end = r->start[KINDS]; end > r->start[1]; kind--) {
        const int first = r->start[kind];
        for (int d = 0; d < 2; d++)
            least[d] = min2(least[d], r->least[kind][d]);
        if (end - first < least_kind && first > r->start[1])
            continue;
        for (int d = 0; d < 2; d++) {
            cell.order[d] = order_for(s, &cell, d, least[d]);
            least[d] = INFINITY;
        }
        s->sweep->serve(s->sweep->user, &cell, first, end - first);
        end = first;
    }
}

static void cover(sweeper *s, hybem_cell cell, int count)
{
    static const unsigned char kind_of[3][3] = {{1, 2, 4}, {3, 6, 7}, {5, 8, 9}};
    const int longer = find_axes(s, &cell, count);
    double *range = cell.range[longer];
    const bool last = range[1] - range[0] <= HYBEM_LEAST_SHARE || ++s->cells > HYBEM_MOST_CELLS;
    for (int t = 0; t < count; t++) {
        const double a = s->axes[0][t], b = s->axes[1][t];
        s->kinds[t] =
            min2(a, b) < HYBEM_LEAST_AXIS && !last
                ? 0
                : kind_of[(a > middle_axis) + (a > far_axis)][(b > middle_axis) + (b > far_axis)];
    }
    ranking r;
    rank(s, count, &r);
    serve_kinds(s, cell, &r);
    if (r.start[1] == 0)
        return;
    hybem_cell upper = cell;
    range[1] = upper.range[longer][0] = (range[0] + range[1]) / 2;
    cover(s, cell, r.start[1]);
    cover(s, upper, r.start[1]);
}

void hybem_sweep_tile(const hybem_sweep *sweep, const hybem_tile *tile)
{
    sweeper s; /* its arrays are too large to be cleared each time */
    s.sweep = sweep;
    s.tile = tile;
    s.cells = 0;
    hybem_cell cell = {0};
    memcpy(cell.range, tile->range, sizeof cell.range);
    cover(&s, cell, sweep->batch->count);
}

void hybem_sweep_thin_out(const hybem_sweep *sweep, const hybem_tile *tile, const int order[2])
{
    sweeper s;
    s.sweep = sweep;
    hybem_batch *batch = sweep->batch;
    const int count = batch->count;
    double enough[2];
    for (int d = 0; d < 2; d++) {
        /* Where the element's own map limits the rule, no distance is enough. */
        enough[d] = cosh(sweep->job.log_tolerance / max2(2 * order[d] - sweep->job.degree[d], 0.1));
        if (enough[d] > 1.001 * hypot(tile->clear[d], 1))
            return;
    }
    find_axes(&s, &(hybem_cell){.range = {{-1, 1}, {-1, 1}}}, count);
    batch->count = 0;
    for (int t = 0; t < count; t++) {
        batch->tag[batch->count] = batch->tag[t];
        for (int c = 0; c < 3; c++)
            batch->at[c][batch->count] = batch->at[c][t];
        batch->count += !(s.axes[0][t] >= enough[0] && s.axes[1][t] >= enough[1]);
    }
}
