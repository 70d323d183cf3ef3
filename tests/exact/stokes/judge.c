#include "../judge.h"

#include <stdio.h>

#include "problem.h"

/* |(F, L / a)| */
static double load_size(vec3 force, vec3 torque, double a)
{
    return hypot(v3_norm(force), v3_norm(torque) / a);
}

/* |(V, Omega a)| */
static double motion_size(const exact_body *body)
{
    const exact_motion *motion = &body->answer.motion;
    return hypot(v3_norm(motion->velocity), v3_norm(motion->spin) * body->shape->size);
}

static double stokes_drag(const exact_body *body)
{
    return 6 * HYBEM_PI * body->problem->stated.problem.viscosity * body->shape->size;
}

/* U: the speed of what stirs the fluid at a body. */
static double stirring_speed(const exact_body *body)
{
    const exact_problem *problem = body->problem;
    double greatest = 0;
    for (int c = 0; c < problem->scene.count; c++) {
        const exact_body *other = &problem->bodies[c];
        const exact_answer *answer = &other->answer;
        const double size = other->shape->size;
        double speed = max2(answer->ambient_speed, answer->slip);
        if (other != body)
            speed = min2(1, sqrt(size / body->shape->size)) *
                    max2(max2(speed, motion_size(other)),
                         load_size(answer->force, answer->torque, size) / stokes_drag(other));
        greatest = max2(greatest, speed);
    }
    return greatest;
}

static double miss(const double *found, vec3 exact)
{
    return v3_distance(v3_load(found), exact);
}

static void judge_body(const exact_body *body, const hybem_solution *solution, int b,
                       exact_verdict *verdict)
{
    const hybem_body_result *found = hybem_solution_body(solution, b);
    const exact_answer *exact = &body->answer;
    const double a = body->shape->size, speed = stirring_speed(body);
    const double loads = load_size(exact->force, exact->torque, a);
    /* A container's loads follow from the other bodies'. */
    exact_owner to = {verdict, "", !body->shape->container};
    snprintf(to.name, sizeof to.name, "body %d", b);

    const double force = max2(loads, 0.1 * stokes_drag(body) * speed);
    exact_record(&to, "force", miss(found->force, exact->force), found->errors.force, force);
    exact_record(&to, "torque", miss(found->torque, exact->torque), found->errors.torque,
                 force * a);
    const double stresslet = frobenius(&exact->stresslet);
    if (!isnan(stresslet)) {
        mat3 difference;
        for (int i = 0; i < 3; i++)
            difference.row[i] = v3_sub(v3_load(found->stresslet[i]), exact->stresslet.row[i]);
        const double least = 0.5 * body->problem->stated.problem.viscosity * a * a * speed;
        exact_record(&to, "stresslet", frobenius(&difference), found->errors.stresslet,
                     max2(stresslet, max2(a * loads, least)));
    }
    if (body->motion_given)
        return;
    const double motion = max2(motion_size(body), 0.1 * speed);
    to.counts = true;
    exact_record(&to, "velocity", miss(found->velocity, exact->motion.velocity),
                 found->errors.velocity, motion);
    exact_record(&to, "spin", miss(found->angular_velocity, exact->motion.spin),
                 found->errors.angular_velocity, motion / a);
}

static void judge_regions(const exact_body *body, const hybem_solution *solution, int b,
                          exact_verdict *verdict)
{
    const double a = body->shape->size, speed = stirring_speed(body);
    const double least = 0.1 * max2(body->answer.traction_integral,
                                    body->problem->stated.problem.viscosity * a * speed);
    for (int r = 0; r < body->boundary->region_count; r++) {
        const hybem_region_result *found = hybem_solution_region(solution, b, r);
        const exact_region_answer *exact = &body->answer.regions[r];
        const double force = max2(load_size(exact->force, exact->torque, a), least);
        exact_owner to = {verdict, "", true};
        snprintf(to.name, sizeof to.name, "body %d region %d", b, r);
        exact_record(&to, "force", miss(found->force, exact->force), found->errors.force, force);
        exact_record(&to, "torque", miss(found->torque, exact->torque), found->errors.torque,
                     force * a);
        exact_record(&to, "flux", fabs(found->flux - exact->flux), found->errors.flux,
                     max2(fabs(exact->flux), 0.1 * exact->area * speed));
    }
}

static void judge_probes(const exact_problem *problem, const hybem_solution *solution,
                         exact_verdict *verdict)
{
    const exact_scene *scene = &problem->scene;
    double speed = 0, traction = 0;
    for (int b = 0; b < scene->count; b++) {
        const exact_answer *answer = &problem->bodies[b].answer;
        speed = max2(speed, max2(answer->speed, answer->relative_speed));
        traction = max2(traction, answer->traction);
    }
    traction =
        max2(traction, 0.1 * problem->stated.problem.viscosity * speed / exact_scene_size(scene));
    for (int k = 0; k < scene->probe_count; k++) {
        const hybem_probe *found = hybem_solution_probe(solution, k);
        const exact_state *exact = &problem->probes[k];
        exact_owner to = {verdict, "", true};
        snprintf(to.name, sizeof to.name, "probe %d (%s)", k, scene->probe_names[k]);
        exact_record(&to, "velocity", miss(found->velocity, exact->velocity),
                     found->errors.velocity, speed);
        exact_record(&to, "pressure", fabs(found->pressure - exact->pressure),
                     found->errors.pressure, traction);
    }
}

void exact_judge_stokes(uint64_t seed, exact_limits limits, exact_verdict *verdict)
{
    exact_problem *problem = NULL;
    *verdict = (exact_verdict){.seed = seed};
    if (exact_problem_create(seed, &problem, &verdict->fault) != HYBEM_OK)
        return;
    hybem_solution *solution = exact_solve(&problem->stated, limits, verdict);
    for (int b = 0; solution && b < problem->scene.count; b++) {
        judge_body(&problem->bodies[b], solution, b, verdict);
        judge_regions(&problem->bodies[b], solution, b, verdict);
    }
    if (solution)
        judge_probes(problem, solution, verdict);
    hybem_solution_destroy(solution);
    exact_problem_destroy(problem);
}
