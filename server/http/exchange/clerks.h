/* The daemon's side of its clerks (clerk/clerk.h): the line of exchanges that wait for one, and the
 * processes at work. */
#ifndef SERVER_HTTP_EXCHANGE_CLERKS_H
#define SERVER_HTTP_EXCHANGE_CLERKS_H

#include "http/exchange/reply.h"

/* With the user, the limits and the route's segments filled in. */
clerk_order clerks_order(const exchange *ex, clerk_task task);
/* Has the order carried out, at once or by a clerk. A failure is replied to; otherwise `then` finds
 * the reply's body in ex->text, and the rest in ex->answer. */
reply clerks_ask(exchange *ex, const clerk_order *order, exchange_step then);
/* Collects the clerks that have ended, ends those past their time, and starts new ones. */
void clerks_advance(service *self);

#endif
