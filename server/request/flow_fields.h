/* The tables that fields.c takes from flow_fields.c. */
#ifndef SERVER_REQUEST_FLOW_FIELDS_H
#define SERVER_REQUEST_FLOW_FIELDS_H

#include "request/field/field.h"

extern const field boundary_fields[], wall_fields[], ambient_fields[];

/* The `prepare` of a boundary: its members decide its kind. */
bool choose_boundary(void *record, const json_t *object, const char *pointer, failure *why);

#endif
