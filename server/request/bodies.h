/* A request's bodies, whether it lists them or has one geometry at the top level. */
#ifndef SERVER_REQUEST_BODIES_H
#define SERVER_REQUEST_BODIES_H

#include "request/request.h"

/* Fills in the defaults that depend on the request's tolerance. Without one, a geometry that has no
 * level gets `usual_level`. */
void bodies_settle(request *req, int usual_level);
/* Finds each source once, checks each boundary, and fills req->sources and req->core_bodies. */
bool bodies_resolve(request *req, const request_site *site, failure *why);
/* Meshes CAD files again where their gaps need it. The request must have passed its check. */
void bodies_mesh_for_gaps(request *req);

#endif
