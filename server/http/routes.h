/* The table of routes, and their handlers. */
#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "http/reply.h"

enum { MOST_PARAMETERS = 12 };

typedef struct route {
    const char *method;
    const char *path; /* a star matches one segment */
    reply (*handle)(exchange *ex);
    const char *parameters[MOST_PARAMETERS]; /* of the query, up to a NULL */
    bool takes_file;
    bool open; /* needs no token */
} route;

extern const char *const job_states[]; /* up to a NULL */

/* Sets ex->route and its segments, and checks the query. HEAD finds what GET does. */
bool route_find(exchange *ex, const char *method, const char *path, failure *why);

reply get_health(exchange *ex);
reply get_openapi(exchange *ex);
/* The contract with the request schema inside; NULL if the embedded files are broken. */
json_t *openapi_create(void);

reply post_mesh(exchange *ex);
reply list_meshes(exchange *ex);
reply get_mesh(exchange *ex);
reply delete_mesh(exchange *ex);

reply post_job(exchange *ex);
reply list_jobs(exchange *ex);
reply get_job(exchange *ex);
reply patch_job(exchange *ex);
reply delete_job(exchange *ex);
reply cancel_job(exchange *ex);
reply get_job_file(exchange *ex);

reply check_job(exchange *ex);
reply post_preview(exchange *ex);

reply get_gauss(exchange *ex);
reply get_modified_gauss(exchange *ex);
reply get_duffy(exchange *ex);
reply get_adjusted(exchange *ex);

#endif
