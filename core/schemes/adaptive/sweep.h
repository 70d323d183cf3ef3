/* Covers a tile with Gauss cells for many targets at once, by the error model of cells.h. A cell
 * serves all the targets that are far enough from it, and is halved for the others. So its points
 * are placed once, and vector code can run across the targets. None may lie on the element. */
#ifndef HYBEM_SCHEMES_ADAPTIVE_SWEEP_H
#define HYBEM_SCHEMES_ADAPTIVE_SWEEP_H

#include "base/cpu.h"
#include "schemes/adaptive/cells.h"

enum { HYBEM_BATCH = 512 };

/* A batch of targets, from an element's anchor. A sweep reorders them; `tag` says which is which.
 */
typedef struct {
    double at[3][HYBEM_BATCH + HYBEM_PADDING];
    int tag[HYBEM_BATCH];
    int count;
} hybem_batch;

static inline void hybem_batch_add(hybem_batch *batch, vec3 y, int tag)
{
    for (int c = 0; c < 3; c++)
        batch->at[c][batch->count] = y.at[c];
    batch->tag[batch->count++] = tag;
}

typedef struct {
    double range[2][2]; /* of xi, and of eta */
    int order[2];
} hybem_cell;

typedef struct {
    hybem_cell_job job; /* without a target */
    hybem_batch *batch;
    /* The cell is a rule for `count` targets of the batch, from `first` on. */
    void (*serve)(void *user, const hybem_cell *cell, int first, int count);
    void *user;
} hybem_sweep;

void hybem_sweep_tile(const hybem_sweep *sweep, const hybem_tile *tile);
/* Drops the targets for which Gauss rules of these orders will do on a tile that is the whole
 * element. */
void hybem_sweep_thin_out(const hybem_sweep *sweep, const hybem_tile *tile, const int order[2]);

#endif
