/* What is kept of each request: a line in the log, and counts for Prometheus. */
#ifndef SERVER_HTTP_ROUTES_METRICS_H
#define SERVER_HTTP_ROUTES_METRICS_H

#include "http/exchange/reply.h"

/* NULL when out of memory. Released with free. */
struct metrics *metrics_create(void);
/* For an exchange that has ended, with or without a reply. */
void metrics_record(const exchange *ex);
reply get_metrics(exchange *ex);

#endif
