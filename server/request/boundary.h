/* From a body's boundary as it was read to the core's. */
#ifndef SERVER_REQUEST_BOUNDARY_H
#define SERVER_REQUEST_BOUNDARY_H

#include "request/request.h"

/* Checks the formulas and the groups, and completes boundary.core. The geometry's source must have
 * been found. `fields` and `pointer` are the boundary's own. */
bool boundary_resolve(const field *fields, request_body *body, const char *pointer, failure *why);

#endif
