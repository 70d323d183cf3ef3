/* Jobs of kind `solve`: the solution for given boundary conditions, in any physics. */
#include "kinds/kind.h"
#include "kinds/output/result.h"
#include "kinds/progress.h"
#include "kinds/solution.h"

static bool check(request *req, const request_site *site, failure *why)
{
    enum { ROWS_PER_BODY = 2 };
    return solution_check(req, site, ROWS_PER_BODY * req->bodies.count, why);
}

static bool add_probes(json_t *result, const hybem_solution *solution, const request *req)
{
    json_t *probes = json_array();
    if (json_object_set_new(result, "probes", probes))
        return false;
    for (int i = 0; i < req->probes.count; i++) {
        json_t *probe = json_pack("{s:o}", "point", result_vector(req->probes.xyz + 3 * (size_t)i));
        json_t *found = req->physics->describe_probe(solution, i);
        const bool whole =
            json_array_append_new(probes, probe) == 0 && json_object_update(probe, found) == 0;
        json_decref(found);
        if (!whole)
            return false;
    }
    return json_object_set_new(json_object_get(result, "seconds"), "probes",
                               json_real(hybem_solution_describe(solution)->seconds.probes)) == 0;
}

static bool add_body(json_t *bodies, const hybem_solution *solution, const request *req, int index)
{
    const hybem_boundary *given = &req->core_bodies[index].boundary;
    json_t *body = req->physics->describe_body(solution, index, given);
    if (json_array_append_new(bodies, body) || json_object_set_new(body, "regions", json_array()))
        return false;
    for (int k = 0; k < given->region_count; k++)
        if (json_array_append_new(json_object_get(body, "regions"),
                                  req->physics->describe_region(solution, index, k)))
            return false;
    return true;
}

static json_t *describe_bodies(const hybem_solution *solution, const request *req)
{
    json_t *bodies = json_array();
    for (int k = 0; k < request_body_count(req); k++)
        if (!add_body(bodies, solution, req, k)) {
            json_decref(bodies);
            return NULL;
        }
    return bodies;
}

typedef struct {
    const hybem_solution *solution;
    const hybem_flow_grid *grid;
    const hybem_context *context;
} grid_field;

static hybem_status write_field(const void *source, hybem_picture_files files, hybem_error *err)
{
    const grid_field *on_grid = source;
    return hybem_solution_write_field(on_grid->solution, on_grid->grid, on_grid->context, files,
                                      err);
}

static json_t *report(const job_task *task, const hybem_solution *solution,
                      const hybem_context *context, failure *why)
{
    const request *req = task->req;
    const grid_field on_grid = {solution, &req->grid, context};
    if (!req->physics->check_finite(solution, req, why) ||
        !solution_write_files(task, solution, why) ||
        (req->has_grid && !job_write_picture(task, "field", write_field, &on_grid, why)))
        return NULL;
    json_t *result = solution_result(solution, req,
                                     json_pack("{s:o}", "bodies", describe_bodies(solution, req)));
    if (result && (!req->has_probes || add_probes(result, solution, req)))
        return result;
    json_decref(result);
    failure_out_of_memory(why);
    return NULL;
}

static json_t *run(const job_task *task, failure *why)
{
    job_share share = {task->context, 0, task->req->has_grid && task->folder ? 0.5 : 1};
    const hybem_context context = job_share_context(&share);
    hybem_solution *solution = solution_compute(task->req, &context, why);
    if (!solution)
        return NULL;
    job_share_rest(&share);
    json_t *result = report(task, solution, &context, why);
    hybem_solution_destroy(solution);
    return result;
}

const job_kind solve_kind = {.name = "solve", .check = check, .run = run};
