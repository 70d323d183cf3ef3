/* The fields of a solve of Laplace's equation. */
#ifndef SERVER_KINDS_PHYSICS_LAPLACE_FIELDS_H
#define SERVER_KINDS_PHYSICS_LAPLACE_FIELDS_H

#include "request/fields.h"

extern const field laplace_solve_fields[];

#endif
