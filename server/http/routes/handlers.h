/* The handlers of the routes under /api/v1, by the file that holds them. */
#ifndef SERVER_HTTP_ROUTES_HANDLERS_H
#define SERVER_HTTP_ROUTES_HANDLERS_H

#include "http/exchange/reply.h"

/* service.c */
reply get_health(exchange *ex);
reply get_openapi(exchange *ex);
/* The contract with the request schema inside; NULL if the embedded files are broken. */
json_t *openapi_create(void);

/* meshes.c */
reply post_mesh(exchange *ex);
reply list_meshes(exchange *ex);
reply get_mesh(exchange *ex);
reply delete_mesh(exchange *ex);

/* jobs.c */
reply post_job(exchange *ex);
reply list_jobs(exchange *ex);
reply get_job(exchange *ex);
reply patch_job(exchange *ex);
reply delete_job(exchange *ex);
reply cancel_job(exchange *ex);
reply get_job_file(exchange *ex);

/* checks.c */
reply check_job(exchange *ex);
reply post_preview(exchange *ex);

/* rules.c */
reply get_gauss(exchange *ex);
reply get_modified_gauss(exchange *ex);
reply get_duffy(exchange *ex);
reply get_adjusted(exchange *ex);

#endif
