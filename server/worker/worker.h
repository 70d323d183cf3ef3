/* The worker's side of the job folder (store/job_folder.h). */
#ifndef SERVER_WORKER_WORKER_H
#define SERVER_WORKER_WORKER_H

#include "base/failure.h"

/* Leaves an outcome whether or not the job succeeds, unless that is what fails. */
bool worker_run(const char *folder, double memory_limit, failure *why);

#endif
