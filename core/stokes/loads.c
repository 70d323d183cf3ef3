/* Integrals of the traction: force, torque and true errors. */
#include "stokes/solution.h"

vec3 hybem_solution_traction(const hybem_solution *solution, const hybem_host *point,
                             const hybem_frame *frame)
{
    vec3 traction;
    hybem_space_evaluate(&solution->body.space, point, frame, solution->traction.fields, 3,
                         traction.at);
    return traction;
}

static vec3 exact_traction(const hybem_exact *exact, const hybem_frame *frame)
{
    return hybem_exact_traction(exact, frame->x, v3_unit(hybem_frame_area(frame)));
}

double hybem_solution_traction_error(const hybem_solution *solution, const hybem_frame *frame,
                                     vec3 traction)
{
    const hybem_motion *motion = &solution->exact.motion;
    const vec3 exact = exact_traction(&solution->exact, frame);
    const double scale =
        motion->rigid && v3_norm(motion->spin) == 0 ? v3_norm(exact) : solution->peak_traction;
    return scale > 0 ? v3_distance(traction, exact) / scale : v3_norm(traction);
}

/* On a grid with the elements' sides and middles, where symmetric flows have their peaks. */
static void find_peaks(hybem_solution *solution)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    const int half = (int)ceil(sqrt(500.0 / mesh->count));
    solution->peak_speed = solution->peak_traction = 0;
    for (int e = 0; e < mesh->count; e++)
        for (int j = -half; j <= half; j++)
            for (int i = -half; i <= half; i++) {
                const hybem_host point = {e, {(1 - 1e-7) * i / half, (1 - 1e-7) * j / half}};
                const hybem_frame frame = hybem_element_frame(&mesh->elements[e], point.at);
                const vec3 traction = solution->exact.known
                                          ? exact_traction(&solution->exact, &frame)
                                          : hybem_solution_traction(solution, &point, &frame);
                solution->peak_traction = max2(solution->peak_traction, v3_norm(traction));
                solution->peak_speed =
                    max2(solution->peak_speed,
                         v3_norm(hybem_motion_velocity(&solution->exact.motion, frame.x)));
            }
}

typedef struct {
    vec3 force, torque;
    double squared_error, worst_error;
} totals;

static void add_totals(totals *sum, totals more)
{
    sum->force = v3_add(sum->force, more.force);
    sum->torque = v3_add(sum->torque, more.torque);
    sum->squared_error += more.squared_error;
    sum->worst_error = max2(sum->worst_error, more.worst_error);
}

static totals integrate_element(const hybem_solution *solution, int e)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    const int *degree = solution->body.space.shapes[e].degree;
    /* Coarse rational elements need more points than their degree suggests. */
    const int extra = mesh->count > 1000 ? 4 : mesh->count > 100 ? 8 : 16;
    const hybem_gauss u = hybem_gauss_kept(degree[0] + extra);
    const hybem_gauss v = hybem_gauss_kept(degree[1] + extra);
    totals sum = {0};
    for (int j = 0; j < v.count; j++)
        for (int i = 0; i < u.count; i++) {
            const hybem_host point = {e, {u.nodes[i], v.nodes[j]}};
            const hybem_frame frame = hybem_element_frame(&mesh->elements[e], point.at);
            const double area = u.weights[i] * v.weights[j] * v3_norm(hybem_frame_area(&frame));
            const vec3 traction = hybem_solution_traction(solution, &point, &frame);
            sum.force = v3_step(sum.force, area, traction);
            sum.torque = v3_step(sum.torque, area,
                                 v3_cross(v3_sub(frame.x, mesh->placement.pivot), traction));
            if (!solution->exact.known)
                continue;
            const double error = hybem_solution_traction_error(solution, &frame, traction);
            sum.squared_error += area * error * error;
            sum.worst_error = max2(sum.worst_error, error);
        }
    return sum;
}

/* Against its own exact value; where that is zero, against the other load in the same units. */
static double load_error(vec3 computed, vec3 exact, double other)
{
    const double scale = v3_norm(exact) > 1e-9 * other ? v3_norm(exact) : other;
    return scale > 0 ? v3_distance(computed, exact) / scale : v3_norm(computed);
}

void hybem_solution_integrate(hybem_solution *solution)
{
    /* A fixed number of parts, summed in order, gives the same digits on any number of threads. */
    enum { PARTS = 64 };
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_exact *exact = &solution->exact;
    find_peaks(solution);
    totals parts[PARTS + 1] = {0}, *sum = &parts[PARTS];
#pragma omp parallel for schedule(dynamic)
    for (int part = 0; part < PARTS; part++)
        for (int e = part; e < mesh->count; e += PARTS)
            add_totals(&parts[part], integrate_element(solution, e));
    for (int part = 0; part < PARTS; part++)
        add_totals(sum, parts[part]);
    hybem_solution_summary *summary = &solution->summary;
    v3_store(summary->force, v3_scale(solution->viscosity, sum->force));
    v3_store(summary->torque, v3_scale(solution->viscosity, sum->torque));
    const double known = exact->known ? 1 : NAN;
    summary->errors.traction_l2 = known * sqrt(sum->squared_error / mesh->area);
    summary->errors.traction_max = known * sum->worst_error;
    summary->errors.force =
        known * load_error(sum->force, exact->force, v3_norm(exact->torque) / mesh->size);
    summary->errors.torque =
        known * load_error(sum->torque, exact->torque, v3_norm(exact->force) * mesh->size);
}

void hybem_solution_compare_probes(hybem_solution *solution, const hybem_problem *problem)
{
    double *worst_velocity = &solution->summary.errors.velocity;
    double *worst_pressure = &solution->summary.errors.pressure;
    *worst_velocity = *worst_pressure = NAN;
    for (int k = 0; k < problem->probe_count && solution->peak_speed > 0; k++) {
        const hybem_probe *probe = &solution->probes[k];
        const vec3 x = hybem_from_world(&solution->body.mesh.placement,
                                        v3_load(problem->probes + 3 * (size_t)k));
        vec3 velocity;
        double pressure = 0;
        if (probe->location == HYBEM_IN_BODY ||
            !hybem_exact_flow(&solution->exact, x, &velocity, &pressure))
            continue;
        *worst_velocity = max2(*worst_velocity, v3_distance(v3_load(probe->velocity), velocity) /
                                                    solution->peak_speed);
        *worst_pressure =
            max2(*worst_pressure,
                 fabs(probe->pressure / solution->viscosity - pressure) / solution->peak_traction);
    }
}
