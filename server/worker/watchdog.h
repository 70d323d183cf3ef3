/* A thread that ends a worker once it is past its time or its memory, whatever it is doing. */
#ifndef SERVER_WORKER_WATCHDOG_H
#define SERVER_WORKER_WATCHDOG_H

#include <pthread.h>
#include <semaphore.h>

#include "base/failure.h"

typedef struct {
    double seconds, bytes; /* each unbounded while 0 */
    /* Called on the watchdog's thread, just before the process exits. */
    void (*on_limit)(const char *folder, const failure *why);
    const char *folder;
    pthread_t thread;
    sem_t stop;
} watchdog;

bool watchdog_start(watchdog *self, failure *why);
void watchdog_stop(watchdog *self);

#endif
