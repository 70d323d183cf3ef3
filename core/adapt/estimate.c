#include "adapt/estimate.h"

#include "adapt/sites.h"
#include "base/fail.h"

/* The numbers here were fitted with `./dev bench hunt`, on seeds below 210. */

/* However well errors seem to cancel within a bundle (facing.h), this share of them is counted. */
static const double least_remainder = 0.001;
/* The adjoint value is known less well than z, because one sum stands for a whole group. */
static const double value_margin = 1.5;
/* The matrix's relative error, over the tolerance of its integrals. */
static const double matrix_share = 0.1;
/* A kink in a formula may cost its integrals this share of the tolerance without their seeing it.
 */
static const double kink_share = 1e-3;
/* For a jump opposite a fine rule of n points: its widest spacing in half-sides over n, the share
 * that it misses when the jump is near, and the most of that times n^2. From a sphere near its
 * container. */
static const double widest_spacing = 4.7, jump_share = 0.3, most_of_jump = 3;
/* Where the adjoint solves leave more than this share of their solutions, nothing can be told. */
static const double hopeless_shortfall = 0.1;

/* The share of int |z| |r| by which a sample rule misses int z . r. The residual has logarithms at
 * the element's sides, which a rule of n points follows as n^-2 until it crowds toward them. */
static double sampling_share(const hybem_solved_step *step, int e, int d, double jump)
{
    static const double coarse = 0.8, fine = 1e5, most_of_fine = 0.005, of_spot = 0.3,
                        slender_ratio = 10;
    const hybem_setup *setup = step->setup;
    const hybem_sample_grade grade = step->residuals->grade;
    const hybem_element_residual *residual = &step->residuals->elements[e];
    const double count = hybem_sample_count(grade, setup->space->shapes[e].degree[d]);
    const bool slender = residual->length[d] > slender_ratio * residual->length[1 - d] &&
                         setup->gradings && setup->gradings[e].along[d] == 0;
    const double at_sides = grade < HYBEM_SAMPLE_FINE || slender
                                ? coarse / (count * count)
                                : min2(most_of_fine, fine * pow(count, -8));
    /* A rule of spacing h misses a singularity at the distance g as exp(-2 pi g / h). */
    const double spacing = widest_spacing * residual->length[d] / count;
    const double of_jump =
        min2(jump_share * exp(-2 * HYBEM_PI * jump / spacing), most_of_jump / (count * count));
    return max2(at_sides, grade < HYBEM_SAMPLE_FINE ? 0 : of_jump) +
           of_spot * pow(residual->spot, 3) / pow(2, (int)grade - 1);
}

/* With Galerkin's equations the correction is mostly the error of their own sample rule. The
 * residual's better rule keeps this share of it. */
static double unsettled_share(const hybem_solved_step *step)
{
    static const double rough = 0.4, fine = 0.02;
    const int grade = (int)step->residuals->grade;
    if (!step->settings->galerkin)
        return 0;
    return grade == HYBEM_SAMPLE_COARSE ? rough : fine / (grade - HYBEM_SAMPLE_COARSE);
}

static const hybem_weight *weights_of(const hybem_solved_step *step, int group)
{
    return step->weights->items + (size_t)group * step->setup->mesh->count;
}

static hybem_status worst_site_share(const hybem_solved_step *step, int group, const double *errors,
                                     double *share, hybem_error *err)
{
    return hybem_worst_site_share(step->setup, step->outputs, step->adjoints->groups[group].outputs,
                                  errors, share, err);
}

/* `room` has a number for each element. A load matrix's weights are sums over all its modes. */
static hybem_status find_condition(const hybem_solved_step *step, int group, double *room,
                                   double *condition, hybem_error *err)
{
    const hybem_setup *setup = step->setup;
    double sum = 0, share = 1;
    for (int e = 0; e < setup->mesh->count; e++)
        sum += room[e] =
            hybem_weight_total(&weights_of(step, group)[e]) * step->weights->magnitudes[e];
    HYBEM_TRY(worst_site_share(step, group, room, &share, err));
    *condition = sum * share / (setup->model->matrix ? sqrt(setup->rhs_count) : 1);
    return HYBEM_OK;
}

hybem_status hybem_estimate_condition(const hybem_solved_step *step, double *condition,
                                      hybem_error *err)
{
    double *room = NULL;
    hybem_status status =
        HYBEM_NEW(room, step->setup->mesh->count) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    *condition = 0;
    for (int g = 0; status == HYBEM_OK && g < step->adjoints->group_count; g++) {
        double own = 0;
        status = find_condition(step, g, room, &own, err);
        *condition = max2(*condition, own);
    }
    free(room);
    return status;
}

/* For each element and direction: the share of its bundle's errors that is left when they are added
 * with their signs. */
static hybem_status find_remainders(const hybem_solved_step *step, const hybem_facing *facing,
                                    hybem_range range, double *remainders, hybem_error *err)
{
    /* Each degree between the two terms of a product makes it count for about half. */
    static const double factors[HYBEM_PAIRINGS] = {1, 0.5, 0.5, 0.25};
    const hybem_space *space = step->setup->space;
    const int count = 2 * space->mesh->count;
    struct {
        double with_signs[HYBEM_PAIRINGS], without[HYBEM_PAIRINGS], squares[2];
    } *sums = NULL;
    if (!HYBEM_NEW(sums, count))
        return HYBEM_NO_MEMORY(err);
    for (int rhs = range.first; rhs < range.first + range.count; rhs++)
        for (int t = 0; t < HYBEM_PAIRINGS; t++)
            for (int k = count - 1; k >= 0; k--) {
                const hybem_pairing *own =
                    &step->residuals->pairings[(size_t)k * step->adjoints->rhs_count + rhs];
                double *with_signs = &sums[facing[k].leader].with_signs[t],
                       *without = &sums[facing[k].leader].without[t];
                *with_signs +=
                    (double)own->with_signs[t] * (hybem_pairing_is_odd(t) ? facing[k].sign : 1);
                *without += own->without[t];
                if (facing[k].leader != k)
                    continue;
                sums[k].squares[0] += pow(factors[t] * *with_signs, 2);
                sums[k].squares[1] += pow(factors[t] * *without, 2);
                *with_signs = *without = 0;
            }
    for (int k = 0; k < count; k++) {
        const double *squares = sums[facing[k].leader].squares;
        const bool known = space->panels && space->shapes[k / 2].degree[k % 2] >= 2 &&
                           squares[1] > 0 && squares[1] < INFINITY;
        remainders[k] = known ? max2(sqrt(squares[0] / squares[1]), least_remainder) : 1;
    }
    free(sums);
    return HYBEM_OK;
}

/* A given value is weighed by z too. A given flux is weighed by the adjoint value, which
 * is about z times the element's length, or times the thickness where z is opposed. */
static double add_element(const hybem_solved_step *step, const hybem_weight *weight, int e,
                          double jump, hybem_group_estimate *sum)
{
    const hybem_setup *setup = step->setup;
    const hybem_element_residual *residual = &step->residuals->elements[e];
    const hybem_panel_data *data = setup->data ? &setup->data[e] : NULL;
    const hybem_weight *own = &weight[e];
    for (int d = 0; d < 2; d++) {
        const double remainder = sum->shares[2 * e + d];
        const double whole = sqrt(remainder) * v3_dot(own->norm, v3_load(residual->beyond.at[d]));
        const double sampling = whole * sampling_share(step, e, d, jump);
        double mesh = remainder * hybem_directed_dot(&own->beyond, &residual->beyond, d);
        sum->bound += max2(whole, mesh) - mesh;
        if (data && data->area > 0)
            mesh += setup->neumann[e]
                        ? value_margin * hybem_directed_dot(&own->value, &data->oscillation, d)
                        : remainder * hybem_directed_dot(&own->beyond, &data->oscillation, d);
        sum->tail_condition +=
            2 * remainder * v3_norm(v3_load(own->beyond.at[d])) * step->weights->magnitudes[e];
        sum->shares[2 * e + d] = mesh + sampling;
        sum->parts.mesh += mesh;
        sum->parts.sampling += sampling;
    }
    if (data)
        sum->parts.data += data->error * hybem_weight_total(own) *
                           (setup->neumann[e] ? min2(residual->length[0], residual->length[1]) : 1);
    return sum->shares[2 * e] + sum->shares[2 * e + 1];
}

/* A probe on a surface whose flux is given reads w itself, or its slope. The adjoint solution
 * stands for a point just off the surface, and misses part of that error. So the group's error is
 * at least what the first Legendre polynomial beyond the degree would be there. */
static void cover_surface_probes(const hybem_solved_step *step, hybem_range outputs,
                                 hybem_group_estimate *out)
{
    for (int k = max_int(outputs.first, step->outputs->first_of_probes);
         k < outputs.first + outputs.count; k++) {
        const hybem_output *output = &step->outputs->items[k];
        const hybem_host *host = &step->solution->results.probes[output->owner].host;
        const int e = host->element;
        for (int d = 0; d < 2 && e >= 0 && step->setup->neumann[e]; d++) {
            const double order = step->setup->space->shapes[e].degree[d] + 1.5;
            const double crowding = 1 / sqrt(1 - pow(host->at[d], 2) + 1 / (order * order));
            const double slope = step->setup->model->coefficient * order * crowding /
                                 step->residuals->elements[e].length[d];
            const double error = hybem_share_of(step->weights->tails[e][d] * sqrt(crowding) / 2 *
                                                    (output->field == HYBEM_AUXILIARY ? slope : 1),
                                                output->scale);
            const double more = max2(0, error - out->parts.mesh);
            out->shares[2 * e + d] += more;
            out->parts.mesh += more;
        }
    }
}

static hybem_status estimate_group(const hybem_solved_step *step, const hybem_estimate *estimate,
                                   int group, double *room, hybem_group_estimate *out,
                                   hybem_error *err)
{
    const int count = step->setup->mesh->count;
    double share = 1;
    if (!HYBEM_NEW(out->shares, 2 * (size_t)count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(find_condition(step, group, room, &out->condition, err));
    HYBEM_TRY(find_remainders(step, estimate->facing, step->adjoints->groups[group].rhs,
                              out->shares, err));
    for (int e = 0; e < count; e++)
        room[e] = add_element(step, weights_of(step, group), e, estimate->jumps[e], out);
    HYBEM_TRY(worst_site_share(step, group, room, &share, err));
    const double factor = share * step->residuals->concentration;
    for (int k = 0; k < 2 * count; k++)
        out->shares[k] *= factor;
    /* The correction is only as right as the adjoint solution, which has the same loose matrix. */
    const hybem_correction *correction = &step->corrections[group];
    const double size = sqrt(share) * correction->size;
    const double looseness =
        (matrix_share * step->settings->scheme.tolerance + step->adjoints->shortfall) *
        out->condition;
    hybem_error_parts *parts = &out->parts;
    *parts = (hybem_error_parts){factor * parts->mesh,
                                 factor * parts->sampling + unsettled_share(step) * size,
                                 HYBEM_INTEGRAL_SHARE * step->integral_tolerance * out->condition,
                                 factor * parts->data,
                                 size * looseness,
                                 sqrt(share) * correction->miss + 2 * size * size};
    cover_surface_probes(step, step->adjoints->groups[group].outputs, out);
    out->error = parts->mesh + parts->sampling + parts->integrals + parts->data + parts->matrix +
                 parts->equations;
    if (isnan(out->error) ||
        step->adjoints->shortfall * max2(out->condition, 1) > hopeless_shortfall)
        out->error = parts->matrix = INFINITY;
    out->tail_condition *= factor;
    out->credit = 1;
    out->bound = factor * out->bound + out->error;
    return HYBEM_OK;
}

static void take_worst(hybem_group_estimate *worst, const hybem_group_estimate *own)
{
    const hybem_error_parts *a = &worst->parts, *b = &own->parts;
    *worst = (hybem_group_estimate){{max2(a->mesh, b->mesh), max2(a->sampling, b->sampling),
                                     max2(a->integrals, b->integrals), max2(a->data, b->data),
                                     max2(a->matrix, b->matrix), max2(a->equations, b->equations)},
                                    max2(worst->error, own->error),
                                    max2(worst->bound, own->bound),
                                    max2(worst->condition, own->condition),
                                    max2(worst->tail_condition, own->tail_condition),
                                    NULL,
                                    1};
}

/* Of an output that is a plain integral of what is given. */
static double data_error(const hybem_solved_step *step, const hybem_output *output)
{
    const hybem_setup *setup = step->setup;
    const double unseen = setup->model->varies ? kink_share * step->setup->model->tolerance : 0;
    return unseen + hybem_share_of(hybem_output_data_error(setup, output), output->scale);
}

static void find_worst(hybem_estimate *estimate, const hybem_solved_step *step)
{
    const hybem_outputs *outputs = step->outputs;
    estimate->worst = (hybem_group_estimate){0};
    for (int g = 0; g < estimate->group_count; g++)
        take_worst(&estimate->worst, &estimate->groups[g]);
    for (const hybem_output *own = outputs->items; own < outputs->items + outputs->count; own++) {
        const double error = own->components ? 0 : data_error(step, own);
        take_worst(&estimate->worst,
                   &(hybem_group_estimate){.parts.data = error, .error = error, .bound = error});
    }
}

void hybem_estimate_credit(hybem_estimate *estimate, const hybem_solved_step *step, int group,
                           const bool *chosen, double credit)
{
    hybem_group_estimate *own = &estimate->groups[group];
    const double before = own->parts.mesh + own->parts.sampling;
    if (!(credit < 1 && before > 0 && own->error < INFINITY))
        return;
    double after = 0;
    for (int k = 0; k < 2 * step->setup->mesh->count; k++)
        after += own->shares[k] *= chosen[k] ? credit : 1;
    own->credit = credit;
    own->parts.mesh *= after / before;
    own->parts.sampling *= after / before;
    own->error -= before - after;
    find_worst(estimate, step);
}

static double flux_error(const hybem_solved_step *step)
{
    const hybem_setup *setup = step->setup;
    double worst = 0;
    for (int e = 0; e < setup->mesh->count; e++) {
        const hybem_element_residual *residual = &step->residuals->elements[e];
        worst = max2(worst, residual->flux);
        for (int d = 0; d < 2 && setup->has_dipoles[e] && setup->data; d++) {
            const double missed = v3_norm(v3_load(setup->data[e].oscillation.at[d]));
            const double order = setup->space->shapes[e].degree[d] + 1.5;
            worst = max2(worst, missed * order *
                                    (setup->neumann[e] ? 4 / setup->data[e].area
                                                       : 4 * order / residual->length[d]));
        }
    }
    return hybem_share_of(worst, hybem_flux_scale(step->solution));
}

hybem_status hybem_estimate_find(hybem_estimate *estimate, const hybem_solved_step *step,
                                 hybem_error *err)
{
    double *room = NULL;
    if (!HYBEM_NEW(estimate->groups, step->adjoints->group_count) ||
        !HYBEM_NEW(estimate->facing, 2 * (size_t)step->setup->mesh->count) ||
        !HYBEM_NEW(estimate->jumps, step->setup->mesh->count) ||
        !HYBEM_NEW(room, step->setup->mesh->count))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = hybem_facing_find(step->setup->space, estimate->facing, err);
    if (status == HYBEM_OK)
        status = hybem_facing_jumps(step->setup->space, estimate->jumps, err);
    for (int g = 0; status == HYBEM_OK && g < step->adjoints->group_count; g++) {
        status = estimate_group(step, estimate, g, room, &estimate->groups[estimate->group_count++],
                                err);
    }
    free(room);
    find_worst(estimate, step);
    estimate->flux = flux_error(step);
    return status;
}

void hybem_estimate_free(hybem_estimate *estimate)
{
    for (int g = 0; g < estimate->group_count; g++)
        free(estimate->groups[g].shares);
    HYBEM_FREE_ALL(estimate->groups, estimate->facing, estimate->jumps);
    *estimate = (hybem_estimate){0};
}

void hybem_estimate_report(const hybem_estimate *estimate, const hybem_solved_step *step,
                           double factor, double floor)
{
    const hybem_outputs *outputs = step->outputs;
    const hybem_adjoint_group *groups = step->adjoints->groups;
    for (int k = 0, g = 0; k < outputs->count; k++) {
        const hybem_output *own = &outputs->items[k];
        while (own->components && k >= groups[g].outputs.first + groups[g].outputs.count)
            g++;
        const double error = own->components ? estimate->groups[g].error : data_error(step, own);
        *own->error = own->scale > 0 ? (factor * error + floor) * own->scale : 0;
    }
}
