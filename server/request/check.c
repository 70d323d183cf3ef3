#include "request/check.h"

#include <math.h>
#include <stdio.h>

#include "hybem/assess.h"
#include "request/bodies.h"
#include "request/field/value.h"

/* These were fitted to `./dev bench forecast`. A row of a result is held as JSON values and then as
 * text, and a probe also as it was asked for and as it is computed. */
static const double bytes_per_row = 1024, bytes_per_probe = 2200;
/* The core's forecasts of solves and quadrature include the process itself. */
static const double bytes_per_process = 9e6, bytes_per_thread = 2e6;
/* Both matrices go into the result: 60 MB of JSON for so many bodies. */
enum { MOST_RESISTANCE_BODIES = 200 };

/* A body takes two rows, and so does its 6 x 6 block with another in each matrix. */
static double result_bytes(const request *req)
{
    const double bodies = req->bodies.count;
    const double blocks = req->kind == KIND_RESISTANCE ? 2 * bodies * bodies : bodies;
    return bytes_per_probe * req->probes.count + bytes_per_row * 2 * blocks;
}

static hybem_status check_solve(request *req, double memory_limit, hybem_error *err)
{
    const hybem_problem stokes = request_problem(req);
    const hybem_status status = hybem_problem_check(&stokes, memory_limit, &req->memory, err);
    if (status != HYBEM_OK)
        return status;
    /* A job toward a tolerance refines less if it must, so that part is no reason to refuse it. */
    const double refining = req->tolerance > 0 ? req->memory - bytes_per_process : 0;
    double needed = req->memory - refining + result_bytes(req);
    const double limit = hybem_memory_limit(memory_limit);
    if (needed > limit) {
        const char *cause = req->probes.count ? "probes" : "bodies";
        *err = (hybem_error){.status = HYBEM_ERR_MEMORY};
        snprintf(err->field, sizeof err->field, "/%s", cause);
        snprintf(
            err->message, sizeof err->message,
            "with its result the job needs %.3g GB of memory, and may use %.3g GB; use fewer %s",
            1e-9 * needed, 1e-9 * limit, cause);
        return err->status;
    }
    const hybem_status grid =
        req->has_grid ? hybem_flow_grid_check(&req->grid, memory_limit, &needed, err) : HYBEM_OK;
    req->memory = needed + refining;
    return grid;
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
    case KIND_RULE: {
        const hybem_status status = hybem_rule_trial_check(&req->rule, &req->memory, err);
        req->memory += bytes_per_process;
        return status;
    }
    default:
        req->memory = bytes_per_process + 4 * bytes_per_row * req->kernel.count;
        return hybem_kernel_trial_check(&req->kernel, err);
    }
}

static bool check_surroundings(const request *req, failure *why)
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
    return failure_classify(why, FAULT_VALUE);
}

bool request_check(request *req, const request_site *site, failure *why)
{
    if (req->has_node && req->has_point)
        return field_refuse(why, "/point", "and node both choose a collocation point. Give one.");
    if (req->solver.max_unknowns && req->tolerance == 0) {
        field_refuse(why, "/solver/max_unknowns",
                     "limits the refining toward a tolerance, and this request has none. Add "
                     "\"tolerance\" at the top level, or leave it out.");
        return failure_classify(why, FAULT_COMBINATION);
    }
    if (!check_surroundings(req, why) || !bodies_resolve(req, site, why))
        return false;
    hybem_error err = {0};
    if (check_with_core(req, site->memory_limit, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    /* It may get fewer threads, so they too are no reason to refuse it. */
    const int threads = site->threads > 0 ? site->threads : hybem_threads();
    if (request_has_geometry(req))
        req->memory =
            fmin(req->memory + bytes_per_thread * threads, hybem_memory_limit(site->memory_limit));
    bodies_mesh_for_gaps(req);
    return true;
}
