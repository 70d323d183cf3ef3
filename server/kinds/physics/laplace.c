/* Laplace's equation in results: fluxes and mean values, and the field at probes. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "hybem/laplace.h"
#include "kinds/output/result.h"
#include "kinds/physics/laplace_fields.h"
#include "kinds/physics/physics.h"

static bool check_finite(const hybem_solution *solution, const request *req, failure *why)
{
    for (int k = 0; k < request_body_count(req); k++) {
        const hybem_laplace_result *body = hybem_laplace_body(solution, k);
        if (!isfinite(body->flux) || !isfinite(body->value))
            return failure_set(why, 422, "",
                               "A flux or mean value is not a finite number. Use units that bring "
                               "lengths and values nearer to 1, or try another scheme.");
    }
    for (int i = 0; i < req->probes.count; i++) {
        const hybem_laplace_probe *probe = hybem_laplace_probe_at(solution, i);
        const double *g = probe->gradient;
        if (probe->location != HYBEM_IN_BODY &&
            !isfinite(probe->value + (probe->on_edge ? 0 : g[0] + g[1] + g[2])))
            return failure_set(why, 422, "/probes",
                               "The field at probe %d is not a finite number. Move the probe, or "
                               "use units that bring the values nearer to 1.",
                               i);
    }
    return true;
}

/* NULL on a mesh as given. */
static json_t *describe_errors(double value, const char *name, double other)
{
    return isnan(value)
               ? NULL
               : json_pack("{s:o, s:o}", "value", result_number(value), name, result_number(other));
}

static json_t *describe_part(const hybem_laplace_result *part)
{
    return json_pack("{s:o, s:o, s:f, s:o*}", "flux", result_number(part->flux), "value",
                     result_number(part->value), "area", part->area, "errors",
                     describe_errors(part->errors.value, "flux", part->errors.flux));
}

static json_t *describe_body(const hybem_solution *solution, int body, const hybem_boundary *given)
{
    (void)given;
    return describe_part(hybem_laplace_body(solution, body));
}

static json_t *describe_region(const hybem_solution *solution, int body, int region)
{
    return describe_part(hybem_laplace_region(solution, body, region));
}

static json_t *describe_probe(const hybem_solution *solution, int index)
{
    const hybem_laplace_probe *probe = hybem_laplace_probe_at(solution, index);
    const bool in_body = probe->location == HYBEM_IN_BODY;
    return json_pack("{s:o, s:o, s:o, s:o*}", "location", result_location(probe->location), "value",
                     in_body ? json_null() : json_real(probe->value), "gradient",
                     in_body || probe->on_edge ? json_null() : result_vector(probe->gradient),
                     "errors",
                     describe_errors(probe->errors.value, "gradient", probe->errors.gradient));
}

static json_t *describe_true_errors(const hybem_solution *solution)
{
    const hybem_laplace_errors *errors = hybem_laplace_true_errors(solution);
    return json_pack("{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "flux_l2",
                     json_real(errors->flux_l2), "flux_max", json_real(errors->flux_max), "flux",
                     json_real(errors->flux), "value", json_real(errors->value), "gradient",
                     json_real(errors->gradient), "capacitance", json_real(errors->capacitance),
                     "polarizability", json_real(errors->polarizability));
}

/* What the solve finds, as opposed to what it is given. */
static void suggest(const study_sweep *sweep, char names[MOST_SUGGESTIONS][RESPONSE_SIZE])
{
    const bool given_flux =
        json_object_get(sweep->boundary, "flux") || strstr(sweep->path, "boundary.flux");
    snprintf(names[0], RESPONSE_SIZE, "bodies.%zu.%s", sweep->body, given_flux ? "value" : "flux");
}

static const measure true_errors[] = {
    {"flux_l2", "flux error (L2)", "errors", "flux_l2"},
    {"flux_max", "flux error (largest)", "errors", "flux_max"},
    {"flux", "total flux error", "errors", "flux"},
    {"value", "value error", "errors", "value"},
    {"gradient", "gradient error", "errors", "gradient"},
    {0},
};

static const char responses[] =
    "bodies" RESPONSE_INDEX "(\\.regions" RESPONSE_INDEX ")?\\.(flux|value|area)"
    "|probes" RESPONSE_INDEX "\\.(value|gradient" RESPONSE_AXIS ")";

const physics laplace_physics = {
    .name = "laplace",
    .title = "Laplace's equation",
    .core = HYBEM_PHYSICS_LAPLACE,
    .solve_fields = laplace_solve_fields,
    .check_finite = check_finite,
    .describe_body = describe_body,
    .describe_region = describe_region,
    .describe_probe = describe_probe,
    .describe_true_errors = describe_true_errors,
    .neumann_name = "flux",
    .plots = {true_errors, responses, suggest},
};
