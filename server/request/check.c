#include "request/check.h"

#include "hybem/assess.h"
#include "request/bodies.h"
#include "request/field_value.h"

/* A row of a result, as JSON values. */
static const double bytes_per_row = 1024;
/* Both matrices go into the result: 60 MB of JSON for so many bodies. */
enum { MOST_RESISTANCE_BODIES = 200 };

/* A body takes two rows, and so does its 6 x 6 block with another in each matrix. */
static double result_bytes(const request *req)
{
    const double bodies = req->bodies.count;
    const double blocks = req->kind == KIND_RESISTANCE ? 2 * bodies * bodies : bodies;
    return bytes_per_row * (req->probes.count + 2 * blocks);
}

static hybem_status check_solve(request *req, double memory_limit, hybem_error *err)
{
    const hybem_problem stokes = request_problem(req);
    const hybem_status status = hybem_problem_check(&stokes, memory_limit, &req->memory, err);
    req->memory += result_bytes(req);
    if (status != HYBEM_OK || !req->has_grid)
        return status;
    return hybem_flow_grid_check(&req->grid, memory_limit, &req->memory, err);
}

static hybem_status check_with_core(request *req, double memory_limit, hybem_error *err)
{
    switch (req->kind) {
    case KIND_SOLVE:
    case KIND_RESISTANCE:
        return check_solve(req, memory_limit, err);
    case KIND_QUADRATURE:
        return hybem_assess_check(&req->body.geometry.core, &req->scheme, memory_limit,
                                  &req->memory, err);
    case KIND_RULE:
        return hybem_rule_trial_check(&req->rule, &req->memory, err);
    default:
        req->memory = 4 * bytes_per_row * req->kernel.count;
        return hybem_kernel_trial_check(&req->kernel, err);
    }
}

static bool check_surroundings(const request *req, problem *why)
{
    const double *normal = req->wall.normal;
    if (req->has_wall && normal[0] == 0 && normal[1] == 0 && normal[2] == 0)
        field_refuse(
            why, "/wall/normal",
            "is zero. Give the direction from the wall into the fluid, such as [0, 0, 1].");
    else if (req->kind == KIND_RESISTANCE && req->bodies.count > MOST_RESISTANCE_BODIES)
        field_refuse(why, "/bodies",
                     "has %d items; a resistance job takes at most %d. For more, solve for the "
                     "motions or forces that you need.",
                     req->bodies.count, MOST_RESISTANCE_BODIES);
    else
        return true;
    return problem_classify(why, FAULT_VALUE);
}

bool request_check(request *req, const request_site *site, problem *why)
{
    if (req->has_node && req->has_point)
        return field_refuse(why, "/point", "and node both choose a collocation point. Give one.");
    if (req->solver.max_unknowns && req->tolerance == 0) {
        field_refuse(why, "/solver/max_unknowns",
                     "limits the refining toward a tolerance, and this request has none. Add "
                     "\"tolerance\" at the top level, or leave it out.");
        return problem_classify(why, FAULT_COMBINATION);
    }
    if (!check_surroundings(req, why) || !bodies_resolve(req, site, why))
        return false;
    hybem_error err = {0};
    if (check_with_core(req, site->memory_limit, &err) != HYBEM_OK)
        return problem_from_core(why, &err);
    bodies_mesh_for_gaps(req);
    return true;
}
