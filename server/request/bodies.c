#include "request/bodies.h"

#include <stdlib.h>

#include "request/boundary.h"
#include "request/field/value.h"
#include "request/fields.h"
#include "request/source.h"

void bodies_settle(request *req, int usual_level)
{
    enum { OPEN_LEVEL = -1 };
    const bool as_given = req->tolerance == 0;
    for (int k = 0; k < request_body_count(req); k++) {
        request_geometry *geometry = &request_bodies(req)[k].geometry;
        if (!geometry->has_level)
            geometry->core.level = as_given ? usual_level : OPEN_LEVEL;
        geometry->has_level |= as_given;
    }
    if (as_given && req->scheme.name == HYBEM_SCHEME_AUTO && req->scheme.tolerance == 0)
        req->scheme.tolerance = DEFAULT_SCHEME_TOLERANCE;
}

/* `seen` is {a source's identity, or an upload's id: the first body that has it}. */
static bool resolve_source(request *req, int index, json_t *seen, const request_site *site,
                           const char *body, failure *why)
{
    request_geometry *geometry = &request_bodies(req)[index].geometry;
    if (geometry->core.shape != HYBEM_SHAPE_SURFACE)
        return true;
    json_t *identity = source_identity(geometry);
    const char *name = json_string_value(identity);
    const json_t *first = name ? json_object_get(seen, name) : NULL;
    const bool noted = first || (name && json_object_set_new(seen, name, json_integer(index)) == 0);
    json_decref(identity);
    if (!noted)
        return failure_out_of_memory(why);
    if (first) {
        source_share(geometry, &request_bodies(req)[json_integer_value(first)].geometry);
        return true;
    }
    char pointer[POINTER_SIZE];
    pointer_join(pointer, body, "geometry");
    req->sources[req->source_count++] = index;
    geometry->first_of_mesh = geometry->mesh && !json_object_get(seen, geometry->mesh);
    if (geometry->first_of_mesh && json_object_set_new(seen, geometry->mesh, json_integer(index)))
        return failure_out_of_memory(why);
    geometry->options.tolerance = req->tolerance;
    return source_resolve(geometry, site, pointer, why);
}

/* A container without a boundary gets the one that is all zero. */
static bool resolve_boundary(const field *entry, request_body *body, const char *parent,
                             failure *why)
{
    char pointer[POINTER_SIZE];
    pointer_join(pointer, parent, entry->name);
    body->has_boundary |= body->container;
    return body->has_boundary ? boundary_resolve(entry->fields, body, pointer, why)
                              : field_refuse_missing(entry, pointer, why);
}

bool bodies_resolve(request *req, const request_site *site, failure *why)
{
    const int count = request_body_count(req);
    const field *boundary = field_find(req->fields, "/boundary");
    json_t *seen = json_object();
    req->sources = calloc((size_t)count, sizeof *req->sources);
    req->core_bodies = calloc((size_t)count, sizeof *req->core_bodies);
    bool fine = seen && req->sources && req->core_bodies;
    if (!fine)
        failure_out_of_memory(why);
    for (int k = 0; fine && k < count; k++) {
        request_body *body = &request_bodies(req)[k];
        char pointer[POINTER_SIZE] = "";
        if (req->bodies.count)
            pointer_index(pointer, "/bodies", (size_t)k);
        fine = resolve_source(req, k, seen, site, pointer, why) &&
               (!boundary || resolve_boundary(boundary, body, pointer, why));
        req->core_bodies[k] =
            (hybem_problem_body){body->geometry.core, body->boundary.core, body->container};
    }
    json_decref(seen);
    return fine;
}

void bodies_mesh_for_gaps(request *req)
{
    request_body *bodies = request_bodies(req);
    for (int s = 0; s < req->source_count && req->tolerance > 0; s++) {
        request_geometry *source = &bodies[req->sources[s]].geometry;
        const hybem_problem problem = request_problem(req);
        hybem_surface *finer = source_mesh_for_gaps(source, &problem);
        if (!finer)
            continue;
        for (int k = 0; k < request_body_count(req); k++)
            if (bodies[k].geometry.core.surface == source->surface)
                req->core_bodies[k].geometry.surface = bodies[k].geometry.core.surface = finer;
        hybem_surface_destroy(source->surface);
        source->surface = finer;
    }
}
