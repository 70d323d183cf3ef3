/* A row of the table in http/routes/table.c. */
#ifndef SERVER_HTTP_EXCHANGE_ROUTE_H
#define SERVER_HTTP_EXCHANGE_ROUTE_H

#include "http/exchange/reply.h"

enum { MOST_PARAMETERS = 12 };

typedef struct route {
    const char *method;
    const char *path; /* a star matches one segment */
    reply (*handle)(exchange *ex);
    const char *parameters[MOST_PARAMETERS]; /* of the query, up to a NULL */
    bool takes_file;
    bool open; /* needs no token */
} route;

#endif
