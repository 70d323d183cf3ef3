/* Replies. `headers` is NULL, or names and values in turn up to a NULL name. */
#ifndef SERVER_HTTP_REPLY_H
#define SERVER_HTTP_REPLY_H

#include "http/exchange.h"

typedef enum MHD_Result reply;

/* Takes the response, which may be NULL for want of memory. `type` may be NULL. */
reply reply_send(exchange *ex, int status, struct MHD_Response *response, const char *type,
                 const char *const *headers);
/* Takes the value. */
reply reply_json(exchange *ex, int status, json_t *value, const char *const *headers);
reply reply_problem(exchange *ex, const problem *why);
/* 200 with the value, which it takes; the problem if that is NULL. */
reply reply_value(exchange *ex, json_t *value, const problem *why);
/* 204, or the problem. */
reply reply_empty(exchange *ex, bool ok, const problem *why);

/* NULL, with errno set, if the file cannot be read. */
struct MHD_Response *file_response(const char *path);
/* By the ending of a file's name. */
const char *media_type(const char *name);

#endif
