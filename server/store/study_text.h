/* What is said of a study. It is put together from its cases when it is asked for, and only one
 * case's result is in memory at a time. */
#ifndef SERVER_STORE_STUDY_TEXT_H
#define SERVER_STORE_STUDY_TEXT_H

#include <stdio.h>

#include "store/database/store.h"

/* One of study_files, as things stand. */
bool store_study_file(store *db, const char *id, const char *name, FILE *out, failure *why);

/* Private to the store. */

/* Fills in the progress, error and files of a study's job, and returns the counts of its cases. */
json_t *study_describe(store *db, json_t *job);
void study_write_result(store *db, const char *id, int64_t sequence, FILE *out);

#endif
