/* What depends on several fields at once, for each kind of job. */
#ifndef SERVER_REQUEST_CHECK_H
#define SERVER_REQUEST_CHECK_H

#include "request/typed.h"

/* Resolves the bodies, lets the core refuse, and sets req->memory. */
bool request_check(request *req, const request_site *site, failure *why);

#endif
