#include "../judge.h"

#include <stdio.h>

#include "hybem/laplace.h"
#include "problem.h"

/* U: the greatest |u|, |u - ambient| or a times the mean |q| on a body, or a share of another's. */
static double level_at(const laplace_body *body)
{
    const laplace_problem *problem = body->problem;
    double greatest = 0;
    for (const laplace_body *other = problem->bodies;
         other < problem->bodies + problem->scene.count; other++) {
        const double a = other->shape->size;
        greatest = max2(greatest, min2(1, sqrt(a / body->shape->size)) *
                                      max2(other->answer.peak_value, a * other->answer.mean_flux));
    }
    return greatest;
}

/* D. A constant changes no flux, so in a container or an ambient field the range of u takes the
 * place of its size, if it is less. */
static double range_within(const laplace_problem *problem, double size)
{
    const exact_scene *scene = &problem->scene;
    double least = INFINITY, most = -INFINITY;
    if (!scene->shapes[scene->count - 1].container && v3_norm(problem->potential.field) == 0)
        return size;
    for (int b = 0; b < scene->count; b++) {
        least = min2(least, problem->bodies[b].answer.least);
        most = max2(most, problem->bodies[b].answer.most);
    }
    return min2(size, most - least);
}

static void judge_totals(const exact_owner *owner, const laplace_body *body,
                         const hybem_laplace_result *found, const laplace_totals *exact)
{
    const laplace_answer *answer = &body->answer;
    const double level = level_at(body),
                 change = body->shape->size * range_within(body->problem, level);
    const double flux = exact == &answer->whole
                            ? 4 * HYBEM_PI * change
                            : max2(change, answer->mean_flux * answer->whole.area);
    exact_record(owner, "flux", fabs(found->flux - exact->flux), found->errors.flux,
                 max2(fabs(exact->flux), 0.1 * flux));
    exact_record(owner, "value", fabs(found->value - exact->value), found->errors.value,
                 max2(fabs(exact->value), 0.1 * level));
}

static void judge_bodies(const laplace_problem *problem, const hybem_solution *solution,
                         exact_verdict *verdict)
{
    exact_owner owner = {verdict, "", true};
    for (int b = 0; b < problem->scene.count; b++) {
        const laplace_body *body = &problem->bodies[b];
        snprintf(owner.name, sizeof owner.name, "body %d", b);
        judge_totals(&owner, body, hybem_laplace_body(solution, b), &body->answer.whole);
        for (int r = 0; r < body->boundary->region_count; r++) {
            snprintf(owner.name, sizeof owner.name, "body %d region %d", b, r);
            judge_totals(&owner, body, hybem_laplace_region(solution, b, r),
                         &body->answer.regions[r]);
        }
    }
}

static void judge_probes(const laplace_problem *problem, const hybem_solution *solution,
                         exact_verdict *verdict)
{
    const exact_scene *scene = &problem->scene;
    double value = 0, flux = 0;
    for (int b = 0; b < scene->count; b++) {
        value = max2(value, problem->bodies[b].answer.peak_value);
        flux = max2(flux, problem->bodies[b].answer.peak_flux);
    }
    flux = max2(flux, 0.1 * range_within(problem, value) / exact_scene_size(scene));
    for (int k = 0; k < scene->probe_count; k++) {
        const hybem_laplace_probe *found = hybem_laplace_probe_at(solution, k);
        const exact_sample exact =
            exact_potential_at(&problem->potential, v3_load(scene->probes + 3 * k), v3(0, 0, 0));
        exact_owner owner = {verdict, "", true};
        snprintf(owner.name, sizeof owner.name, "probe %d (%s)", k, scene->probe_names[k]);
        exact_record(&owner, "value", fabs(found->value - exact.value), found->errors.value, value);
        exact_record(&owner, "gradient", v3_distance(v3_load(found->gradient), exact.gradient),
                     found->errors.gradient, flux);
    }
}

/* These have no errors of their own, so each is held to the estimate of the whole. */
static void judge_capacitance(const laplace_problem *problem, const hybem_solution *solution,
                              exact_verdict *verdict)
{
    const hybem_capacitance *found = hybem_solution_capacitance(solution);
    const double(*exact)[2] = problem->capacitance;
    const int count = 1 + (exact[1][1] > 0);
    exact_owner owner = {verdict, "", true};
    for (int k = 0; k < count * count; k++) {
        const int i = k / count, j = k % count;
        const double scale = sqrt(exact[i][i] * exact[j][j]);
        snprintf(owner.name, sizeof owner.name, "entry %d %d", i, j);
        exact_record(&owner, "capacitance",
                     found->count == count ? fabs(found->matrix[k] - exact[i][j]) : NAN,
                     verdict->estimate * scale, scale);
    }
    const double norm = frobenius(&problem->polarizability);
    if (isnan(norm))
        return;
    mat3 difference;
    for (int i = 0; i < 3; i++)
        difference.row[i] =
            v3_sub(v3_load(found->polarizability[i]), problem->polarizability.row[i]);
    exact_record(&(exact_owner){verdict, "body 0", true}, "polarizability", frobenius(&difference),
                 verdict->estimate * norm, norm);
}

void exact_judge_laplace(uint64_t seed, exact_limits limits, exact_verdict *verdict)
{
    laplace_problem *problem = NULL;
    *verdict = (exact_verdict){.seed = seed};
    if (laplace_problem_create(seed, &problem, &verdict->fault) != HYBEM_OK)
        return;
    hybem_solution *solution = exact_solve(&problem->stated, limits, verdict);
    if (solution && problem->stated.problem.capacitance) {
        judge_capacitance(problem, solution, verdict);
    } else if (solution) {
        judge_bodies(problem, solution, verdict);
        judge_probes(problem, solution, verdict);
    }
    hybem_solution_destroy(solution);
    laplace_problem_destroy(problem);
}
