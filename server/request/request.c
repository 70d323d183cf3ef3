#include "request/request.h"

#include <stdlib.h>
#include <string.h>

int request_body_count(const request *req)
{
    return req->bodies.count ? req->bodies.count : req->has_geometry;
}

request_body *request_bodies(const request *req)
{
    return req->bodies.count ? req->bodies.items : (request_body *)&req->body;
}

hybem_problem request_problem(const request *req)
{
    hybem_problem problem = hybem_problem_default();
    if (req->bodies.count) {
        problem.bodies = req->core_bodies;
        problem.body_count = req->bodies.count;
    } else {
        problem.geometry = req->body.geometry.core;
        problem.boundary = req->body.boundary.core;
    }
    problem.wall = req->wall;
    problem.ambient = req->ambient;
    if (req->viscosity > 0) /* it is 0 in a physics that has none */
        problem.viscosity = req->viscosity;
    problem.scheme = req->scheme;
    problem.solver = req->solver;
    problem.probes = req->probes.xyz;
    problem.probe_count = req->probes.count;
    problem.tolerance = req->tolerance;
    problem.physics.name = req->core_physics;
    problem.resistance = req->resistance;
    problem.capacitance = req->capacitance;
    return problem;
}

/* The hash of each body's file, in order. */
static json_t *list_contents(const request *req)
{
    json_t *contents = json_array();
    for (int k = 0; k < request_body_count(req); k++)
        if (json_array_append_new(contents, json_string(request_bodies(req)[k].geometry.content))) {
            json_decref(contents);
            return NULL;
        }
    return contents;
}

/* The typed values, written in the tables' order with 17 digits, have one spelling each. Stored
 * keys depend on that spelling, so it is not the one of base/dump.h. */
bool request_compute_key(request *req, failure *why)
{
    json_t *keyed = json_pack("[ioo]", HYBEM_NUMERICS_VERSION, list_contents(req),
                              field_write(req->fields, req, true));
    char *text = json_dumps(keyed, JSON_COMPACT | JSON_REAL_PRECISION(17));
    json_decref(keyed);
    if (!text)
        return failure_out_of_memory(why);
    hash_bytes(text, strlen(text), req->key);
    free(text);
    return true;
}

request *request_create(const field *fields, const json_t *document, failure *why)
{
    request *req = calloc(1, sizeof *req);
    if (!req) {
        failure_out_of_memory(why);
        return NULL;
    }
    req->fields = fields;
    if (field_read(fields, document, req, why))
        return req;
    request_destroy(req);
    return NULL;
}

static void release_bodies(request *req)
{
    for (int k = 0; k < request_body_count(req); k++) {
        request_body *body = &request_bodies(req)[k];
        hybem_surface_destroy(body->geometry.surface);
        free(body->geometry.cad);
        json_decref(body->geometry.groups);
        free(body->boundary.core_regions);
    }
    free(req->sources);
    free(req->core_bodies);
}

void request_destroy(request *req)
{
    if (!req)
        return;
    release_bodies(req);
    field_free(req->fields, req);
    free(req);
}

json_t *request_to_json(const request *req)
{
    return field_write(req->fields, req, false);
}

void request_key(const request *req, char key[HASH_TEXT_SIZE])
{
    memcpy(key, req->key, HASH_TEXT_SIZE);
}

const char *request_kind(const request *req)
{
    return req->kind_name;
}

const char *request_label(const request *req)
{
    return req->label ? req->label : "";
}

const char *request_mesh(const request *req, int index)
{
    const request_body *bodies = request_bodies(req);
    for (int s = 0; s < req->source_count; s++) {
        const request_geometry *geometry = &bodies[req->sources[s]].geometry;
        if (geometry->first_of_mesh && index-- == 0)
            return geometry->mesh;
    }
    return NULL;
}

double request_memory(const request *req)
{
    return req->memory;
}

hybem_mesh_size request_size(const request *req)
{
    if (request_body_count(req) == 0)
        return (hybem_mesh_size){0};
    const hybem_problem problem = request_problem(req);
    return hybem_problem_size(&problem);
}
