/* Private to the store: requests and results. They are JSON text of any size, and are copied in
 * pieces, so that none has to be in memory. */
#ifndef SERVER_STORE_DATABASE_DOCUMENTS_H
#define SERVER_STORE_DATABASE_DOCUMENTS_H

#include <stdio.h>

#include "store/database/store.h"

/* The tables. The id is a job's sequence number, or a computation's id. */
#define JOB_REQUESTS "job_requests"
#define COMPUTATION_REQUESTS "computation_requests"
#define RESULTS "results"

/* Stores the next `size` bytes of a file as a result. */
void document_put_result(store *db, int64_t id, FILE *file, int64_t size);
/* 0 if there is no such document. */
int64_t document_size(store *db, const char *table, int64_t id);
/* Writes "null" if there is none. */
void document_write(store *db, const char *table, int64_t id, FILE *out);
/* NULL if there is none. */
json_t *document_load(store *db, const char *table, int64_t id);

#endif
