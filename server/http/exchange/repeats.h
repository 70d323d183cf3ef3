/* The small bodies that were posted last, and the jobs that they made. The same bytes need no
 * second check, so a client that repeats a request gets its cached result without a clerk. */
#ifndef SERVER_HTTP_EXCHANGE_REPEATS_H
#define SERVER_HTTP_EXCHANGE_REPEATS_H

#include "http/exchange/exchange.h"

typedef struct repeats repeats;

/* To be freed. */
repeats *repeats_create(void);
/* Sets ex->body_hash. If the body is known, returns true and gives ex->answer of its submission. */
bool repeats_recall(const repeats *known, exchange *ex);
/* After a clerk has submitted the body. */
void repeats_remember(repeats *known, const exchange *ex);

#endif
