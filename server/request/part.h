/* Documents that hold one field of a request. */
#ifndef SERVER_REQUEST_PART_H
#define SERVER_REQUEST_PART_H

#include "request/request.h"

/* Reads {geometry} alone, and finds its surface. Only the geometry of the request is set. */
request *request_read_geometry(const char *bytes, size_t size, const request_site *site,
                               failure *why);
/* Checks a label by itself. */
bool request_check_label(const json_t *label, failure *why);
/* Refuses anything but an object with this one member, and lends that. */
json_t *request_only_member(const json_t *document, const char *name, const char *example,
                            failure *why);

#endif
