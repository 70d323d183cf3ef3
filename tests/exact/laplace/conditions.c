/* Boundary conditions that the problem's exact data satisfy, and the integrals of those data. */
#include <stdio.h>

#include "families.h"

void laplace_ambient_draw(laplace_problem *problem, exact_random *random)
{
    const vec3 direction = exact_scene_draw_direction(&problem->scene, random);
    problem->potential.field = v3_scale(
        draw_between(random, 0.2, 1) * problem->amplitude / problem->scene.unit, direction);
    v3_store(problem->stated.problem.ambient.field, problem->potential.field);
}

laplace_data laplace_potential_data(const laplace_body *body, vec3 x, vec3 normal)
{
    const exact_sample at = exact_potential_at(&body->problem->potential, body->shape->center, x);
    return (laplace_data){at.value, v3_dot(at.gradient, normal)};
}

static double value_formula(const void *user, const double place[6])
{
    const laplace_body *body = user;
    return body->problem->data(body, v3_load(place), v3_load(place + 3)).value;
}

static double flux_formula(const void *user, const double place[6])
{
    const laplace_body *body = user;
    return body->problem->data(body, v3_load(place), v3_load(place + 3)).flux;
}

static double in_region(const void *user, const double place[6])
{
    const laplace_region_user *own = user;
    return exact_region_of_place(own->body->shape, &own->body->partition, place) == own->index;
}

static hybem_surface_vector formula_of(const laplace_body *body, bool flux)
{
    return (hybem_surface_vector){.formula = {{flux ? flux_formula : value_formula, body}}};
}

static void give(laplace_body *body, bool flux, hybem_surface_vector given, const char *words)
{
    body->boundary->kind = flux ? HYBEM_BOUNDARY_FLUX : HYBEM_BOUNDARY_VALUE;
    *(flux ? &body->boundary->flux : &body->boundary->value) = given;
    snprintf(body->condition, EXACT_CONDITION_SIZE, "%s%s", words, flux ? "flux" : "value");
}

void laplace_give(laplace_body *body, bool flux)
{
    give(body, flux, formula_of(body, flux), "");
}

void laplace_give_constant(laplace_body *body, bool flux, double constant)
{
    laplace_totals *whole = &body->answer.whole;
    give(body, flux, (hybem_surface_vector){.constant = {constant}}, "constant ");
    if (flux)
        whole->flux = constant * whole->area;
    else
        whole->value = constant;
}

void laplace_give_regions(laplace_body *body, const exact_region_plan *plan)
{
    const int last = plan->partition.borders;
    char letters[EXACT_MAX_REGIONS + 1] = "";
    body->partition = plan->partition;
    for (int r = 0; r <= last; r++) {
        letters[r] = plan->neumann[r] ? 'q' : 'u';
        body->users[r] = (laplace_region_user){body, r};
        body->regions[r] = (hybem_region){NULL,
                                          {in_region, &body->users[r]},
                                          plan->neumann[r],
                                          formula_of(body, plan->neumann[r])};
    }
    *body->boundary = (hybem_boundary){HYBEM_BOUNDARY_REGIONS, .regions = body->regions,
                                       .region_count = last + 1};
    if (plan->last == EXACT_AS_THE_REST)
        body->regions[last].where = (hybem_formula){0};
    if (plan->last == EXACT_AS_THE_BODY) {
        body->boundary->region_count--;
        laplace_give(body, plan->neumann[last]);
    }
    snprintf(body->condition, EXACT_CONDITION_SIZE, "regions %s %s", letters, plan->name);
}

bool laplace_gives_a_value(const laplace_body *body)
{
    for (int r = 0; r < body->boundary->region_count; r++)
        if (!body->regions[r].traction)
            return true;
    return body->boundary->kind == HYBEM_BOUNDARY_VALUE;
}

typedef struct {
    laplace_body *body;
    laplace_data unit; /* makes the integrands of like sizes */
} integration;

static laplace_data data_at(const laplace_body *body, const exact_point *point)
{
    const mat3 *rotation = &body->shape->rotation;
    return body->problem->data(body, m3_apply(rotation, point->x),
                               m3_apply(rotation, point->normal));
}

/* 1, |u| and |q|. It notes the greatest values too, since the points crowd where they peak. */
static void magnitudes(void *user, const exact_point *point, double *values)
{
    const integration *job = user;
    laplace_answer *answer = &job->body->answer;
    const laplace_data at = data_at(job->body, point);
    const double ambient = -v3_dot(v3_load(job->body->problem->stated.problem.ambient.field),
                                   exact_shape_place(job->body->shape, point->x));
    answer->peak_value = max2(answer->peak_value, max2(fabs(at.value), fabs(at.value - ambient)));
    const bool open = v3_norm(v3_load(job->body->problem->stated.problem.ambient.field)) > 0;
    answer->least = min2(answer->least, min2(at.value, open ? ambient : at.value));
    answer->most = max2(answer->most, max2(at.value, open ? ambient : at.value));
    answer->peak_flux = max2(answer->peak_flux, fabs(at.flux));
    values[0] = 1;
    values[1] = fabs(at.value) / job->unit.value;
    values[2] = fabs(at.flux) / job->unit.flux;
}

static void signed_data(void *user, const exact_point *point, double *values)
{
    const integration *job = user;
    const laplace_data at = data_at(job->body, point);
    values[0] = 1;
    values[1] = at.value / job->unit.value;
    values[2] = at.flux / job->unit.flux;
}

void laplace_integrate(laplace_body *body)
{
    const double amplitude = body->problem->amplitude;
    integration job = {body, {amplitude, amplitude / body->shape->size}};
    laplace_answer *answer = &body->answer;
    double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES];
    *answer = (laplace_answer){.least = INFINITY, .most = -INFINITY};
    exact_integrate(body->shape, &(exact_partition){0}, (exact_integrand){magnitudes, &job, 3},
                    1e-3, sums);
    answer->mean_flux = job.unit.flux * sums[0][2] / sums[0][0];
    /* The floor is for data that vanish, and keeps their rounding below the tolerance. */
    job.unit.value *= 0.1 + sums[0][1] / sums[0][0];
    job.unit.flux *= 0.1 + sums[0][2] / sums[0][0];
    exact_integrate(body->shape, &body->partition, (exact_integrand){signed_data, &job, 3}, 1e-11,
                    sums);
    laplace_totals *whole = &answer->whole;
    for (int r = 0; r <= body->partition.borders; r++) {
        answer->regions[r] = (laplace_totals){job.unit.flux * sums[r][2],
                                              job.unit.value * sums[r][1] / sums[r][0], sums[r][0]};
        whole->flux += answer->regions[r].flux;
        whole->value += job.unit.value * sums[r][1];
        whole->area += sums[r][0];
    }
    whole->value /= whole->area;
}
