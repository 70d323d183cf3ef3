/* The fields that several job kinds share. Each macro is the content of one row of a kind's table.
 *
 * schema/request.schema.json says the same to other programs, and a test holds the two together.
 * A request's key follows the order of the rows, so a table's order must not change. */
#ifndef SERVER_REQUEST_FIELDS_H
#define SERVER_REQUEST_FIELDS_H

#include "request/request.h"

#define QUOTED(text) #text
#define SPELT(macro) QUOTED(macro)
#define DEFAULT_SCHEME_TOLERANCE 1e-8

extern const field_range positive_range, degree_range, tolerance_range, text_range,
    body_count_range, region_count_range;
extern const field_choice request_methods[], request_operators[];
extern const field geometry_fields[], scheme_fields[], solver_fields[], grid_fields[];
extern const field physics_fields[];   /* of a physics without parameters */
extern const field bare_body_fields[]; /* of a body without a boundary */
extern const field_scope single_bodies;

/* Of a request_region. */
bool region_is_neumann(const void *record);
bool region_is_dirichlet(const void *record);
/* Sets its condition by which of the two named members it has, and refuses it if it has neither. */
bool region_choose(void *record, const json_t *object, const char *dirichlet, const char *neumann,
                   const char *pointer, failure *why);
/* Of a request_boundary. */
hybem_boundary_kind boundary_kind(const void *record);

bool prepare_geometry(void *record, const json_t *object, const char *pointer, failure *why);
bool prepare_scheme(void *record, const json_t *object, const char *pointer, failure *why);

/* A field of the request that has a flag has_MEMBER. */
#define OPTIONAL(key, kind, member)                                                                \
    FIELD(key, kind, request, member), .given = offsetof(request, has_##member)

#define GEOMETRY_OBJECT                                                                            \
    .fields = geometry_fields, .prepare = prepare_geometry, .example = "{\"shape\": \"sphere\"}"

/* Of the request. */
#define KIND_FIELD                                                                                 \
    FIELD("kind", TEXT, request, kind_name), .range = &text_range, .fallback = "\"solve\""
#define LABEL_FIELD FIELD("label", TEXT, request, label), .range = &text_range, .unkeyed = true
#define PHYSICS_FIELD                                                                              \
    FIELD("physics", OBJECT, request, physics_name), .given = offsetof(request, has_physics),      \
                                                     .fields = physics_fields
#define BODIES_FIELD(item_fields)                                                                  \
    FIELD("bodies", LIST, request, bodies),                                                        \
        .fields = (item_fields), .item_size = sizeof(request_body), .range = &body_count_range
#define GEOMETRY_FIELD                                                                             \
    FIELD("geometry", OBJECT, request, body.geometry), GEOMETRY_OBJECT,                            \
        .scope = &single_bodies, .given = offsetof(request, has_geometry)
#define BOUNDARY_FIELD(table, chooser)                                                             \
    FIELD("boundary", OBJECT, request, body.boundary),                                             \
        .fields = (table), .prepare = (chooser), .scope = &single_bodies,                          \
        .given = offsetof(request, body.has_boundary)
#define SCHEME_FIELD                                                                               \
    FIELD("scheme", OBJECT, request, scheme), .fields = scheme_fields, .prepare = prepare_scheme,  \
                                              .fallback = "{}"
#define TOLERANCE_FIELD                                                                            \
    FIELD("tolerance", NUMBER, request, tolerance),                                                \
        .range = &tolerance_range, .fallback = SPELT(HYBEM_DEFAULT_TOLERANCE), .deferred = true
#define SOLVER_FIELD                                                                               \
    FIELD("solver", OBJECT, request, solver), .fields = solver_fields, .fallback = "{}"
#define PROBES_FIELD OPTIONAL("probes", POINTS, probes)
#define GRID_FIELD OPTIONAL("grid", OBJECT, grid), .fields = grid_fields

/* Of an item of `bodies`. */
#define BODY_GEOMETRY_FIELD FIELD("geometry", OBJECT, request_body, geometry), GEOMETRY_OBJECT
#define CONTAINER_FIELD FIELD("container", FLAG, request_body, container)
#define BODY_BOUNDARY_FIELD(table, chooser)                                                        \
    FIELD("boundary", OBJECT, request_body, boundary),                                             \
        .fields = (table), .prepare = (chooser), .given = offsetof(request_body, has_boundary)

/* Of a boundary, and of one of its regions. */
#define REGIONS_FIELD(table, chooser)                                                              \
    FIELD("regions", LIST, request_boundary, regions), .fields = (table), .prepare = (chooser),    \
                                                       .item_size = sizeof(request_region),        \
                                                       .range = &region_count_range
#define WHERE_FIELD                                                                                \
    FIELD("where", FORMULA, request_region, where), .given = offsetof(request_region, has_where)
#define GROUP_FIELD FIELD("group", NAME, request_region, group), .range = &text_range

#endif
