#include "adapt/agglomerated/verdict.h"

#include "adapt/agglomerated/estimate.h"
#include "equations/load_matrix.h"

/* The reported error over the gain, where that has been added to the results and where it has not.
 * Fitted to real files, to noisy spheres, and with `./dev bench rough` on seeds below 100. */
static const double anticipated_safety = 0.6, plain_safety = 1.8;
/* The factor is at least this many times that which the change since the last step showed. */
static const double history_margin = 1.3;
static const double noise_safety = 2, flux_safety = 2;

/* If the true error is c times the gain, then the results changed since the last step by c times
 * the gain's fall; or by c - 1 times that, where the gain was added to them. */
static double shown_factor(const hybem_agglomerated_step *s, const hybem_agglomerated_history *past,
                           double rest)
{
    const double change = s->solution->setup.model->matrix
                              ? hybem_matrix_distance(&s->solution->fields, &past->solution->fields)
                              : hybem_outputs_distance(&s->outputs, &past->outputs);
    const double fall = max2(past->gain - hybem_agglomerated_worst(s).gain, past->gain / 3);
    return history_margin * hybem_share_of(max2(change - past->rest - rest, 0), fall);
}

static double error_of(const hybem_agglomerated_step *s, int group, double least_safety,
                       double floor)
{
    const hybem_agglomerated_error *own = &s->errors[group];
    const double safety = max2(least_safety, own->anticipated ? anticipated_safety : plain_safety);
    const double error =
        hypot(safety * own->gain, noise_safety * own->noise) + s->remainder * own->change + floor;
    return isnan(error) ? INFINITY : error;
}

void hybem_agglomerated_judge(const hybem_agglomerated_step *s, double floor,
                              hybem_agglomerated_history *past)
{
    const hybem_model *model = s->solution->setup.model;
    const hybem_adjoint_group *groups = s->adjoints.groups;
    const hybem_agglomerated_error worst = hybem_agglomerated_worst(s);
    const double rest = worst.noise + s->remainder * worst.change;
    const double least_safety = past->solution ? shown_factor(s, past, rest) : plain_safety;
    double error = floor;
    for (int g = 0; g < hybem_agglomerated_groups(s); g++)
        error = max2(error, error_of(s, g, least_safety, floor));
    for (int k = 0, g = 0; k < s->outputs.count; k++) {
        const hybem_output *own = &s->outputs.items[k];
        while (own->components && k >= groups[g].outputs.first + groups[g].outputs.count)
            g++;
        *own->error = own->components && own->scale > 0
                          ? error_of(s, g, least_safety, floor) * own->scale
                          : 0;
    }
    s->solution->summary.estimate = (hybem_error_estimate){
        error, model->matrix ? NAN : flux_safety * hybem_agglomerated_flux_error(s),
        error <= model->tolerance && past->solution};
    past->solution = s->solution;
    past->gain = worst.gain;
    past->rest = rest;
    past->shift = s->system.shift;
}
