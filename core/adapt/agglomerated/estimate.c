#include "adapt/agglomerated/estimate.h"

#include <cblas.h>
#include <string.h>

#include "adapt/agglomerated/drives.h"
#include "adapt/sites.h"
#include "base/fail.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

static vec3 entry_of(const hybem_agglomerated_step *step, const double *vector, int e, int rhs)
{
    const int components = step->system.setup->physics->components;
    return hybem_field_get(vector + ((size_t)e * step->drives.count + rhs) * components, components,
                           1, 0);
}

/* F . D F with the diagonal D, summed over some right-hand sides. */
static double own_energy(const hybem_agglomerated_step *step, int e, hybem_range rhs)
{
    double energy = 0;
    for (int k = rhs.first; k < rhs.first + rhs.count; k++) {
        const vec3 strength = entry_of(step, step->drives.strengths, e, k);
        energy += v3_dot(strength, m3_apply(&step->system.matrix.diagonal[e], strength));
    }
    return energy;
}

/* The drives of a group, which follow that of the fields. */
static hybem_range drives_of(const hybem_agglomerated_step *step, int group)
{
    const hybem_range rhs = step->adjoints.groups[group].rhs;
    return (hybem_range){1 + rhs.first, rhs.count};
}

/* The integrals' errors, which are a share of kappa |u|, jump from one agglomerate to the next. A
 * probe close to a surface sees those jumps over short distances, through large adjoint strengths.
 */
static double probe_condition(const hybem_agglomerated_step *step, int group)
{
    const hybem_range rhs = drives_of(step, group);
    double squares = 0;
    if (step->adjoints.groups[group].outputs.first < step->outputs.first_of_probes)
        return 0;
    for (int e = 0; e < step->system.all->count; e++)
        for (int k = rhs.first; k < rhs.first + rhs.count; k++)
            squares += pow(v3_norm(entry_of(step, step->drives.strengths, e, k)), 2);
    return step->system.setup->physics->kappa * step->solution->results.peak_value * sqrt(squares);
}

/* A near integral's error is in proportion to the strengths of its two agglomerates. So it is
 * judged by the sum of F . D F, over the whole energy, which is less where strengths cancel. Each
 * agglomerate has about this many neighbours that weigh as much as it does. */
double hybem_agglomerated_condition(const hybem_agglomerated_step *step)
{
    static const double neighbours = 3;
    const hybem_setup *setup = step->system.setup;
    double worst = 0, of_probes = 0;
    for (int g = 0; g < step->adjoints.group_count; g++)
        of_probes = max2(of_probes, probe_condition(step, g));
    for (int g = 0; g < (setup->model->matrix ? setup->rhs_count : step->adjoints.group_count);
         g++) {
        double sum = 0;
        for (int e = 0; e < setup->mesh->count; e++)
            sum += setup->model->matrix
                       ? own_energy(step, e, (hybem_range){g, 1}) / setup->physics->kappa
                       : sqrt(own_energy(step, e, (hybem_range){0, 1})) *
                             sqrt(own_energy(step, e, drives_of(step, g)));
        worst = max2(worst, sum);
    }
    const double sites = setup->model->matrix ? 1 : sqrt(setup->mesh->body_count);
    return 1 + of_probes + neighbours * (setup->model->matrix && !step->mixes ? 0 : worst / sites);
}

/* out += a_i . b_j for all pairs of right-hand sides. */
static void add_products(const hybem_agglomerated_step *step, const double *a, const double *b,
                         double *out)
{
    const int n = step->drives.count, components = step->system.setup->physics->components;
    for (size_t k = 0; k < n * step->system.setup->field_size; k += (size_t)n * components)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, components, 1, a + k, components,
                    b + k, components, 1, out, n);
}

/* matrix = factor P matrix P^T, or with P^T for P. A NULL P is the identity. */
static void transform(int n, double factor, const double *p, bool transposed, double *matrix,
                      double *room)
{
    cblas_dscal(n * n, factor, matrix, 1);
    if (!p)
        return;
    cblas_dgemm(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, n, n, n, 1, p,
                n, matrix, n, 0, room, n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, transposed ? CblasNoTrans : CblasTrans, n, n, n, 1,
                room, n, p, n, 0, matrix, n);
}

/* Entry (i, j) has the variance sum |F_i|^2 variance_j / components. The norm of a symmetric matrix
 * of such noise is about the root of twice the greatest sum over a row. */
static double matrix_noise(const hybem_agglomerated_step *step)
{
    const int n = step->drives.count;
    const hybem_setup *setup = step->system.setup;
    double sum = 0;
    for (int e = 0; e < setup->mesh->count; e++) {
        double strengths = 0, variances = 0;
        for (int rhs = 0; rhs < n; rhs++) {
            const vec3 strength = entry_of(step, step->drives.strengths, e, rhs);
            strengths += v3_dot(strength, strength);
            variances += step->gains.variances[(size_t)e * n + rhs];
        }
        sum += strengths * variances;
    }
    return sqrt(sum / (n * setup->physics->components)) / setup->physics->kappa;
}

/* kappa R = F . b + F . r + change . r + gains, whose error is of second order in that of F. `room`
 * has four matrices, and then the means of b. */
static hybem_status estimate_matrix(hybem_agglomerated_step *step, double *room, hybem_error *err)
{
    hybem_fields *fields = &step->solution->fields;
    const hybem_drives *drives = &step->drives;
    const int n = drives->count;
    const size_t size = (size_t)n * n;
    const double unit = 1 / fields->setup->physics->kappa;
    double *loads = room, *change = room + size, *relative = room + 2 * size,
           *spare = room + 3 * size, *means = room + 4 * size;
    hybem_drives_means(&step->system, drives, means);
    cblas_daxpy((int)(n * fields->setup->field_size), 1, drives->means, 1, means, 1);
    add_products(step, drives->strengths, means, loads);
    add_products(step, step->change, drives->means, change);
    for (size_t k = 0; k < size; k++)
        loads[k] += change[k] + step->gains.matrix[k];
    transform(n, unit, step->unmixes, false, loads, spare);
    for (int k = 0; k < n * n; k++)
        *hybem_matrix_load(fields, k / n, k % n) = -(loads[k] + loads[k % n * n + k / n]) / 2;
    double *mixes = hybem_orthonormal_mixes(fields);
    if (!mixes)
        return HYBEM_NO_MEMORY(err);
    memcpy(relative, mixes, size * sizeof *mixes);
    if (step->unmixes)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, mixes, n, step->unmixes,
                    n, 0, relative, n);
    free(mixes);
    memcpy(step->metric, step->gains.doubtful, size * sizeof *step->metric);
    transform(n, unit, relative, false, step->metric, spare);
    transform(n, unit, relative, false, change, spare);
    *step->errors = (hybem_agglomerated_error){hybem_matrix_norm(n, n, step->metric),
                                               step->mixes ? matrix_noise(step) : 0,
                                               hybem_matrix_norm(n, n, change), true};
    /* Weighing by the gains themselves refines for the worst combinations. */
    transform(n, 1, relative, true, step->metric, spare);
    return hybem_solution_report(step->solution, err);
}

static bool is_anticipated(const hybem_agglomerated_step *step, int group)
{
    const hybem_range outputs = step->adjoints.groups[group].outputs;
    return outputs.count == 1 && outputs.first < step->outputs.first_of_probes;
}

bool hybem_agglomerated_anticipates(const hybem_agglomerated_step *step)
{
    bool all = true;
    for (int g = 0; g < step->adjoints.group_count; g++)
        all &= is_anticipated(step, g);
    return all;
}

/* With the adjoint strengths Z, the correction misses Z . (what its solve left), and its own
 * product with the adjoint residual. `room` has a number for each agglomerate. */
static hybem_status estimate_group(hybem_agglomerated_step *step, int group, double *room,
                                   hybem_error *err)
{
    const hybem_setup *setup = step->system.setup;
    const hybem_range rhs = drives_of(step, group);
    const int n = step->drives.count;
    double sum = 0, variance = 0, changes[HYBEM_MAX_RHS] = {0}, own = 0, share = 1;
    for (int e = 0; e < setup->mesh->count; e++) {
        const double gain = hybem_gain_of(&step->gains, e, rhs);
        sum += room[e] = sqrt(hybem_gain_of(&step->gains, e, (hybem_range){0, 1})) * sqrt(gain);
        own += gain;
        for (int k = 0; k < rhs.count; k++) {
            const vec3 strength = entry_of(step, step->drives.strengths, e, rhs.first + k);
            variance += v3_dot(strength, strength) * step->gains.variances[(size_t)e * n] /
                        setup->physics->components;
            changes[k] += v3_dot(strength, entry_of(step, step->drives.leftover, e, 0)) +
                          v3_dot(entry_of(step, step->change, e, 0),
                                 entry_of(step, step->drives.means, e, rhs.first + k));
        }
    }
    HYBEM_TRY(hybem_worst_site_share(setup, &step->outputs, step->adjoints.groups[group].outputs,
                                     room, &share, err));
    step->errors[group] = (hybem_agglomerated_error){share * sum, sqrt(share * variance),
                                                     sqrt(share) * hybem_norm(changes, rhs.count),
                                                     is_anticipated(step, group)};
    /* A product is least for its cost where both factors weigh alike. */
    const double weight = pow(step->errors[group].gain, 2);
    step->metric[0] += hybem_share_of(weight, step->gains.doubtful[0]);
    for (int k = rhs.first; k < rhs.first + rhs.count; k++)
        step->metric[(size_t)k * n + k] = hybem_share_of(weight, own);
    return HYBEM_OK;
}

static hybem_status estimate_outputs(hybem_agglomerated_step *step, double *room, hybem_error *err)
{
    hybem_solution *solution = step->solution;
    hybem_range anticipated = {1, 0};
    for (int g = 0; g < step->adjoints.group_count; g++) {
        HYBEM_TRY(estimate_group(step, g, room, err));
        anticipated.count += step->errors[g].anticipated * drives_of(step, g).count;
    }
    for (int b = 0; anticipated.count > 0 && b < solution->setup.mesh->body_count; b++)
        HYBEM_TRY(hybem_drives_shift_outputs(&step->drives, step->gains.matrix, b, anticipated,
                                             &solution->fields, err));
    return hybem_solution_report(solution, err);
}

hybem_status hybem_agglomerated_estimate(hybem_agglomerated_step *step, hybem_error *err)
{
    const hybem_setup *setup = step->system.setup;
    const size_t n = (size_t)step->drives.count;
    double *room = NULL;
    HYBEM_FREE_ALL(step->errors, step->metric);
    step->metric = NULL;
    if (!HYBEM_NEW(step->errors, step->adjoints.group_count + 1) ||
        !HYBEM_NEW(step->metric, n * n) || !HYBEM_NEW(room, 4 * n * n + n * setup->field_size))
        return HYBEM_NO_MEMORY(err);
    hybem_drives_to_fields(&step->drives, step->change, step->unmixes, &step->solution->fields);
    const hybem_status status =
        setup->model->matrix ? estimate_matrix(step, room, err) : estimate_outputs(step, room, err);
    free(room);
    return status;
}

/* A wavelet of the strength s on an agglomerate of radius a has the energy 3 s^2 / a, roughly, and
 * lies on halves of its area. */
double hybem_agglomerated_flux_error(const hybem_agglomerated_step *step)
{
    double worst = 0;
    for (int e = 0; e < step->system.all->count; e++) {
        const hybem_agglomerate *own = &step->system.all->items[e];
        worst = max2(
            worst, 2 * sqrt(hybem_gain_of(&step->gains, e, (hybem_range){0, 1}) * own->radius / 3) /
                       own->moments.area);
    }
    return hybem_share_of(worst, hybem_flux_scale(step->solution));
}

hybem_agglomerated_error hybem_agglomerated_worst(const hybem_agglomerated_step *step)
{
    hybem_agglomerated_error worst = {0};
    for (const hybem_agglomerated_error *own = step->errors;
         own < step->errors + hybem_agglomerated_groups(step); own++)
        worst =
            (hybem_agglomerated_error){max2(worst.gain, own->gain), max2(worst.noise, own->noise),
                                       max2(worst.change, own->change), false};
    return worst;
}
