/* Who may use the service. Until a token has been made, anyone on loopback, but no other web site
 * through a browser; from then on, and on any other address, only the holder of a token. */
#ifndef SERVER_HTTP_ACCESS_H
#define SERVER_HTTP_ACCESS_H

#include "http/exchange/exchange.h"

/* Sets ex->user. ex->route may be NULL. Leaves *why alone unless it refuses. */
bool access_check(exchange *ex, failure *why);
/* Refuses an address beyond loopback while no token is valid. */
bool access_check_listening(const service *self, failure *why);

#endif
