/* What the change from one step to the next shows of the estimate. That change is the difference of
 * the two steps' true errors, and owes nothing to the estimate's model. */
#ifndef HYBEM_ADAPT_HISTORY_H
#define HYBEM_ADAPT_HISTORY_H

#include "adapt/estimate.h"
#include "spaces/panels.h"

/* Starts zeroed. */
typedef struct {
    /* The true error over the estimate, as far as the steps have shown, but at least 1. */
    double underestimate;

    /* Of the step before. It is borrowed. */
    const hybem_solution *solution;
    hybem_outputs outputs;
    double error, condition;
    /* By output, or one for a load matrix: the part of its estimate that refining went after. */
    double *pursued;
    bool *refined; /* two for each element of the next step, by direction; NULL on splines */
} hybem_history;

/* Compares a step with the one before. It sets the underestimate, and lowers an estimate that has
 * proved far too high. `floor` is the error that no step removes. */
void hybem_history_calibrate(hybem_history *history, hybem_estimate *estimate,
                             const hybem_solved_step *step, double floor);
/* Remembers a step for the next. `divisions` says how its panels were refined, or is NULL. */
hybem_status hybem_history_record(hybem_history *history, const hybem_estimate *estimate,
                                  const hybem_solved_step *step, const hybem_division *divisions,
                                  hybem_error *err);
void hybem_history_free(hybem_history *history);

#endif
