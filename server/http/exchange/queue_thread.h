/* The daemon's second thread. It runs the queue and makes the daemon's changes to the store, so
 * that the thread which answers clients never waits for the disk or for the database's lock. */
#ifndef SERVER_HTTP_EXCHANGE_QUEUE_THREAD_H
#define SERVER_HTTP_EXCHANGE_QUEUE_THREAD_H

#include "http/exchange/reply.h"

typedef struct queue_thread queue_thread;

/* Borrows the store for its own use until it is destroyed. `event` is an eventfd by which it asks
 * for queue_thread_collect. NULL with errno set on failure. */
queue_thread *queue_thread_create(store *db, const queue_options *options, int event);
/* Stops the workers too. Accepts NULL. */
void queue_thread_destroy(queue_thread *self);
/* Makes it look at the workers and the queue. */
void queue_thread_poke(queue_thread *self);
/* From now on it neither collects nor starts workers. May be called in a signal handler. */
void queue_thread_freeze(void);

/* Runs the change on that thread, and then the queue. A failure is replied to; otherwise `then` is
 * called. The change may be NULL. */
reply queue_thread_ask(exchange *ex, exchange_change change, exchange_step then);
/* Resumes the exchanges whose changes were made, and those whose jobs have ended. */
void queue_thread_collect(service *owner);
queue_state queue_thread_state(queue_thread *self);

#endif
