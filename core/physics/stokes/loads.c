#include "physics/stokes/loads.h"

#include <string.h>

#include "base/fail.h"
#include "physics/stokes/modes.h"
#include "solvers/lu.h"

/* Adds loads on the modes to a force and a torque about the body's center. */
static void add_loads(const hybem_body *body, double factor, const double loads[HYBEM_MODES],
                      double force[3], double torque[3])
{
    const vec3 pull = v3_scale(factor, v3_load(loads)), arm = v3_sub(body->middle, body->pivot);
    v3_store(force, v3_add(v3_load(force), pull));
    v3_store(torque, v3_add(v3_load(torque),
                            v3_step(v3_cross(arm, pull), factor * body->size, v3_load(loads + 3))));
}

static void report_region(const hybem_solution *solution, int b, int k)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    const hybem_integrals *own = hybem_integrals_of(&solution->results, b, k);
    hybem_region_result *region = hybem_region_record(solution, setup->physics, b, k);
    *region =
        (hybem_region_result){.flux = own->outflow, .area = own->area, .errors = {NAN, NAN, NAN}};
    add_loads(body, own->unbounded ? NAN : setup->model->coefficient, own->loads, region->force,
              region->torque);
    add_loads(body, -setup->conditions.datum, own->normals, region->force, region->torque);
}

bool hybem_motion_is_fitted(const hybem_setup *setup, int body)
{
    const hybem_model_body *given = &setup->model->bodies[body];
    return given->kind != HYBEM_FREE &&
           (given->kind != HYBEM_DIRICHLET || given->region_count > 0 ||
            hybem_has_formula(given->formula));
}

hybem_status hybem_fit_modes(const hybem_integrals *integrals, double *shares, hybem_error *err)
{
    double gram[HYBEM_MODES][HYBEM_MODES];
    memcpy(gram, integrals->gram, sizeof gram);
    return hybem_lu_solve(HYBEM_MODES, (double *)gram, false, 1, shares, err);
}

static hybem_status report_motion(const hybem_solution *solution, int b, hybem_body_result *result,
                                  hybem_error *err)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    const bool fitted = hybem_motion_is_fitted(setup, b);
    hybem_linear_field motion = setup->model->bodies[b].motion;
    if (fitted || setup->roles[b] == HYBEM_FREE) {
        double shares[HYBEM_MODES] = {0};
        if (fitted) {
            memcpy(shares, solution->results.bodies[b].values, sizeof shares);
            HYBEM_TRY(hybem_fit_modes(&solution->results.bodies[b], shares, err));
        }
        for (int m = 0; m < HYBEM_MODES && setup->roles[b] != HYBEM_NEUMANN; m++)
            shares[m] += hybem_state_of(&solution->fields, 0, b)->motion[m];
        motion =
            hybem_linear_rebased(hybem_linear_combination(hybem_stokes_basis, shares, HYBEM_MODES),
                                 hybem_arm(body, body->pivot), 1 / body->size);
    }
    v3_store(result->velocity, motion.constant);
    v3_store(result->angular_velocity, hybem_spin_of(&motion));
    return HYBEM_OK;
}

static void add_strain(double stresslet[3][3], int k, double share)
{
    for (int i = 0; i < 3; i++)
        v3_store(stresslet[i], v3_step(v3_load(stresslet[i]), share, hybem_strain(k)->row[i]));
}

/* The share of the strain k in the stresslet of a force at the end of an arm. */
static double strain_share(int k, vec3 force, vec3 arm)
{
    return v3_dot(force, m3_apply(hybem_strain(k), arm));
}

static hybem_status report_body(const hybem_solution *solution, int b, hybem_error *err)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    const hybem_model_body *given = &setup->model->bodies[b];
    const hybem_integrals *own = &solution->results.bodies[b];
    const double viscosity = setup->model->coefficient;
    const double *loads = hybem_state_of(&solution->fields, 0, b)->loads;
    hybem_body_result *result = hybem_body_record(solution, setup->physics, b);
    *result = (hybem_body_result){.errors = {NAN, NAN, NAN, NAN, NAN}};
    for (int k = 0; k < given->region_count; k++)
        report_region(solution, b, k);
    if (given->kind == HYBEM_FREE) {
        v3_store(result->force, v3_sub(v3(0, 0, 0), given->load.constant));
        v3_store(result->torque, v3_step(v3(0, 0, 0), -2, hybem_spin_of(&given->load)));
    } else {
        add_loads(body, viscosity, own->loads, result->force, result->torque);
    }
    for (int k = 0; k < HYBEM_STRAINS; k++)
        add_strain(result->stresslet, k,
                   viscosity * (body->size * loads[HYBEM_MODES + k] -
                                2 * hybem_matrix_dot(hybem_strain(k), &own->dyad)) +
                       strain_share(k, v3_load(result->force), v3_sub(body->middle, body->pivot)));
    return report_motion(solution, b, result, err);
}

/* The force, the torque and the stresslet add up to zero over all the fluid's boundaries. */
static void balance_container(const hybem_setup *setup, hybem_body_result *results)
{
    const int container = setup->model->container;
    const hybem_body *bodies = setup->mesh->bodies;
    hybem_body_result *whole = &results[container];
    vec3 force = v3(0, 0, 0), torque = force;
    memset(whole->stresslet, 0, sizeof whole->stresslet);
    for (int index = 0; index < hybem_driven_count(setup->model); index++) {
        const int b = hybem_driven_body(setup->model, index);
        const hybem_body_result *own = &results[b];
        const vec3 pull = v3_load(own->force),
                   arm = v3_sub(bodies[b].pivot, bodies[container].pivot);
        force = v3_sub(force, pull);
        torque = v3_sub(torque, v3_add(v3_load(own->torque), v3_cross(arm, pull)));
        for (int i = 0; i < 3; i++)
            v3_store(whole->stresslet[i],
                     v3_sub(v3_load(whole->stresslet[i]), v3_load(own->stresslet[i])));
        for (int k = 0; k < HYBEM_STRAINS; k++)
            add_strain(whole->stresslet, k, -strain_share(k, pull, arm));
    }
    v3_store(whole->force, force);
    v3_store(whole->torque, torque);
}

hybem_status hybem_loads_report(hybem_solution *solution, hybem_error *err)
{
    hybem_body_result *results = solution->results.body_records;
    for (int b = 0; b < solution->setup.model->body_count; b++)
        HYBEM_TRY(report_body(solution, b, err));
    if (solution->setup.model->container >= 0)
        balance_container(&solution->setup, results);
    v3_store(solution->summary.force, v3_load(results->force));
    v3_store(solution->summary.torque, v3_load(results->torque));
    return HYBEM_OK;
}

void hybem_loads_bound_container(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    const hybem_body *bodies = solution->setup.mesh->bodies;
    hybem_body_result *results = solution->results.body_records;
    for (int index = 0; model->container >= 0 && index < hybem_driven_count(model); index++) {
        const int b = hybem_driven_body(model, index);
        hybem_body_errors *sum = &results[model->container].errors;
        const hybem_body_errors *own = &results[b].errors;
        const double arm = v3_distance(bodies[b].pivot, bodies[model->container].pivot);
        sum->force += own->force;
        sum->torque += own->torque + arm * own->force;
        sum->stresslet += own->stresslet + arm * own->force;
    }
}
