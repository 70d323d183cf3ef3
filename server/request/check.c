#include "request/check.h"

#include "hybem/assess.h"
#include "request/field_value.h"
#include "request/source.h"

/* A row of a result, as JSON values. */
static const double bytes_per_row = 1024;

static hybem_status check_solve(request *req, double memory_limit, hybem_error *err)
{
    const hybem_problem stokes = request_problem(req);
    const hybem_status status = hybem_problem_check(&stokes, memory_limit, &req->memory, err);
    req->memory += bytes_per_row * req->probes.count;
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
        return hybem_assess_check(&req->geometry.core, &req->scheme, memory_limit, &req->memory,
                                  err);
    case KIND_RULE:
        return hybem_rule_trial_check(&req->rule, &req->memory, err);
    default:
        req->memory = 4 * bytes_per_row * req->kernel.count;
        return hybem_kernel_trial_check(&req->kernel, err);
    }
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
    req->geometry.tolerance = req->tolerance;
    if (request_has_geometry(req) && !source_resolve(&req->geometry, site, "/geometry", why))
        return false;
    hybem_error err = {0};
    return check_with_core(req, site->memory_limit, &err) == HYBEM_OK ||
           problem_from_core(why, &err);
}
