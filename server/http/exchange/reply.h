/* Replies. `headers` is NULL, or names and values in turn up to a NULL name. */
#ifndef SERVER_HTTP_EXCHANGE_REPLY_H
#define SERVER_HTTP_EXCHANGE_REPLY_H

#include "http/exchange/exchange.h"

typedef enum MHD_Result reply;

/* Takes the response, which may be NULL for want of memory. `type` may be NULL. */
reply reply_send(exchange *ex, int status, struct MHD_Response *response, const char *type,
                 const char *const *headers);
/* Takes the value. */
reply reply_json(exchange *ex, int status, json_t *value, const char *const *headers);
reply reply_failure(exchange *ex, const failure *why);
/* With the JSON in ex->text. */
reply reply_text(exchange *ex, int status, const char *const *headers);
/* The same, with status 200. */
reply reply_written(exchange *ex);
/* 204. */
reply reply_empty(exchange *ex);

/* Takes ex->text. */
struct MHD_Response *text_response(exchange *ex);
/* NULL, with errno set, if the file cannot be read. */
struct MHD_Response *file_response(const char *path);
/* By the ending of a file's name. */
const char *media_type(const char *name);

#endif
