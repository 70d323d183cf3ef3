/* Open connections, and the deadline for what each is sending. libmicrohttpd's own timeout counts
 * only silence, which a byte now and then defeats. */
#ifndef SERVER_HTTP_EXCHANGE_PEERS_H
#define SERVER_HTTP_EXCHANGE_PEERS_H

#include "http/exchange/exchange.h"

/* libmicrohttpd's connection callback; `user` is the service. */
void peers_notify(void *user, struct MHD_Connection *connection, void **state,
                  enum MHD_ConnectionNotificationCode event);
/* Gives the client the whole send-time for a head or a body. */
void peer_expect(const exchange *ex);
/* Adds the time that these bytes earn, up to the whole send-time. */
void peer_credit(const exchange *ex, size_t bytes);
/* The request is whole: no deadline until the next peer_expect. */
void peer_rest(const exchange *ex);
/* Cuts off those who are late, at most once a second. */
void peers_expire(service *self);

#endif
