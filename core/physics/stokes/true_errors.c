#include "physics/stokes/true_errors.h"

#include "base/fail.h"
#include "spaces/integrals.h"

static vec3 exact_traction(const hybem_exact *exact, const hybem_frame *frame)
{
    return hybem_exact_traction(exact, frame->x, v3_unit(hybem_frame_area(frame)));
}

double hybem_traction_error(const hybem_solution *solution, const hybem_frame *frame, vec3 traction)
{
    const hybem_motion *motion = &solution->exact.motion;
    const vec3 exact = exact_traction(&solution->exact, frame);
    const double scale =
        motion->rigid && v3_norm(motion->spin) == 0 ? v3_norm(exact) : solution->exact.peak;
    return scale > 0 ? v3_distance(traction, exact) / scale : v3_norm(traction);
}

static void visit_peak(void *user, const hybem_host *point, const hybem_frame *frame)
{
    (void)point;
    hybem_exact *exact = user;
    exact->peak = max2(exact->peak, v3_norm(exact_traction(exact, frame)));
}

typedef struct {
    const hybem_solution *solution;
    double *worst; /* by element */
} comparison;

static void add_squared_error(const void *user, int e, double *sums)
{
    const comparison *job = user;
    hybem_integration_point p;
    for (hybem_integration_start(&p, &job->solution->discretisation.space, e);
         hybem_integration_next(&p);) {
        const double error = hybem_traction_error(
            job->solution, &p.frame, hybem_traction_at(job->solution, 0, &p.host, &p.frame));
        sums[0] += p.area * error * error;
        job->worst[e] = max2(job->worst[e], error);
    }
}

static hybem_status compare_traction(hybem_solution *solution, hybem_error *err)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    hybem_true_error_set *errors = &solution->summary.errors;
    comparison job = {solution, NULL};
    if (!HYBEM_NEW(job.worst, mesh->count))
        return HYBEM_NO_MEMORY(err);
    hybem_surface_visit(mesh, visit_peak, &solution->exact);
    double sums[HYBEM_INTEGRATION_SUMS];
    hybem_surface_sum(mesh, add_squared_error, &job, sums);
    errors->traction_l2 = sqrt(sums[0] / mesh->area);
    for (int e = 0; e < mesh->count; e++)
        errors->traction_max = max2(errors->traction_max, job.worst[e]);
    free(job.worst);
    return HYBEM_OK;
}

/* Against its own exact value; where that is zero, against the other load in the same units. */
static double load_error(const hybem_solution *solution, const double *computed, vec3 exact,
                         double other)
{
    const double scale = v3_norm(exact) > 1e-9 * other ? v3_norm(exact) : other;
    const double miss =
        v3_distance(v3_scale(1 / solution->conditions.viscosity, v3_load(computed)), exact);
    return scale > 0 ? miss / scale : miss;
}

static void compare_probes(hybem_solution *solution, const hybem_problem *problem)
{
    hybem_true_error_set *errors = &solution->summary.errors;
    for (int k = 0; k < problem->probe_count && solution->peak_speed > 0; k++) {
        const hybem_probe *probe = &solution->probes[k];
        const vec3 x = hybem_from_world(&solution->discretisation.mesh.placement,
                                        v3_load(problem->probes + 3 * (size_t)k));
        vec3 velocity;
        double pressure = 0;
        if (probe->location == HYBEM_IN_BODY ||
            !hybem_exact_flow(&solution->exact, x, &velocity, &pressure))
            continue;
        errors->velocity = max2(errors->velocity, v3_distance(v3_load(probe->velocity), velocity) /
                                                      solution->peak_speed);
        errors->pressure = max2(errors->pressure,
                                fabs(probe->pressure / solution->conditions.viscosity - pressure) /
                                    solution->exact.peak);
    }
}

/* The worst entry against sqrt(R_ii R_jj). An ellipsoid's matrix has two blocks. */
static double resistance_error(const hybem_solution *solution)
{
    const mat3 *rotation = &solution->exact.rotation;
    vec3 principal[2];
    hybem_ellipsoid_resistance(solution->exact.axes, &principal[0], &principal[1]);
    double exact[HYBEM_MODES][HYBEM_MODES] = {{0}}, worst = 0;
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = i / 3 * 3; j < i / 3 * 3 + 3; j++)
            for (int k = 0; k < 3; k++)
                exact[i][j] += solution->conditions.viscosity * rotation->row[i % 3].at[k] *
                               principal[i / 3].at[k] * rotation->row[j % 3].at[k];
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++)
            worst = max2(worst, fabs(solution->summary.resistance[i][j] - exact[i][j]) /
                                    (sqrt(exact[i][i]) * sqrt(exact[j][j])));
    return worst;
}

hybem_status hybem_true_errors(hybem_solution *solution, const hybem_problem *problem,
                               hybem_error *err)
{
    const hybem_exact *exact = &solution->exact;
    hybem_solution_summary *summary = &solution->summary;
    summary->errors = (hybem_true_error_set){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (exact->known && solution->resistance)
        summary->errors.resistance = resistance_error(solution);
    if (!exact->known || solution->resistance)
        return HYBEM_OK;
    HYBEM_TRY(compare_traction(solution, err));
    summary->errors.force =
        load_error(solution, summary->force, exact->force,
                   v3_norm(exact->torque) / solution->discretisation.mesh.bodies->size);
    summary->errors.torque =
        load_error(solution, summary->torque, exact->torque,
                   v3_norm(exact->force) * solution->discretisation.mesh.bodies->size);
    compare_probes(solution, problem);
    return HYBEM_OK;
}
