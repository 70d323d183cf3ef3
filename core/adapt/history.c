#include "adapt/history.h"

#include "base/fail.h"
#include "equations/load_matrix.h"

/* Errors may cancel between elements, by symmetry above all. Where refining changed the outputs by
 * far less than the estimate said, the refined elements' shares are lowered until they would have
 * said this many times the change, but by no more than `least_credit`. */
static const double credit_margin = 20, least_credit = 0.03;
/* An adjoint solution that grows by more than this from one step to the next is not yet all there.
 */
static const double settled_growth = 4;

/* A load matrix has one group, and no outputs. */
static hybem_range outputs_of(const hybem_solved_step *step, int group)
{
    return step->setup->model->matrix ? (hybem_range){0, 1} : step->adjoints->groups[group].outputs;
}

static double credit_for(const hybem_history *history, const hybem_solved_step *step, int group,
                         double change)
{
    const hybem_range outputs = outputs_of(step, group);
    double pursued = 0;
    for (int k = outputs.first; k < outputs.first + outputs.count; k++)
        pursued = max2(pursued, history->pursued[k]);
    return pursued > 0 && isfinite(change)
               ? clamp(credit_margin * change / pursued, least_credit, 1)
               : 1;
}

void hybem_history_calibrate(hybem_history *history, hybem_estimate *estimate,
                             const hybem_solved_step *step, double floor)
{

    history->underestimate = max2(1, sqrt(history->underestimate) / 2);
    if (!history->solution)
        return;
    const double change =
        step->setup->model->matrix
            ? hybem_matrix_distance(&step->solution->fields, &history->solution->fields)
            : hybem_outputs_distance(step->outputs, &history->outputs);
    const double shown = hybem_share_of(change, history->error + estimate->worst.error + floor);
    const double growth =
        hybem_share_of(estimate->worst.condition, history->condition) / settled_growth;
    history->underestimate = max2(history->underestimate, isfinite(shown) ? shown : 1);
    history->underestimate = max2(history->underestimate, isfinite(growth) ? growth : 1);
    if (!history->refined || history->underestimate > 1 ||
        step->outputs->count != history->outputs.count)
        return;
    for (int g = 0; g < estimate->group_count; g++)
        hybem_estimate_credit(estimate, step, g, history->refined,
                              credit_for(history, step, g, change));
}

/* One more degree shows nothing where the solution is even or odd along the panel. */
static bool is_refined(const hybem_space *space, const hybem_division *divisions, int k)
{
    return divisions[k].count > 1 ||
           divisions[k].degree[0] > space->shapes[k / 2].degree[k % 2] + 1;
}

/* In the order of hybem_panels_refine. */
static bool list_refined(hybem_history *history, const hybem_space *space,
                         const hybem_division *divisions)
{
    size_t count = 0;
    for (int k = 0; k < 2 * space->mesh->count; k += 2)
        count += (size_t)divisions[k].count * divisions[k + 1].count;
    bool *next = HYBEM_NEW(history->refined, 2 * count);
    for (int k = 0; next && k < 2 * space->mesh->count; k += 2)
        for (int part = 0; part < 2 * divisions[k].count * divisions[k + 1].count; part++)
            *next++ = is_refined(space, divisions, k + part % 2);
    return next != NULL;
}

hybem_status hybem_history_record(hybem_history *history, const hybem_estimate *estimate,
                                  const hybem_solved_step *step, const hybem_division *divisions,
                                  hybem_error *err)
{
    const hybem_space *space = step->setup->space;
    const hybem_outputs *outputs = step->outputs;
    free(history->outputs.items);
    free(history->pursued);
    *history = (hybem_history){history->underestimate,
                               step->solution,
                               .outputs.count = outputs->count,
                               .error = estimate->worst.error,
                               .condition = estimate->worst.condition,
                               .refined = history->refined};
    if (!HYBEM_NEW(history->outputs.items, outputs->count) ||
        !HYBEM_NEW(history->pursued, outputs->count + 1))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < outputs->count; k++)
        history->outputs.items[k] = outputs->items[k];
    for (int g = 0; divisions && g < estimate->group_count; g++) {
        const hybem_group_estimate *group = &estimate->groups[g];
        const hybem_range range = outputs_of(step, g);
        double sum = 0;
        for (int k = 0; k < 2 * space->mesh->count; k++)
            sum += is_refined(space, divisions, k) * group->shares[k] /
                   (history->refined && history->refined[k] ? group->credit : 1);
        for (int k = range.first; k < range.first + range.count; k++)
            history->pursued[k] = sum;
    }
    free(history->refined);
    history->refined = NULL;
    return !divisions || list_refined(history, space, divisions) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_history_free(hybem_history *history)
{
    HYBEM_FREE_ALL(history->outputs.items, history->pursued, history->refined);
    *history = (hybem_history){0};
}
