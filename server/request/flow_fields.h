/* The fields that say what drives a Stokes flow, in the form of request/fields.h. */
#ifndef SERVER_REQUEST_FLOW_FIELDS_H
#define SERVER_REQUEST_FLOW_FIELDS_H

#include "request/fields.h"

extern const field boundary_fields[], body_fields[], wall_fields[], ambient_fields[];

/* The `prepare` of a boundary: its members decide its kind. */
bool choose_boundary(void *record, const json_t *object, const char *pointer, failure *why);

#define BOUNDARY_FIELD                                                                             \
    FIELD("boundary", OBJECT, request, body.boundary),                                             \
        .fields = boundary_fields, .scope = &single_bodies, .prepare = choose_boundary,            \
        .given = offsetof(request, body.has_boundary), .example = "{\"velocity\": [0, 0, 1]}"
#define WALL_FIELD OPTIONAL("wall", OBJECT, wall), .fields = wall_fields
#define AMBIENT_FIELD OPTIONAL("ambient", OBJECT, ambient), .fields = ambient_fields
#define VISCOSITY_FIELD                                                                            \
    FIELD("viscosity", NUMBER, request, viscosity), .range = &positive_range, .fallback = "1"

#endif
