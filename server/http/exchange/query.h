/* Query parameters. A malformed one gives status 400, and one out of range 422. */
#ifndef SERVER_HTTP_EXCHANGE_QUERY_H
#define SERVER_HTTP_EXCHANGE_QUERY_H

#include "http/exchange/reply.h"

/* Refuses parameters that the route does not take, that come twice, or that have no value. */
bool query_check(const exchange *ex, failure *why);

/* NULL if absent. */
const char *query_text(const exchange *ex, const char *name);
/* These leave *value as it is if the parameter is absent. */
bool query_number(const exchange *ex, const char *name, double least, double most, double *value,
                  failure *why);
bool query_integer(const exchange *ex, const char *name, int64_t least, int64_t most,
                   int64_t *value, failure *why);
/* An absent parameter passes. `choices` ends with NULL. */
bool query_choice(const exchange *ex, const char *name, const char *const *choices, failure *why);

/* Reads `limit` and `before`. */
bool query_page(const exchange *ex, store_page *page, failure *why);
/* Ends the page in ex->text with `next`, the address of the following one. */
reply reply_page(exchange *ex);

#endif
