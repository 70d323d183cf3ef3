/* The table of routes. */
#ifndef SERVER_HTTP_ROUTES_TABLE_H
#define SERVER_HTTP_ROUTES_TABLE_H

#include "http/exchange/route.h"

/* Sets ex->route and its segments, and checks the query. HEAD finds what GET does. */
bool route_find(exchange *ex, const char *method, const char *path, failure *why);

#endif
