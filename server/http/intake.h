/* From libmicrohttpd's callbacks to exchanges: finds the route and reads the body, up to a limit.
 */
#ifndef SERVER_HTTP_INTAKE_H
#define SERVER_HTTP_INTAKE_H

#include "http/exchange/exchange.h"

/* Takes a listening socket. Starts no thread: the caller polls the epoll set and calls MHD_run. */
struct MHD_Daemon *intake_start(service *self, int listener);

#endif
