/* Takes a body, as it arrives, out of a form (multipart/form-data). Gzip stays packed, for the
 * process that reads it. Every failure is left in ex->refusal. */
#ifndef SERVER_HTTP_EXCHANGE_UNWRAP_H
#define SERVER_HTTP_EXCHANGE_UNWRAP_H

#include "http/exchange/exchange.h"

typedef struct unwrapper unwrapper;
/* Gets the content, piece by piece. */
typedef void unwrap_sink(exchange *ex, const char *bytes, size_t size);

/* Refuses a Content-Encoding that is not read. */
void unwrap_check_coding(exchange *ex);
void unwrap_feed(exchange *ex, const char *bytes, size_t size, unwrap_sink *sink);
/* At the end of the body. It may be called again. */
void unwrap_finish(exchange *ex);
/* A form's field "name", or else the name of its file, or NULL. */
const char *unwrap_name(const exchange *ex);
/* Accepts NULL. */
void unwrap_destroy(unwrapper *self);

#endif
