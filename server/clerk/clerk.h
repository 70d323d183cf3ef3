/* Clerks: short-lived processes that do the daemon's work wherever a request decides its cost.
 * They check requests, store them, and write large replies. Unlike workers they open the database.
 *
 *   hybem clerk DATA
 *
 * reads the request's body from standard input and writes the reply's to standard output. The
 * file at CLERK_ORDER_DESCRIPTOR holds a clerk_order, after which the clerk writes a clerk_answer.
 * Both are plain bytes, since the two processes run the same executable. */
#ifndef SERVER_CLERK_CLERK_H
#define SERVER_CLERK_CLERK_H

#include <stdio.h>

#include "clerk/order.h"

enum { CLERK_ORDER_DESCRIPTOR = 3 };

/* `body` may be NULL for a task that only reads. */
void clerk_perform(store *db, const clerk_order *order, FILE *body, FILE *out,
                   clerk_answer *answer);
int clerk_main(int argc, char **argv);

#endif
