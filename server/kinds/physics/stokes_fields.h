/* The fields that say what drives a Stokes flow, in the form of request/fields.h. */
#ifndef SERVER_KINDS_PHYSICS_STOKES_FIELDS_H
#define SERVER_KINDS_PHYSICS_STOKES_FIELDS_H

#include "request/fields.h"

extern const field stokes_solve_fields[], wall_fields[];

/* Stokes flow is the default, so naming it does not change a request's key. */
#define STOKES_PHYSICS_FIELD PHYSICS_FIELD, .unkeyed = true
#define WALL_FIELD OPTIONAL("wall", OBJECT, wall), .fields = wall_fields
#define VISCOSITY_FIELD                                                                            \
    FIELD("viscosity", NUMBER, request, viscosity), .range = &positive_range, .fallback = "1"

#endif
